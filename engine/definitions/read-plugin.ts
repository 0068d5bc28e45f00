// Gathers one plugin's definitions, whether they stand in one file or are spread over a folder.
import { join } from "node:path";
import { withAnnotations } from "./annotations.ts";
import { DEFINITION_FILE, type DocumentReader } from "./document-reader.ts";
import { type Located, Place } from "./place.ts";
import { readPrompts } from "./read-prompts.ts";
import { quote, suggest } from "./suggest.ts";
import type { MigrationStepDefinition, PluginDefinition, PromptDefinition, StoreDefinition } from "./types.ts";

/** The keys of a plugin that may have a file of their own, each with what an empty file means. */
const PARTS = {
  areas: {},
  routes: [],
  sections: {},
  types: {},
  methods: {},
  resources: {},
  listeners: [],
  hooks: {},
  menu: [],
  dashboards: [],
  settings: {},
} as const;
const FOLDERS = ["stores", "migrations", "templates", "static", "locale", "prompts", "resources"];

type Part = keyof typeof PARTS;

export interface MigrationFile {
  readonly name: string;
  /** Set for `NAME.DIALECT.sql`. */
  readonly dialect: string | undefined;
  readonly place: Place;
  readonly source: string | Located<MigrationStepDefinition[]>;
}

export type PluginDocuments = { readonly [Key in Part]: Located<PluginDefinition[Key]> } & {
  readonly name: string;
  /** The folder that holds this plugin's definitions/ and handlers/. */
  readonly root: string;
  readonly folder: string;
  readonly manifest: Located<PluginDefinition>;
  readonly stores: ReadonlyMap<string, Located<StoreDefinition> | undefined>;
  readonly prompts: readonly (readonly [string, Located<PromptDefinition>])[];
  readonly migrations: readonly MigrationFile[];
  /** A file could not be read, so a name that seems undefined may be defined in it. */
  readonly incomplete: boolean;
};

/** A folder's definition files by name without the extension. */
export function definitionFiles({ files, problems }: DocumentReader, folder: string): Map<string, string> {
  const found = new Map<string, string>();
  for (const file of files.list(folder).filter((name) => DEFINITION_FILE.test(name))) {
    const [name, path] = [file.replace(DEFINITION_FILE, ""), join(folder, file)];
    const twin = found.get(name);
    if (twin) problems.error(Place.ofFile(files.display(path)), `${files.display(twin)} has the same name; keep one`);
    else found.set(name, path);
  }
  return found;
}

function readStores(reader: DocumentReader, folder: string, manifest: Located<PluginDefinition>) {
  const stores = new Map<string, Located<StoreDefinition> | undefined>();
  const add = (fallbackName: string, store: Located<StoreDefinition> | undefined): void => {
    const name = store?.value.name ?? fallbackName;
    const twin = stores.get(name)?.place.position;
    if (!store || !twin) stores.set(name, store);
    else reader.problems.error(store.place, `store ${quote(name)} is also in ${twin.file}:${twin.line}; rename one`);
  };
  for (const [name, store] of manifest.place.at("stores").entries(manifest.value.stores)) add(name, store);
  for (const [name, path] of definitionFiles(reader, folder)) add(name, reader.read<StoreDefinition>(path, "store"));
  return stores;
}

function readMigrations(reader: DocumentReader, folder: string): MigrationFile[] {
  return reader.files.list(folder).flatMap((file) => {
    const path = join(folder, file);
    const [, sqlName, dialect] = /^(.+?)(?:\.(sqlite|mysql|postgres))?\.sql$/i.exec(file) ?? [];
    if (sqlName === undefined && !DEFINITION_FILE.test(file)) return [];
    const source = sqlName
      ? reader.files.readText(path, reader.problems)
      : reader.read<MigrationStepDefinition[]>(path, "migration", []);
    const name = sqlName ?? file.replace(DEFINITION_FILE, "");
    const place = Place.ofFile(reader.files.display(path));
    return source === undefined ? [] : [{ name, dialect: dialect?.toLowerCase(), place, source }];
  });
}

function reportStrangers(reader: DocumentReader, folder: string, found: ReadonlyMap<string, string>): void {
  const { files, problems } = reader;
  const known = ["plugin", "annotations", ...Object.keys(PARTS)];
  for (const [name, path] of found) {
    if (known.includes(name)) continue;
    const cure = suggest(name, known);
    problems.error(
      Place.ofFile(files.display(path)),
      `a plugin has no file ${quote(name)} (stores go in stores/)${cure}`,
    );
  }
  for (const name of files.list(folder)) {
    const path = join(folder, name);
    if (FOLDERS.includes(name) || !files.list(path).some((file) => DEFINITION_FILE.test(file))) continue;
    problems.error(Place.ofFile(files.display(path)), `a plugin has no folder ${quote(name)}${suggest(name, FOLDERS)}`);
  }
}

/** `file` is the plugin's one-file form, if it has one; a folder beside it may still hold its other files. */
export function readPlugin(reader: DocumentReader, root: string, name: string, file?: string): PluginDocuments {
  const folder = join(root, "definitions", name);
  const found = definitionFiles(reader, folder);
  reportStrangers(reader, folder, found);
  let incomplete = false;

  function read<T>(path: string | undefined, schema: string, empty: T & object): Located<T> {
    const document = path === undefined ? undefined : reader.read<T>(path, schema, empty);
    incomplete ||= path !== undefined && !document;
    return document ?? { value: empty, place: Place.ofFile(reader.files.display(path ?? folder)) };
  }

  const manifest = read<PluginDefinition>(file ?? found.get("plugin"), "plugin", {});
  if (file && found.has("plugin")) {
    reader.problems.error(manifest.place, `plugin ${quote(name)} also has a plugin file in its folder; keep one`);
  }

  const annotations = read<PluginDefinition>(found.get("annotations"), "plugin", {});

  function part<Key extends Part>(key: Key): Located<PluginDefinition[Key]> {
    const inline = { value: manifest.value[key], place: manifest.place.at(key) };
    const path = found.get(key);
    if (path === undefined) return inline;
    if (inline.value) {
      reader.problems.error(inline.place.key, `${quote(key)} is also in ${reader.files.display(path)}; keep one`);
    }
    return read<object>(path, key, PARTS[key]) as Located<PluginDefinition[Key]>;
  }

  const parts = Object.fromEntries(
    Object.keys(PARTS).map((key) => [key, withAnnotations(part(key as Part), annotations, key)]),
  );
  const whole = found.has("annotations") ? withAnnotations(manifest, annotations) : manifest;
  return {
    ...(parts as Pick<PluginDocuments, Part>),
    name,
    root,
    folder,
    manifest: whole,
    stores: readStores(reader, join(folder, "stores"), whole),
    prompts: readPrompts(reader, join(folder, "prompts"), whole),
    migrations: readMigrations(reader, join(folder, "migrations")),
    incomplete,
  };
}
