// Resolves the names that definitions use for each other and for the database, and reports those that lead nowhere.
import type { Handler } from "../../core/app.ts";
import { BUILT_IN_EVENTS, isReservedEvent, type Listeners } from "../../core/events.ts";
import { type Guard, isMaskName, MASKS, type Requirement, type Section } from "../../core/permissions.ts";
import type { Catalog, Table } from "../../database/catalog.ts";
import type { Database } from "../../database/database.ts";
import type { Dialect } from "../../database/dialects/dialect.ts";
import { SYSTEM_TABLES } from "../../database/system-tables.ts";
import type { Located, Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import type { Project } from "../../definitions/read-project.ts";
import { closest, listNames, quote, suggest } from "../../definitions/suggest.ts";
import type { ListenerDefinition, UserType } from "../../definitions/types.ts";
import type { Cipher } from "../../store/cipher.ts";
import { readCipher } from "../../store/compile/crypt.ts";
import type { Audience, Linker } from "../../store/compile/linker.ts";
import { Probe } from "../../store/compile/probe.ts";
import type { StoreHead } from "../../store/model.ts";
import type { Areas } from "../areas.ts";
import type { Handlers } from "../handlers/handlers.ts";
import { iconBodies } from "../icons.ts";
import type { Themes } from "../themes.ts";
import { checkRole } from "./globals.ts";

export interface Known {
  readonly project: Project;
  readonly database: Database;
  readonly catalog: Catalog;
  /** Migrations are waiting, so a table that is missing may be about to exist. */
  readonly isMigrating: boolean;
  readonly handlers: Handlers;
  readonly sections: ReadonlyMap<string, Section>;
  readonly areas: Areas;
  readonly themes: Themes;
}

export class ProjectLinker implements Linker {
  readonly known: Known;
  readonly problems: Problems;
  readonly dialect: Dialect;
  readonly probe: Probe;
  readonly dir: string;
  readonly cipher: Cipher | undefined;
  /** Every store that is defined, by id; undefined for one that did not compile. */
  readonly heads = new Map<string, StoreHead | undefined>();
  readonly roleGuards: string[][] = [];
  readonly #isIncomplete: boolean;

  constructor(known: Known) {
    this.known = known;
    this.problems = known.project.reader.problems;
    this.dialect = known.database.dialect;
    this.probe = new Probe(known.database, this.problems);
    this.dir = known.project.dir;
    this.cipher = readCipher(known.project);
    this.#isIncomplete = known.project.plugins.some((plugin) => plugin.incomplete);
  }

  /** Silent where a file could not be read, since the name may be defined in it. */
  missing(noun: string, name: string, candidates: Iterable<string>, place: Place): undefined {
    if (!this.#isIncomplete)
      this.problems.error(place, `there is no ${noun} ${quote(name)}${suggest(name, candidates)}`);
    return undefined;
  }

  table(name: string, place: Place): Table | undefined {
    const { catalog, isMigrating } = this.known;
    const table = catalog.get(name);
    if (table?.unreadable) this.problems.error(place, `${quote(name)} cannot be read: ${table.unreadable}`);
    if (table) return table.unreadable ? undefined : table;
    // `festi check` changes no table, so it may run before Festi's own tables exist.
    if (SYSTEM_TABLES.includes(name) || isMigrating) return undefined;
    const names = [...catalog.keys()].filter((other) => !SYSTEM_TABLES.includes(other));
    const cure = closest(name, names)
      ? suggest(name, names)
      : `${suggest(name, names)}; or have "festi migrate --generate" write its migration`;
    this.problems.error(place, `table ${quote(name)} does not exist${cure}`);
    return undefined;
  }

  /** The id for `name` in `plugin`, for `Plugin.name`, or for a name that only one plugin has. */
  find(
    noun: string,
    ids: ReadonlyMap<string, unknown>,
    name: string,
    plugin: string,
    place: Place,
  ): string | undefined {
    const exact = [`${plugin}.${name}`, name].find((id) => ids.has(id));
    if (exact !== undefined) return exact;
    const bare = (id: string): string => id.slice(id.indexOf(".") + 1);
    const named = [...ids.keys()].filter((id) => bare(id) === name);
    if (named.length > 1)
      this.problems.error(place, `several plugins have a ${noun} ${quote(name)}; use one of: ${listNames(named)}`);
    const candidates = [...ids.keys()].map((id) =>
      id.startsWith(`${plugin}.`) && !name.includes(".") ? bare(id) : id,
    );
    return named.length > 0 ? named[0] : this.missing(noun, name, candidates, place);
  }

  storeHead(name: string, plugin: string, place: Place): StoreHead | undefined {
    return this.heads.get(this.find("store", this.heads, name, plugin, place) ?? "");
  }

  handler(name: string, place: Place): Handler | undefined {
    return this.known.handlers.resolve(name, place, this.problems);
  }

  section(text: string, place: Place): Requirement | undefined {
    const [name = "", mask, ...rest] = text.split("|").map((part) => part.trim());
    const { sections } = this.known;
    const section = sections.get(name) ?? this.missing("section", name, sections.keys(), place);
    if (mask === undefined) return { section };
    if (isMaskName(mask) && mask !== "none" && rest.length === 0) return { section, mask: MASKS[mask] };
    this.problems.error(place, `there is no mask ${quote(mask)}${suggest(mask, ["read", "write", "exec"])}`);
    return { section };
  }

  roles(userType: UserType, place: Place): string[] {
    for (const role of place.items(userType)) checkRole(this.known.project, role);
    return [userType].flat();
  }

  /** Undefined where the definition names no one. */
  audience({ userType, access }: Audience, hasSection: boolean, place: Place): Guard | undefined {
    if (access === "public" && (hasSection || userType)) {
      this.problems.error(
        place.at("access"),
        '"public" admits everyone, while a section or a role admits only some; keep one',
      );
    }
    if (userType === undefined) return access === "user" ? [{}] : access === "public" || hasSection ? [] : undefined;
    const roles = this.roles(userType, place.at("userType"));
    this.roleGuards.push(roles);
    return [{ roles }];
  }

  /** For a method or a route. */
  guard(definition: Audience & { readonly section?: string }, place: Place): Guard | undefined {
    const needed = definition.section === undefined ? undefined : this.section(definition.section, place.at("section"));
    const audience = this.audience(definition, needed !== undefined, place);
    return needed ? [...(audience ?? []), needed] : audience;
  }

  areas(names: string | readonly string[] | undefined, place: Place): string[] | undefined {
    const { byName } = this.known.areas;
    for (const area of place.items(names))
      if (!byName.has(area.value)) this.missing("area", area.value, byName.keys(), area.place);
    return names === undefined ? undefined : [names].flat();
  }

  template(name: string, plugin: string, place: Place): string {
    const names = this.known.themes.templateNames(plugin);
    if (!names.includes(name)) {
      const cure = closest(name, names) ? suggest(name, names) : `; create definitions/${plugin}/templates/${name}`;
      this.problems.error(place, `there is no template ${quote(name)}${cure}`);
    }
    return name;
  }

  icon(name: string, place: Place): void {
    if (iconBodies().has(name)) return;
    const near = closest(name, iconBodies().keys());
    const cure = near ? `did you mean ${quote(near)}?` : "the names are those of lucide.dev/icons";
    this.problems.error(place, `there is no icon ${quote(name)}; ${cure}`);
  }

  addModule(to: Listeners, name: string, place: Place): void {
    const events = BUILT_IN_EVENTS.flatMap((event) =>
      event.startsWith("store.") ? [event.slice("store.".length)] : [],
    );
    const exports = this.known.handlers.exportsOf(name);
    if (exports && !exports.some((member) => events.includes(member)))
      this.problems.error(place, `handlers/${name}.ts must exist and export a store's event, such as beforeInsert`);
    for (const member of exports ?? []) {
      const run = events.includes(member) ? this.handler(`${name}.${member}`, place) : undefined;
      const near = closest(member, events);
      if (run) to.add(`store.${member}`, { identity: `${name}.${member}`, run });
      else if (near) this.problems.warn(place, `its export ${quote(member)} is no event; did you mean ${quote(near)}?`);
    }
  }

  /** `owner` limits the events to those of one prefix. */
  addListeners(to: Listeners, definitions: Located<ListenerDefinition[] | undefined>, owner?: string): void {
    const events = BUILT_IN_EVENTS.filter((name) => owner === undefined || name.startsWith(`${owner}.`));
    for (const { value, place } of definitions.place.items(definitions.value)) {
      const { event } = value;
      const near = closest(event, events) ?? events.find((name) => name.endsWith(`.${event}`));
      if (!events.some((name) => name === event)) {
        if (owner !== undefined || isReservedEvent(event))
          this.problems.error(
            place.at("event"),
            `there is no event ${quote(event)} here${suggest(near ?? event, events)}`,
          );
        else if (near)
          this.problems.warn(
            place.at("event"),
            `only ctx.emit would fire ${quote(event)}; did you mean ${quote(near)}?`,
          );
      }
      const run = this.handler(value.handler, place.at("handler")) ?? (async () => undefined);
      to.add(event, { identity: value.handler, areas: this.areas(value.area, place.at("area")), run });
    }
  }
}
