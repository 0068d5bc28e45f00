// Chooses the plugins that load, and puts each after those that it depends on.
import type { Problems } from "../definitions/problems.ts";
import type { PluginDocuments } from "../definitions/read-plugin.ts";
import { BUILT_IN_PLUGINS, type Project } from "../definitions/read-project.ts";
import { quote, suggest } from "../definitions/suggest.ts";

const DEFAULT_SYSTEM_PLUGIN = "Jimbo";

export const systemPluginOf = ({ settings }: Project): string => settings?.value.systemPlugin ?? DEFAULT_SYSTEM_PLUGIN;

export function missingPlugin({ plugins, disabled }: Project, name: string): string {
  if (disabled.includes(name))
    return `plugin ${quote(name)} is switched off in the project's settings; switch it on or remove this`;
  return `there is no plugin ${quote(name)}${suggest(
    name,
    plugins.map((plugin) => plugin.name),
  )}`;
}

/** Otherwise by name, the built-in ones last. Jimbo is left out when another is the system plugin and none needs it. */
export function orderPlugins(project: Project, problems: Problems): PluginDocuments[] {
  const byName = new Map(project.plugins.map((plugin) => [plugin.name, plugin]));
  const system = systemPluginOf(project);
  const ordered = new Set<PluginDocuments>();
  if (project.settings && !byName.has(system)) {
    const { place, value } = project.settings;
    problems.error(
      value.systemPlugin ? place.at("systemPlugin") : place.at("plugins", system),
      missingPlugin(project, system),
    );
  }

  function visit(plugin: PluginDocuments, trail: readonly string[]): void {
    if (ordered.has(plugin)) return;
    const { place, value } = plugin.manifest;
    for (const needed of place.at("dependencies").items(value.dependencies)) {
      const dependency = byName.get(needed.value);
      const cycle = trail.includes(needed.value) && [...trail.slice(trail.indexOf(needed.value)), needed.value];
      if (!dependency) problems.error(needed.place, missingPlugin(project, needed.value));
      else if (cycle)
        problems.error(needed.place, `these plugins need each other: ${cycle.join(" -> ")}; remove one dependency`);
      else visit(dependency, [...trail, needed.value]);
    }
    ordered.add(plugin);
  }

  const rank = ({ name }: PluginDocuments): number => Number(BUILT_IN_PLUGINS.includes(name));
  const wanted = project.plugins.filter(({ name }) => name !== DEFAULT_SYSTEM_PLUGIN || name === system);
  for (const plugin of wanted.sort((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1)))
    visit(plugin, [plugin.name]);
  return [...ordered];
}
