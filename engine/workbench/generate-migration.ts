// Writes the migration that gives stores the tables and columns that they lack. It only ever adds.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Catalog, findColumn } from "../database/catalog.ts";
import { SYSTEM_TABLES } from "../database/system-tables.ts";
import type { PluginDocuments } from "../definitions/read-plugin.ts";
import type { Project } from "../definitions/read-project.ts";
import type {
  ColumnDefinition,
  FieldDefinition,
  MigrationStepDefinition,
  StoreDefinition,
} from "../definitions/types.ts";
import { typeOf, usesOwnColumn } from "../store/compile/homes.ts";
import { applyPresets, readPresets } from "../store/compile/presets.ts";
import { impliedType } from "../store/fields/index.ts";
import { toYaml } from "./write-yaml.ts";

interface Wish {
  readonly plugin: PluginDocuments;
  readonly table: string;
  readonly store: StoreDefinition;
}

const columnName = ({ name, column }: FieldDefinition): string => column ?? name;

class Planner {
  readonly steps = new Map<PluginDocuments, MigrationStepDefinition[]>();
  readonly #catalog: Catalog;
  readonly #wishes: readonly (Wish & { readonly name: string })[];
  /** The columns of the tables that are planned, or being planned. */
  readonly #planned = new Map<string, Record<string, ColumnDefinition>>();
  readonly #created = new Set<string>();

  constructor({ dir, plugins, reader: { problems } }: Project, catalog: Catalog) {
    const presets = readPresets(plugins, problems);
    this.#catalog = catalog;
    this.#wishes = plugins
      .filter(({ root }) => root === dir)
      .flatMap((plugin) =>
        [...plugin.stores].flatMap(([name, store]) =>
          store
            ? [{ plugin, name, table: store.value.table ?? name, store: applyPresets(store, presets, problems).value }]
            : [],
        ),
      )
      .filter(({ store, table }) => !store.source && !SYSTEM_TABLES.includes(table) && !catalog.get(table)?.isView);
    for (const wish of this.#wishes) this.#plan(wish);
  }

  #plan({ plugin, table, store }: Wish): void {
    const existing = this.#catalog.get(table);
    const isNew = !existing && !this.#planned.has(table);
    const known = this.#planned.get(table) ?? {};
    const fields = (store.fields ?? []).filter(
      (field) =>
        usesOwnColumn(field) &&
        (field.store ?? table) === table &&
        !(columnName(field) in known) &&
        !(existing && findColumn(existing, columnName(field))),
    );
    const key = isNew
      ? [store.primaryKey ?? "id"]
          .flat()
          .map((name) => columnName(fields.find((field) => field.name === name) ?? { name }))
      : [];
    const keyField = fields.find((field) => columnName(field) === key[0]);
    const countsUp = key.length === 1 && (keyField ? (impliedType(keyField) ?? "number") === "number" : true);
    const columns: Record<string, ColumnDefinition> = Object.fromEntries(
      key.map((name) => [name, { type: countsUp ? "id" : "integer" }]),
    );
    this.#planned.set(
      table,
      Object.assign(
        known,
        columns,
        Object.fromEntries(
          fields.map((field) => [columnName(field), columns[columnName(field)] ?? { type: "string" }]),
        ),
      ),
    );
    for (const field of fields) {
      if (columns[columnName(field)]?.type !== "id")
        columns[columnName(field)] = this.#columnFor(field, plugin, table, isNew);
    }
    Object.assign(known, columns);
    if (Object.keys(columns).length === 0) return;
    const step = isNew
      ? { createTable: { name: table, columns, primaryKey: countsUp ? undefined : key } }
      : { addColumns: { table, columns } };
    this.steps.set(plugin, [...(this.steps.get(plugin) ?? []), step]);
    this.#created.add(table);
  }

  /** A column that is added to a table with rows cannot be required unless it has a default. */
  #columnFor(field: FieldDefinition, plugin: PluginDocuments, table: string, isNew: boolean): ColumnDefinition {
    const own: ColumnDefinition = (!field.crypt && typeOf(field).newColumn?.(field)) || { type: "text" };
    // Festi gives these itself, since no constant would do.
    const constant =
      field.crypt || (impliedType(field) === "datetime" && !/^\d/.test(String(field.default)))
        ? undefined
        : field.default;
    const required = own.required ?? ((field.required && (isNew || constant !== undefined)) || undefined);
    return { ...own, ...this.#referenceOf(field, plugin, table), required, default: constant ?? own.default };
  }

  /** What is referred to is planned first. Of two new tables that refer to each other, one gets no constraint. */
  #referenceOf(
    { foreignStore, foreignTable, foreignKeyField }: FieldDefinition,
    plugin: PluginDocuments,
    own: string,
  ): Partial<ColumnDefinition> {
    const named = (wish: Wish & { name: string }): boolean =>
      [wish.name, `${wish.plugin.name}.${wish.name}`].includes(foreignStore ?? "");
    const wish =
      this.#wishes.find((other) => other.plugin === plugin && named(other)) ??
      this.#wishes.find((other) => named(other) || other.table === foreignTable);
    const name = wish?.table ?? foreignTable;
    if (name === undefined) return {};
    if (wish && !this.#planned.has(name)) this.#plan(wish);
    const table = this.#catalog.get(name);
    const keyName = table?.primaryKey[0] ?? [wish?.store.primaryKey ?? "id"].flat()[0] ?? "";
    const key = table && findColumn(table, keyName);
    const isText = key ? key.kind !== "integer" : this.#planned.get(name)?.[keyName]?.type === "string";
    const isReady = table !== undefined || name === own || this.#created.has(name);
    return {
      type: isText ? "string" : key?.type.includes("bigint") ? "bigint" : "integer",
      references: isReady && (foreignKeyField ?? keyName) === keyName ? name : undefined,
    };
  }
}

/** Returns the files written, one for each plugin that lacks something. */
export function generateMigrations(project: Project, catalog: Catalog): string[] {
  return [...new Planner(project, catalog).steps].map(([plugin, steps]) => {
    const numbers = plugin.migrations.map(({ name }) => Number.parseInt(name, 10) || 0);
    const tables = new Set(steps.map((step) => step.createTable?.name ?? step.addColumns?.table));
    const subject = [...tables]
      .slice(0, 3)
      .join("-")
      .replace(/[^\w-]+/g, "_");
    const path = join(
      plugin.folder,
      "migrations",
      `${String(Math.max(0, ...numbers) + 1).padStart(3, "0")}-${subject}.yaml`,
    );
    mkdirSync(join(plugin.folder, "migrations"), { recursive: true });
    writeFileSync(path, toYaml(steps, 4), { flag: "wx" });
    return project.reader.files.display(path);
  });
}
