// The first pass over a store: its table and its key, which other stores need before their own fields can compile.
import { type Column, findColumn, type Table } from "../../database/catalog.ts";
import { EMPTY } from "../../database/sql.ts";
import type { Located } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { FieldDefinition, StoreDefinition } from "../../definitions/types.ts";
import { FIELD_TYPES, impliedType } from "../fields/index.ts";
import type { StoreHead } from "../model.ts";
import type { Linker } from "./linker.ts";

/** A store whose rows come from a handler has the columns that its fields and its key name. */
function imaginedTable(id: string, { value, place }: Located<StoreDefinition>, linker: Linker): Table {
  if (value.table !== undefined) linker.problems.error(place.at("table").key, 'keep one of "table" and "source"');
  if (!value.fields) linker.problems.error(place.at("source").key, 'a store with a source needs "fields"');
  const primaryKey = [value.primaryKey ?? []].flat();
  const fields = (value.fields ?? []).filter(Boolean);
  const keyOnly = primaryKey.filter((name) => !fields.some((field) => field.name === name)).map((name) => ({ name }));
  const columns = [...keyOnly, ...fields].map((field: FieldDefinition): Column => {
    const name = field.column ?? field.name;
    const { kind } = FIELD_TYPES[impliedType(field) ?? "text"];
    const plain = {
      nullable: true,
      hasDefault: false,
      defaultValue: undefined,
      autoIncrement: false,
      generated: false,
    };
    return { ...plain, name, kind, type: kind, sql: linker.dialect.quote(name) };
  });
  return { name: id, sql: EMPTY, isView: false, columns, primaryKey, foreignKeys: [], uniques: [] };
}

export const noSuchColumn = (table: Table, name: string): string =>
  `table ${quote(table.name)} has no column ${quote(name)}${suggest(
    name,
    table.columns.map((column) => column.name),
  )}`;

export function compileHead(
  plugin: string,
  name: string,
  document: Located<StoreDefinition>,
  linker: Linker,
): StoreHead | undefined {
  const { value, place } = document;
  const id = `${plugin}.${name}`;
  const source = value.source === undefined ? undefined : linker.handler(value.source, place.at("source"));
  if (value.source !== undefined && !source) return undefined;
  const table = source ? imaginedTable(id, document, linker) : linker.table(value.table ?? name, place.at("table"));
  if (!table) return undefined;

  const renamed = new Map(
    (value.fields ?? []).flatMap((field) => (field.column ? [[field.name, field.column] as const] : [])),
  );
  const columnNamed = (wanted: string): Column | undefined => findColumn(table, renamed.get(wanted) ?? wanted);
  const keyColumns = place
    .at("primaryKey")
    .items(value.primaryKey ?? table.primaryKey)
    .flatMap((part) => {
      const column = value.primaryKey ? columnNamed(part.value) : findColumn(table, part.value);
      if (!column) linker.problems.error(part.place, noSuchColumn(table, part.value));
      return column ?? [];
    });
  const alias = linker.dialect.quote(source ? "festi_rows" : table.name);
  return { id, plugin, name, table, alias, keyColumns, source, columnNamed };
}
