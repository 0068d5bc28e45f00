// What a query reads a store's rows from: its table, or the rows that its handler returns.
import type { Caller } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { ValueError } from "../database/errors.ts";
import type { Sql } from "../database/sql.ts";
import { parseValue } from "../database/values.ts";
import type { Store } from "./model.ts";

export async function loadSource(store: Store, caller: Caller): Promise<Sql> {
  if (!store.source) return store.table.sql;
  const given = await store.source(caller);
  if (!Array.isArray(given) || !given.every(isObject))
    throw new Error(`the source of ${store.id} must return a list of objects`);
  const { columns } = store.table;
  const rows = given.map((row, index) =>
    columns.map((column) => {
      try {
        return parseValue(Object.hasOwn(row, column.name) ? (row[column.name] ?? null) : null, column);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        throw new Error(`the source of ${store.id}, row ${index + 1}, ${column.name}: ${error.text}`);
      }
    }),
  );
  return store.database.dialect.rowsAsTable(columns, rows);
}
