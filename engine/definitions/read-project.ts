// Reads a project's folder into validated documents: its settings, its plugins and the built-in ones.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { type DocumentCache, DocumentReader } from "./document-reader.ts";
import { type Environment, readEnvironment } from "./environment.ts";
import { limitsOf } from "./limits.ts";
import { PACKAGE_ROOT } from "./package-root.ts";
import { type Located, Place } from "./place.ts";
import { DefinitionError, type Problems } from "./problems.ts";
import { definitionFiles, type PluginDocuments, readPlugin } from "./read-plugin.ts";
import type { SourceFiles } from "./source-files.ts";
import { quote, suggest } from "./suggest.ts";
import type { ProjectDefinition } from "./types.ts";

export const BUILT_IN_PLUGINS: readonly string[] = ["Jimbo", "Mcp", "Rpc"];
export const PLUGIN_NAME = /^[A-Za-z][\w-]*$/;

export interface ProjectSettings {
  readonly dir: string;
  readonly environment: Environment;
  /** Undefined when festi.yaml exists but cannot be read. */
  readonly settings: Located<ProjectDefinition> | undefined;
}

export interface Project extends ProjectSettings {
  readonly reader: DocumentReader;
  readonly plugins: readonly PluginDocuments[];
  /** The plugins that the settings switch off. Their files are not read. */
  readonly disabled: readonly string[];
}

function open(files: SourceFiles, problems: Problems, cache: DocumentCache) {
  const dir = files.projectDir;
  const folder = join(dir, "definitions");
  if (!files.isFolder(folder)) {
    problems.error(Place.ofFile(folder), 'no such folder; name a project with --dir, or make one with "festi init"');
    throw new DefinitionError(problems.all);
  }
  const environment = readEnvironment(files, problems);
  const reader = new DocumentReader(files, environment, problems, cache);
  const path = definitionFiles(reader, folder).get("festi");
  const settings = path
    ? reader.read<ProjectDefinition>(path, "festi")
    : { value: {}, place: Place.ofFile("definitions/festi.yaml") };
  reader.limits = limitsOf(settings?.value);
  return { project: { dir, environment, settings }, reader };
}

/** Where Node.js would find the package, were the project to import it. */
function findPackage(files: SourceFiles, name: string, from = files.projectDir): string | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(folder)) return files.isFolder(folder) ? folder : undefined;
  return dirname(from) === from ? undefined : findPackage(files, name, dirname(from));
}

/** The plugins under a root's definitions/, each with its one-file form if it has one. */
function pluginsIn(reader: DocumentReader, root: string): Map<string, { root: string; file?: string }> {
  const folder = join(root, "definitions");
  const found = definitionFiles(reader, folder);
  found.delete("festi");
  const folders = reader.files.list(folder).filter((name) => reader.files.isFolder(join(folder, name)));
  return new Map([...found.keys(), ...folders].sort().map((name) => [name, { root, file: found.get(name) }]));
}

function locatePlugins(reader: DocumentReader, { dir, settings }: ProjectSettings) {
  const { files, problems } = reader;
  // The package's own folder is a project too, and there the built-in plugins lie among the project's.
  const isPackage = existsSync(dir) && realpathSync(dir) === realpathSync(PACKAGE_ROOT);
  const located = pluginsIn(reader, dir);
  for (const [name, { file }] of located) {
    const place = Place.ofFile(files.display(file ?? join(dir, "definitions", name)));
    if (PLUGIN_NAME.test(name) && !BUILT_IN_PLUGINS.includes(name)) continue;
    located.delete(name);
    if (!PLUGIN_NAME.test(name)) {
      problems.error(
        place,
        `${quote(name)} cannot name a plugin; start with a letter, then use letters, digits, _ or -`,
      );
    } else if (!isPackage) problems.error(place, `${quote(name)} is a built-in plugin; choose another name`);
  }
  for (const name of BUILT_IN_PLUGINS) located.set(name, { root: PACKAGE_ROOT });

  for (const [name, { value, place }] of settings?.place.at("plugins").entries(settings.value.plugins) ?? []) {
    const root = value.package === undefined ? undefined : findPackage(files, value.package);
    const offered = root === undefined ? located : pluginsIn(reader, root);
    const source = offered.get(name);
    if (value.package !== undefined && root === undefined) {
      problems.error(
        place.at("package"),
        `package ${quote(value.package)} is not installed; run "npm install ${value.package}"`,
      );
    } else if (!source) {
      const where = root ? `package ${quote(value.package)}` : "this project";
      problems.error(place.key, `${where} has no plugin ${quote(name)}${suggest(name, offered.keys())}`);
    } else if (root && located.has(name))
      problems.error(place.key, `this project has its own plugin ${quote(name)}; keep one`);
    else located.set(name, source);
  }
  return located;
}

export function readProject(files: SourceFiles, problems: Problems, cache: DocumentCache = new Map()): Project {
  const { project, reader } = open(files, problems, cache);
  const located = [...locatePlugins(reader, project)];
  const isOff = (name: string): boolean => project.settings?.value.plugins?.[name]?.enabled === false;
  return {
    ...project,
    reader,
    plugins: located
      .filter(([name]) => !isOff(name))
      .map(([name, { root, file }]) => readPlugin(reader, root, name, file)),
    disabled: located.map(([name]) => name).filter(isOff),
  };
}
