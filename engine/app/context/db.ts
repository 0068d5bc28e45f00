// `ctx.db`: the database itself. No permission, row rule, event or audit applies.

import type { Caller } from "../../core/caller.ts";
import { isObject } from "../../core/cast.ts";
import { ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { type Catalog, type Column, findColumn, type Table } from "../../database/catalog.ts";
import { columnRef } from "../../database/conditions.ts";
import { type Database, objectsOf } from "../../database/database.ts";
import { ValueError } from "../../database/errors.ts";
import { EMPTY, join, limit, Sql, selectList, sql } from "../../database/sql.ts";
import { type Statement, splitStatements } from "../../database/statements.ts";
import { readValue, type Value } from "../../database/values.ts";
import { deleteRows, insertRow, parseStorable, updateRows } from "../../database/writes.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { compileFilter } from "../../store/filter.ts";
import { noSuchColumn } from "../../store/joins.ts";
import { parseSort } from "../../store/order.ts";

export type Parameters = readonly unknown[] | Readonly<Values>;

export interface SelectOptions {
  readonly fields?: readonly string[];
  /** A column or a list of them; `-name` sorts downwards. */
  readonly sort?: string | readonly string[];
  readonly limit?: number;
  readonly offset?: number;
}

export interface Db {
  select<Row = Values>(table: string, filter?: Values, options?: SelectOptions): Promise<Row[]>;
  /** Returns the new row's key. */
  insert(table: string, values: Values): Promise<Value | Record<string, Value>>;
  /** Returns how many rows matched. `{}` matches all. */
  update(table: string, values: Values, filter: Values): Promise<number>;
  delete(table: string, filter: Values): Promise<number>;
  /** One statement, with a list for its `?` or an object for its `:name`. Returns its rows. */
  query<Row = Values>(sql: string, parameters?: Parameters): Promise<Row[]>;
  /** Like `query`, and returns how many rows the statement changed. */
  execute(sql: string, parameters?: Parameters): Promise<number>;
  /** All or nothing. Whatever `work` calls, stores included, takes part. */
  transaction<T>(work: () => Promise<T>): Promise<T>;
}

export const onlyReads = ({ bare }: Statement): boolean =>
  /^[\s(]*(SELECT|WITH|VALUES|SHOW|EXPLAIN)\b/i.test(bare) &&
  !/(?<!FOR\s+)\b(INSERT|UPDATE|DELETE|MERGE|INTO)\b(?!\s*\()/i.test(bare);

export function runStatement(database: Database, statement: Statement, given: Parameters) {
  const values = statement.parameters.map((name) => {
    const value = (given as Values)[name];
    if (value === undefined)
      throw new Error(`the query has no value for ${typeof name === "string" ? `:${name}` : `? number ${name + 1}`}`);
    if (value instanceof Date)
      return value
        .toISOString()
        .replace("T", " ")
        .replace(/(\.000)?Z$/, "");
    return (isObject(value) && !(value instanceof Uint8Array)) || Array.isArray(value) ? JSON.stringify(value) : value;
  });
  const bound = new Sql(statement.text, values);
  return onlyReads(statement) ? database.query(bound) : database.execute(bound);
}

export function createDb(database: Database, catalog: Catalog, { t, limits, deadline }: Caller): Db {
  const { dialect } = database;

  async function tableNamed(name: string): Promise<Table> {
    // A handler may have made the table since the App was loaded.
    const table = catalog.get(name) ?? (await database.readCatalog()).get(name);
    deadline?.check();
    if (!table) throw new Error(`table ${quote(name)} does not exist${suggest(name, catalog.keys())}`);
    return table;
  }

  function columnNamed(table: Table, name: string): Column {
    const column = findColumn(table, name);
    if (column) return column;
    throw new Error(noSuchColumn(table, name));
  }

  function where(table: Table, filter: Values): Sql {
    if (!isObject(filter)) throw new TypeError("a filter is needed; {} means every row");
    return compileFilter(filter, {
      dialect,
      t,
      limits,
      operand: (name) => ({ ref: columnRef(columnNamed(table, name)) }),
    });
  }

  function assignments(table: Table, values: Values): Map<Column, Value> {
    const given = Object.entries(values).filter(([, input]) => input !== undefined);
    return new Map(
      given.map(([name, input]) => {
        const column = columnNamed(table, name);
        try {
          return [
            column,
            parseStorable(dialect, column, input instanceof Uint8Array ? Buffer.from(input).toString("hex") : input),
          ];
        } catch (error) {
          throw error instanceof ValueError ? new ValidationError({ [name]: t(error.message, ...error.args) }) : error;
        }
      }),
    );
  }

  function run(text: string, parameters: Parameters = {}) {
    const [statement, another] = splitStatements(text, dialect, Array.isArray(parameters));
    if (!statement || another) throw new Error("a query must be exactly one statement");
    deadline?.check();
    return runStatement(database, statement, parameters);
  }

  return {
    async select<Row>(name: string, filter: Values = {}, options: SelectOptions = {}) {
      const table = await tableNamed(name);
      const columns = options.fields?.map((field) => columnNamed(table, field)) ?? table.columns;
      const order = parseSort(options.sort ?? table.primaryKey).map(
        (term) =>
          sql`${dialect.comparable(columnRef(columnNamed(table, term.name)))} ${term.descending ? sql`DESC` : EMPTY}`,
      );
      const { rows } = await database.query(sql`
        SELECT ${selectList(columns.map((column) => column.sql))} FROM ${table.sql} WHERE ${where(table, filter)}
        ${order.length > 0 ? sql`ORDER BY ${join(order)}` : EMPTY} ${limit(options.limit ?? Number.MAX_SAFE_INTEGER, options.offset)}`);
      return rows.map(
        (row) =>
          Object.fromEntries(columns.map((column, index) => [column.name, readValue(row[index], column)])) as Row,
      );
    },
    async insert(name, values) {
      const table = await tableNamed(name);
      const key = await insertRow(
        database,
        table,
        assignments(table, values),
        table.primaryKey.map((part) => columnNamed(table, part)),
      );
      return key.length > 1
        ? Object.fromEntries(table.primaryKey.map((part, index) => [part, key[index] ?? null]))
        : (key[0] ?? null);
    },
    async update(name, values, filter) {
      const table = await tableNamed(name);
      const changes = assignments(table, values);
      return changes.size > 0 ? updateRows(database, table, changes, where(table, filter)) : 0;
    },
    async delete(name, filter) {
      const table = await tableNamed(name);
      return deleteRows(database, table, where(table, filter));
    },
    query: async <Row>(text: string, parameters?: Parameters) => objectsOf(await run(text, parameters)) as Row[],
    execute: async (text, parameters) => (await run(text, parameters)).affected,
    transaction: (work) => database.transaction(deadline ? () => deadline.race(async () => work()) : work),
  };
}
