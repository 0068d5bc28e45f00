// Compiles the names that all plugins share: roles, sections and areas.
import { ADMIN } from "../../core/caller.ts";
import { MASKS, type Section } from "../../core/permissions.ts";
import { later } from "../../core/translator.ts";
import type { Located, Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import type { Project, ProjectSettings } from "../../definitions/read-project.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { captionOf } from "../../store/naming.ts";
import { type Area, Areas } from "../areas.ts";
import { missingTheme } from "./themes.ts";

export const whereIs = ({ position }: Place): string => `${position.file}:${position.line}`;

export function rolesOf({ settings }: ProjectSettings): Map<string, string> {
  const declared = settings?.place.at("roles").entries(settings.value.roles) ?? [];
  return new Map([[ADMIN, later("Administrator")], ...declared.map(([name, { value }]) => [name, value] as const)]);
}

export function checkRole(project: Project, { value: role, place }: Located<string>): void {
  const roles = rolesOf(project);
  if (roles.has(role) || project.settings?.place.at("roles", role).isDiscarded) return;
  project.reader.problems.error(
    place,
    `role ${quote(role)} is not under "roles" in definitions/festi.yaml${suggest(role, roles.keys())}`,
  );
}

/** The first of each name. A second is reported. */
export function firstOfEach<T>(
  noun: string,
  entries: readonly (readonly [string, Located<T>])[],
  problems: Problems,
): Map<string, Located<T>> {
  const found = new Map<string, Located<T>>();
  for (const [name, located] of entries) {
    const twin = found.get(name);
    if (twin) problems.error(located.place.key, `${noun} ${quote(name)} is also in ${whereIs(twin.place)}; rename one`);
    else found.set(name, located);
  }
  return found;
}

export function compileSections(project: Project): Map<string, Section> {
  const { problems } = project.reader;
  const entries = project.plugins.flatMap(({ sections }) => sections.place.entries(sections.value));
  const sections = [...firstOfEach("section", entries, problems)].map(([name, { value, place }]): [string, Section] => {
    const grants = place
      .at("grants")
      .entries(value.grants)
      .map(([role, grant]) => {
        checkRole(project, { value: role, place: grant.place.key });
        if (role === ADMIN && grant.value !== "exec" && grant.value !== MASKS.exec)
          problems.warn(grant.place, "admin passes every check, whatever its grant");
        return [role, typeof grant.value === "number" ? grant.value : MASKS[grant.value]] as const;
      });
    return [name, { name, caption: value.caption ?? captionOf(name), grants: new Map(grants) }];
  });
  return new Map(sections);
}

export function compileAreas(project: Project, themes: readonly string[]): Areas {
  const { problems } = project.reader;
  const areas = new Map<string, Area>(
    ["default", "backend"].map((name) => [name, { name, hosts: [], prefix: "", theme: undefined }]),
  );
  const entries = project.plugins.flatMap((plugin) => plugin.areas.place.entries(plugin.areas.value));
  for (const [name, { value, place }] of firstOfEach("area", entries, problems)) {
    const hosts = [value.host ?? []].flat().map((host) => host.toLowerCase());
    const prefix = value.prefix?.replace(/\/$/, "") ?? "";
    const sharesHost = (other: Area): boolean =>
      hosts.length === 0 ? other.hosts.length === 0 : hosts.some((host) => other.hosts.includes(host));
    const twin = [...areas.values()].find(
      (other) => other.name !== name && other.prefix === prefix && sharesHost(other),
    );
    if (twin && (prefix || hosts.length > 0))
      problems.error(place.key, `area ${quote(twin.name)} has the same host and prefix; change one`);
    if (hosts.some((host) => /[/\s]|:\d*$/.test(host)))
      problems.error(place.at("host"), "give the host's name alone, without a scheme, port or path");
    if (value.theme && !themes.includes(value.theme))
      problems.error(place.at("theme"), missingTheme(value.theme, themes));
    areas.set(name, { name, hosts, prefix, theme: value.theme });
  }
  return new Areas(areas);
}
