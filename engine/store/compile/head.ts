// The first pass over a store: its tables and its key, which other stores need before their own fields can compile.
import { type Column, findColumn, type Table } from "../../database/catalog.ts";
import { columnRef } from "../../database/conditions.ts";
import { EMPTY, type Sql } from "../../database/sql.ts";
import type { Located } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { FieldDefinition, StoreDefinition } from "../../definitions/types.ts";
import { noSuchColumn } from "../joins.ts";
import type { StoreHead } from "../model.ts";
import { captionOf } from "../naming.ts";
import { compileSql } from "./conditions.ts";
import { imagineColumn, typeOf, usesOwnColumn } from "./homes.ts";
import { compileJoins } from "./joins.ts";
import type { Linker } from "./linker.ts";

/** A store whose rows come from a handler has the columns that its fields and its key name. */
function imaginedTable(id: string, { value, place }: Located<StoreDefinition>, linker: Linker): Table {
  for (const key of ["table", "routers", "groupBy"] as const) {
    if (value[key] !== undefined) linker.problems.error(place.at(key).key, `keep one of ${quote(key)} and "source"`);
  }
  if (!value.fields) linker.problems.error(place.at("source").key, 'a store with a source needs "fields"');
  const primaryKey = [value.primaryKey ?? []].flat();
  const fields = (value.fields ?? []).filter(usesOwnColumn);
  const keyOnly = primaryKey.filter((name) => !fields.some((field) => field.name === name)).map((name) => ({ name }));
  const columns = [...keyOnly, ...fields].map((field: FieldDefinition) =>
    imagineColumn(field.column ?? field.name, typeOf(field).kind, linker),
  );
  return { name: id, sql: EMPTY, isView: false, columns, primaryKey, foreignKeys: [], uniques: [] };
}

function compileGroups({ value, place }: Located<StoreDefinition>, table: Table, alias: Sql, linker: Linker) {
  const columnOf = (term: string): Column | undefined =>
    table.columns.find(({ name }) => [name, `${table.name}.${name}`].includes(term.trim()));
  return place
    .at("groupBy")
    .items(value.groupBy)
    .flatMap((term): StoreHead["groups"] => {
      const columns = term.value.split(",").map(columnOf);
      return columns.every((column) => column !== undefined)
        ? columns.map((column) => columnRef(column, alias))
        : [{ sql: compileSql(term, linker), column: undefined }];
    });
}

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

  const alias = linker.dialect.quote(source ? "festi_rows" : table.name);
  const joins = source ? [] : compileJoins(document, table, linker);
  const groups = source ? [] : compileGroups(document, table, alias, linker);
  const listed = new Map((value.fields ?? []).flatMap((field) => [[field.name, field] as const]));
  function columnNamed(wanted: string): Column | undefined {
    const { column = wanted, store = table?.name } = listed.get(wanted) ?? {};
    return table && store === table.name ? findColumn(table, column) : undefined;
  }
  const groupKey = groups.every(({ column }) => column) ? groups.map(({ column }) => column?.name ?? "") : [];
  const keyColumns = place
    .at("primaryKey")
    .items(value.primaryKey ?? (groups.length > 0 ? groupKey : table.primaryKey))
    .flatMap((part) => {
      const column = value.primaryKey ? columnNamed(part.value) : findColumn(table, part.value);
      if (!column) linker.problems.error(part.place, noSuchColumn(table, part.value));
      return column ?? [];
    });
  const caption = value.caption ?? captionOf(name);
  return { id, plugin, name, caption, definition: value, table, alias, keyColumns, source, joins, groups, columnNamed };
}
