// Finds where each field's value lives: in a column of the store's table or a joined one, in SQL, or nowhere.
import { type Column, type ColumnKind, findColumn } from "../../database/catalog.ts";
import { columnRef } from "../../database/conditions.ts";
import { type Sql, sql } from "../../database/sql.ts";
import type { Located } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import { compositeOf } from "../fields/composite.ts";
import type { FieldType } from "../fields/field-type.ts";
import { FIELD_TYPES, impliedType } from "../fields/index.ts";
import { fromOf, groupClause, noSuchColumn } from "../joins.ts";
import type { Join, StoreHead } from "../model.ts";
import { compileSql } from "./conditions.ts";
import type { Linker } from "./linker.ts";

export interface Home {
  readonly column: Column;
  /** What reads the value. Undefined where no query does. */
  readonly sql: Sql | undefined;
  readonly slot: string | undefined;
  readonly join?: Join;
  /** The columns that a computed value gives away. */
  readonly parts?: readonly Column[];
}

export function imagineColumn(name: string, kind: ColumnKind, { dialect }: Linker, generated = false): Column {
  const plain = { nullable: true, hasDefault: false, defaultValue: undefined, autoIncrement: false };
  return { ...plain, name, kind, type: kind, generated, sql: dialect.quote(name) };
}

export const typeOf = (definition: FieldDefinition): FieldType => FIELD_TYPES[impliedType(definition) ?? "text"];

export const inOwnTable = (column: Column, store: StoreHead): Home => ({
  column,
  sql: columnRef(column, store.alias).sql,
  slot: column.name,
});

export const nowhere = (definition: FieldDefinition, linker: Linker): Home => ({
  column: imagineColumn(definition.name, typeOf(definition).kind, linker),
  sql: undefined,
  slot: undefined,
});

/** Whether a field's name is that of a column of the store's own table. */
export const usesOwnColumn = (definition: FieldDefinition): boolean =>
  !definition.isCustom && definition.expression === undefined && typeOf(definition).newColumn !== undefined;

async function inSql(field: Located<FieldDefinition>, key: "expression" | "query", store: StoreHead, linker: Linker) {
  const { value: definition } = field;
  const place = field.place.at(key);
  if (store.source) return void linker.problems.error(place, "a store with a source has no SQL; let it give the value");
  const expression = sql`(${compileSql({ value: definition[key] ?? "", place }, linker)})`;
  const result = await linker.probe.run(
    sql`SELECT ${expression} FROM ${fromOf(store)} WHERE 1 = 0 ${groupClause(store)}`,
    place,
  );
  if (result?.rows.length) linker.problems.error(place, 'this sums up many rows; add "groupBy" to the store');
  // Where the database does not say, even a field that shows text may be given a number.
  const assumed = typeOf(definition).kind;
  const kind = result?.kindAt?.(0) ?? (assumed === "text" ? "other" : assumed);
  return { column: imagineColumn(definition.name, kind, linker, true), sql: expression, slot: undefined };
}

function inJoinedTable({ value: definition, place }: Located<FieldDefinition>, store: StoreHead, linker: Linker) {
  const { name, column: columnName = name, store: joined = "" } = definition;
  const join = store.joins.find((other) => other.name === joined);
  const names = store.joins.map((other) => other.name);
  if (!join)
    return void linker.problems.error(place.at("store"), `no router joins ${quote(joined)}${suggest(joined, names)}`);
  if (!join.table) return join.handler && { ...nowhere(definition, linker), join };
  const column = findColumn(join.table, columnName);
  if (!column) return void linker.problems.error(place.at("name"), noSuchColumn(join.table, columnName));
  return { column, sql: columnRef(column, join.alias).sql, slot: `${join.name}.${column.name}`, join };
}

/** Undefined, having reported why, where there is no such place. */
export async function findHome(
  field: Located<FieldDefinition>,
  store: StoreHead,
  linker: Linker,
): Promise<Home | undefined> {
  const { value: definition, place } = field;
  const { name, column: columnName = name } = definition;
  const type = typeOf(definition);
  const said = [
    ...(type.newColumn ? [] : [`type: ${impliedType(definition)}`]),
    ...(["expression", "isCustom"] as const).filter((key) => definition[key]),
    ...(["column", "store"] as const).filter((key) => definition[key]).slice(0, 1),
  ];
  if (said.length > 1)
    return void linker.problems.error(place, `${said.map(quote).join(" and ")} each say where the value is; keep one`);

  if (definition.expression !== undefined) return inSql(field, "expression", store, linker);
  if (definition.query !== undefined && !type.newColumn) return inSql(field, "query", store, linker);
  if (type === FIELD_TYPES.composite) {
    const composite = compositeOf(field, store, linker);
    return { ...composite, column: imagineColumn(name, "text", linker, true), slot: undefined };
  }
  if (!usesOwnColumn(definition)) return nowhere(definition, linker);
  if (definition.store !== undefined && definition.store !== store.table.name)
    return inJoinedTable(field, store, linker);
  const column = findColumn(store.table, columnName);
  if (column) return inOwnTable(column, store);
  if (type === FIELD_TYPES.handler && definition.column === undefined) return nowhere(definition, linker);
  return void linker.problems.error(
    place.at(definition.column ? "column" : "name"),
    noSuchColumn(store.table, columnName),
  );
}
