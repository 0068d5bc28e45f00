// `festi convert`: turns a PHP Festi project's tblDefs files and system tables into this project's definitions.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { ValidationError } from "../../core/errors.ts";
import { printable } from "../../core/log.ts";
import type { Values } from "../../core/params.ts";
import { DefinitionError, Problems } from "../../definitions/problems.ts";
import { BUILT_IN_PLUGINS, PLUGIN_NAME, type Project, readProject } from "../../definitions/read-project.ts";
import { SourceFiles } from "../../definitions/source-files.ts";
import { quote } from "../../definitions/suggest.ts";
import { toYaml } from "../write-yaml.ts";
import { decodeXml } from "./decode-xml.ts";
import { FileNotes, type Note } from "./notes.ts";
import { Output } from "./output.ts";
import type { Needs } from "./scope.ts";
import { convertStore, type Setting } from "./store.ts";
import { menuOf, rolesOf, sectionsOf } from "./system-access.ts";
import { pluginsOf } from "./system-routes.ts";
import type { SystemTables } from "./system-tables.ts";
import { XmlError } from "./xml-template.ts";

export interface ConvertRequest {
  readonly dir: string;
  /** A file, or a folder to search. */
  readonly path: string | undefined;
  /** Default: the plugin whose tblDefs/ holds the file, else App. */
  readonly plugin: string | undefined;
  readonly tables: SystemTables | undefined;
}

const DEFAULT_PLUGIN = "App";

const shown = (path: string): string => (relative(".", path).startsWith("..") ? path : relative(".", path));

/** In a whole project, only those under a tblDefs/. */
function findXml(path: string): string[] {
  if (!existsSync(path)) throw new ValidationError(`${shown(path)} does not exist`);
  if (!statSync(path).isDirectory()) return [path];
  const under = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      if (/^(\..*|vendor|node_modules)$/.test(entry.name)) return [];
      return entry.isDirectory()
        ? under(join(folder, entry.name))
        : /\.xml$/i.test(entry.name)
          ? join(folder, entry.name)
          : [];
    });
  const all = under(path).sort();
  if (all.length === 0) throw new ValidationError(`${shown(path)} holds no .xml file`);
  const own = all.filter((file) => /(^|[/\\])tblDefs[/\\]/i.test(relative(path, file)));
  return own.length > 0 && basename(path) !== "tblDefs" ? own : all;
}

function readExisting(dir: string): Project | undefined {
  const problems = new Problems();
  const project = existsSync(join(dir, "definitions")) ? readProject(new SourceFiles(dir), problems) : undefined;
  if (problems.hasErrors) throw new DefinitionError(problems.all);
  return project;
}

const pluginOf = (file: string): string =>
  /[/\\]plugins[/\\]([^/\\]+)[/\\]tblDefs$/i.exec(dirname(file))?.[1] ?? DEFAULT_PLUGIN;

function isOwnPlugin(name: string, dir: string, output: Output): boolean {
  const isOff = output.project?.disabled.includes(name);
  return (
    PLUGIN_NAME.test(name) && !BUILT_IN_PLUGINS.includes(name) && !isOff && (output.plugin(name)?.root ?? dir) === dir
  );
}

/** The notes also head the file, where whoever settles them will be looking. */
function convertFile(file: string, setting: Setting, output: Output): Note[] {
  const notes = new FileNotes(shown(file));
  const failure = (line: number, message: string): Note[] => [
    { where: `${notes.file}:${line}`, message, isFailure: true },
  ];
  // What a file needs counts only if it is written.
  const needs: Needs = { sections: new Set(), handlers: new Map() };
  let definition: Values | undefined;
  try {
    definition = convertStore(decodeXml(readFileSync(file)), { ...setting, needs }, notes);
  } catch (error) {
    if (error instanceof XmlError) return failure(error.line, `not converted: ${error.message}`);
    throw error;
  }
  if (!definition) return failure(1, "not converted: it has no <table>");
  const todo = notes.all.map(({ where, message }) => `# TODO ${printable(`${basename(where)} ${message}`)}\n`);
  const text = todo.join("") + toYaml(definition);
  const path = output.pathOf(setting.plugin, "stores", `${setting.name}.yaml`);
  const before = output.textOf(path);
  if (before !== text && (before !== undefined || output.plugin(setting.plugin)?.stores.has(setting.name)))
    return failure(
      1,
      `not converted: ${setting.plugin} already has a store ${quote(setting.name)}; remove it, or choose another --plugin`,
    );
  if (before === undefined) output.create(path, text);
  for (const section of needs.sections) setting.needs.sections.add(section);
  for (const [id, kind] of needs.handlers)
    if (setting.needs.handlers.get(id) !== "refuses") setting.needs.handlers.set(id, kind);
  return notes.all;
}

/** Returns the sections, which the stores may add to. */
function convertTables(tables: SystemTables, home: string, needs: Needs, output: Output): Map<string, Values> {
  const declared = [
    "default",
    "backend",
    ...(output.project?.plugins ?? []).flatMap(({ areas }) => Object.keys(areas.value ?? {})),
  ];
  const named = { festi_url_areas: "ident", festi_url_rules2areas: "area", festi_menus: "area" };
  const areas = Object.entries(named).flatMap(([table, column]) =>
    tables.rows(table).flatMap((row) => row[column] || []),
  );
  output.addRoles(rolesOf(tables));
  output.extend(
    home,
    "areas",
    Object.fromEntries(areas.filter((name) => !declared.includes(name)).map((name) => [name, {}])),
  );
  for (const [plugin, { routes, methods }] of pluginsOf(tables, needs)) {
    for (const name of Object.keys(output.plugin(plugin)?.methods.value ?? {}).filter((own) => methods.has(own)))
      tables.notes.push({
        where: "festi_url_rules",
        message: `${plugin}.${name} is defined already, and stays as it is`,
      });
    output.extend(plugin, "routes", routes);
    output.extend(plugin, "methods", Object.fromEntries(methods));
  }
  output.extend(home, "menu", menuOf(tables));
  return sectionsOf(tables);
}

export function convert({ dir, path, plugin, tables }: ConvertRequest): { written: string[]; notes: Note[] } {
  const output = new Output(dir, readExisting(dir));
  const home = plugin ?? DEFAULT_PLUGIN;
  if (!isOwnPlugin(home, dir, output))
    throw new ValidationError(`${quote(home)} cannot name a plugin of this project; choose another with --plugin`);
  const files = (path === undefined ? [] : findXml(path)).map((file) => ({
    file,
    name: basename(file).replace(/\.\w+$/, ""),
  }));
  const plugins = output.project?.plugins ?? [];
  const hasStore = (store: string): boolean =>
    files.some(({ name }) => name === store) || plugins.some(({ stores }) => stores.has(store));
  const needs: Needs = { sections: new Set(), handlers: new Map() };
  const notes: Note[] = [];
  /** Each section is declared by the first plugin that needs it. */
  const owners = new Map<string, string>();
  for (const { file, name } of files) {
    const owner = plugin ?? pluginOf(file);
    if (isOwnPlugin(owner, dir, output))
      notes.push(...convertFile(file, { name, plugin: owner, needs, hasStore }, output));
    else
      notes.push({ where: `${shown(file)}:1`, message: `not converted: ${owner} is no plugin of this project's own` });
    for (const section of needs.sections) owners.set(section, owners.get(section) ?? owner);
  }

  const sections = tables ? convertTables(tables, home, needs, output) : new Map<string, Values>();
  for (const name of new Set([...sections.keys(), ...owners.keys()])) {
    const declared = plugins.find((other) => Object.hasOwn(other.sections.value ?? {}, name));
    const [owner, section] = [declared?.name ?? owners.get(name) ?? home, sections.get(name) ?? {}];
    if (!declared) output.extend(owner, "sections", { [name]: section });
    else if (!output.fillIn(declared.sections, name, section))
      notes.push({
        where: "festi_sections",
        message: `${quote(name)} is declared in ${owner} already, and stays as it is`,
      });
  }
  output.addHandlers(needs.handlers);
  return { written: output.write(), notes: [...notes, ...(tables?.notes ?? [])] };
}
