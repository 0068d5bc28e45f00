// Names and FROM clauses across a store's table and those that its routers join.
import { type Column, findColumn } from "../database/catalog.ts";
import { type ColumnRef, columnRef } from "../database/conditions.ts";
import { EMPTY, join, type Sql, sql } from "../database/sql.ts";
import { quote, suggest } from "../definitions/suggest.ts";
import type { Join, StoreHead } from "./model.ts";

export interface Located extends ColumnRef {
  readonly join: Join | undefined;
}

export const fromOf = ({ alias, joins, table }: StoreHead, source: Sql = table.sql): Sql =>
  joins.reduce((from, { clause }) => sql`${from} ${clause}`, sql`${source} AS ${alias}`);

export const groupClause = ({ groups }: StoreHead): Sql =>
  groups.length > 0 ? sql`GROUP BY ${join(groups.map((term) => term.sql))}` : EMPTY;

const inJoin = (join: Join, column: Column): Located => ({ ...columnRef(column, join.alias), join });

/** By a field's name, a column's, or `table.column`. `alias` replaces the store's own. */
export function locate(store: StoreHead, name: string, alias = store.alias): Located | undefined {
  const prefix = `${store.table.name}.`;
  const own =
    store.columnNamed(name) ?? (name.startsWith(prefix) && findColumn(store.table, name.slice(prefix.length)));
  if (own) return { ...columnRef(own, alias), join: undefined };
  const field = store.definition.fields?.find((other) => other?.name === name && other.store !== undefined);
  const qualified = field ? `${field.store}.${field.column ?? name}` : name;
  for (const join of store.joins) {
    const column = join.table?.columns.find((other) => `${join.name}.${other.name}` === qualified);
    if (column) return inJoin(join, column);
  }
  return undefined;
}

/** What `locate` would find, for a suggestion. */
export const columnNames = ({ table, joins }: StoreHead): string[] => [
  ...table.columns.map(({ name }) => name),
  ...joins.flatMap((join) => join.table?.columns.map(({ name }) => `${join.name}.${name}`) ?? []),
];

export function noSuchColumn(table: { name: string; columns: readonly Column[] }, name: string): string {
  const names = table.columns.map((column) => column.name);
  return `table ${quote(table.name)} has no column ${quote(name)}${suggest(name, names)}`;
}
