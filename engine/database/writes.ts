// Builds and runs INSERT, UPDATE and DELETE for one table.
import type { Column, Table } from "./catalog.ts";
import type { Database } from "./database.ts";
import type { Dialect } from "./dialects/dialect.ts";
import { ValueError } from "./errors.ts";
import { parseDecimal, survivesAsBinaryJson, survivesAsFloat } from "./numbers.ts";
import { join, type Sql, sql } from "./sql.ts";
import { parseValue, readValue, type Value } from "./values.ts";

export type Assignments = ReadonlyMap<Column, Value>;

function isRounded({ flexibleTypes, roundsJson }: Dialect, column: Column, text: string): boolean {
  if (column.kind === "decimal") return flexibleTypes && !survivesAsFloat(text, column);
  if (column.kind !== "json") return false;
  if (roundsJson) return !survivesAsBinaryJson(text);
  // To SQLite a column that is declared JSON is numeric, so JSON that is one bare number is kept as a number.
  const isBareNumber = flexibleTypes && /^\s*-?\d/.test(text);
  return isBareNumber && !survivesAsFloat(parseDecimal(text, { kind: "decimal" }), { kind: "decimal" });
}

/** Like `parseValue`, and also refuses what this database would round. */
export function parseStorable(dialect: Dialect, column: Column, input: unknown): Value {
  const value = parseValue(input, column);
  if (typeof value === "string" && isRounded(dialect, column, value))
    throw new ValueError("Has more digits than this database keeps in a number (15)");
  return value;
}

/** Returns the values of `key` in the new row. */
export async function insertRow(
  database: Database,
  table: Table,
  values: Assignments,
  key: readonly Column[],
): Promise<Value[]> {
  const { dialect } = database;
  const bound = [...values].map(([column, value]) => dialect.bind(column, value));
  const names = [...values.keys()].map((column) => column.sql);
  const body = values.size > 0 ? sql`(${join(names)}) VALUES (${join(bound)})` : dialect.defaultRow;
  const insert = sql`INSERT INTO ${table.sql} ${body}`;

  const isKnown = (column: Column): boolean => column.autoIncrement || values.has(column);
  if (key.length === 0 || (dialect.reportsInsertId && key.every(isKnown))) {
    const { insertId = null } = await database.execute(insert);
    return key.map((column) => (column.autoIncrement ? insertId : (values.get(column) ?? null)));
  }
  const { rows } = await database.execute(sql`${insert} RETURNING ${join(key.map((column) => column.sql))}`);
  return key.map((column, index) => readValue(rows[0]?.[index] ?? null, column));
}

/** Returns how many rows matched. */
export async function updateRows(database: Database, table: Table, values: Assignments, where: Sql): Promise<number> {
  const settings = [...values].map(([column, value]) => sql`${column.sql} = ${database.dialect.bind(column, value)}`);
  return (await database.execute(sql`UPDATE ${table.sql} SET ${join(settings)} WHERE ${where}`)).affected;
}

export async function deleteRows(database: Database, table: Table, where: Sql): Promise<number> {
  return (await database.execute(sql`DELETE FROM ${table.sql} WHERE ${where}`)).affected;
}
