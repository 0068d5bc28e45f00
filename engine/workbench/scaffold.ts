// Writes a store for each table that has none, and adds it to its plugin's menu. It never overwrites.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { isSeq, parseDocument } from "yaml";
import { ValidationError } from "../core/errors.ts";
import type { Catalog, Table } from "../database/catalog.ts";
import { SYSTEM_TABLES } from "../database/system-tables.ts";
import { decodeText } from "../definitions/decode-text.ts";
import { escapeVariables } from "../definitions/environment.ts";
import type { PluginDocuments } from "../definitions/read-plugin.ts";
import { BUILT_IN_PLUGINS, PLUGIN_NAME } from "../definitions/read-project.ts";
import { quote, suggest } from "../definitions/suggest.ts";
import type { FieldDefinition } from "../definitions/types.ts";
import { draftStore, type Surroundings } from "./draft-store.ts";
import { findReferrers } from "./references.ts";
import { textFor, toYaml } from "./write-yaml.ts";

export interface ScaffoldRequest {
  readonly dir: string;
  readonly plugin: string;
  /** Default: all that have no store yet. */
  readonly tables: readonly string[] | undefined;
  readonly catalog: Catalog;
  readonly existing: readonly PluginDocuments[];
}

export interface Scaffolded {
  readonly written: readonly string[];
  readonly skipped: readonly string[];
}

/** A name that every file system takes, and that differs from `taken` by more than its case. */
function fileStemFor(name: string, taken: Set<string>): string {
  const safe =
    [
      ...name
        .replace(/[^\p{L}\p{N} _.-]/gu, "_")
        .replace(/^[. ]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d|node_modules)$)/gi, "_"),
    ]
      .slice(0, 60)
      .join("") || "_";
  let stem = safe;
  for (let number = 2; taken.has(stem.toLowerCase()); number++) stem = `${safe}_${number}`;
  taken.add(stem.toLowerCase());
  return stem;
}

function chooseTables({ catalog, tables }: ScaffoldRequest): Table[] {
  const own = [...catalog.values()].filter(({ name }) => !SYSTEM_TABLES.includes(name));
  const named = tables?.map((name) => {
    const table = own.find((other) => other.name === name);
    if (!table)
      throw new ValidationError(
        `table ${quote(name)} does not exist${suggest(
          name,
          own.map((other) => other.name),
        )}`,
      );
    return table;
  });
  return [...new Set(named ?? own)];
}

/** A plugin that has stores and no menu shows them all, so it is left without one. */
function extendMenu(dir: string, folder: string, plugin: PluginDocuments | undefined, names: readonly string[]): void {
  const items = names.map((store) => ({ store }));
  if (!plugin?.menu.value) {
    if (!plugin?.stores.size) writeFileSync(join(folder, "menu.yaml"), toYaml(items, 1), { flag: "wx" });
    return;
  }
  const { place } = plugin.menu;
  const path = resolve(dir, place.position.file);
  const document = parseDocument(decodeText(readFileSync(path)));
  if (!isSeq(document.getIn(place.path))) document.setIn(place.path, document.createNode([]));
  for (const store of names)
    document.addIn(place.path, document.createNode({ store: escapeVariables(store) }, { flow: true }));
  writeFileSync(path, textFor(path, document));
}

export function scaffold(request: ScaffoldRequest): Scaffolded {
  const { dir, plugin, catalog, existing } = request;
  const own = existing.find(({ name }) => name === plugin);
  if (!PLUGIN_NAME.test(plugin) || BUILT_IN_PLUGINS.includes(plugin) || (own && own.root !== dir)) {
    throw new ValidationError(`${quote(plugin)} cannot name a plugin of this project; choose another, such as App`);
  }
  const stores = new Map<string, { name: string; fields?: readonly FieldDefinition[] }>();
  for (const { name: owner, stores: defined } of existing) {
    for (const [name, store] of defined) {
      const { source, table = name, fields } = store?.value ?? {};
      if (!source) stores.set(table, { name: owner === plugin ? name : `${owner}.${name}`, fields });
    }
  }

  const skipped: string[] = [];
  const tables = chooseTables(request).filter(({ name, unreadable }) => {
    const isTaken = own?.stores.has(name) || (request.tables === undefined && stores.has(name));
    if (unreadable) skipped.push(`${quote(name)} cannot be read: ${unreadable}`);
    else if (isTaken && request.tables) skipped.push(`${quote(name)} already has a store in ${plugin}`);
    return !unreadable && !isTaken;
  });
  if (tables.length === 0) return { written: [], skipped };
  for (const { name } of tables) stores.set(name, { name });
  const surroundings: Surroundings = {
    catalog,
    referrers: findReferrers(catalog),
    storeOf: (table) => stores.get(table)?.name,
    shows: (table, column) =>
      stores.get(table)?.fields?.some((field) => (field.column ?? field.name) === column) ?? true,
  };

  const folder = join(dir, "definitions", plugin);
  mkdirSync(join(folder, "stores"), { recursive: true });
  const taken = new Set(readdirSync(join(folder, "stores")).map((file) => file.replace(/\.\w+$/, "").toLowerCase()));
  const written = tables.map((table) => {
    const stem = fileStemFor(table.name, taken);
    const definition = {
      name: stem === table.name ? undefined : table.name,
      ...draftStore(table, surroundings),
    };
    writeFileSync(join(folder, "stores", `${stem}.yaml`), toYaml(definition), { flag: "wx" });
    return `definitions/${plugin}/stores/${stem}.yaml`;
  });
  if (!own && !existsSync(join(folder, "plugin.yaml")))
    writeFileSync(join(folder, "plugin.yaml"), toYaml({ description: "Stores scaffolded from the database." }));
  extendMenu(
    dir,
    folder,
    own,
    tables.map(({ name }) => name),
  );
  return { written, skipped };
}
