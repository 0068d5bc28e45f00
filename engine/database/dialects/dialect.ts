// What each database must supply. Only this folder knows which one is in use.
import type { Options } from "sequelize";
import type { Catalog, Column, ColumnKind, Table } from "../catalog.ts";
import type { Failure } from "../errors.ts";
import type { Sql } from "../sql.ts";
import type { Address, DialectName } from "../url.ts";
import type { Value } from "../values.ts";

/** Integers arrive as numbers while exact and as text beyond; decimals, dates and JSON as text; bytes as bytes. */
export interface Result {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
  readonly affected: number;
  readonly insertId?: number | string;
  /** What the database says that a column of the result holds, where it says. */
  kindAt?(index: number): ColumnKind;
}

export interface Connection {
  /** This connection as Sequelize needs it. */
  readonly native: unknown;
  run(statement: Sql): Promise<Result>;
  script(text: string): Promise<void>;
  /** Whether the database has ended the transaction by itself, where the driver can tell. */
  hasLeftTransaction?(): boolean;
  /** One that is broken is closed instead of being lent again. */
  release(isBroken?: boolean): void;
}

export interface Driver {
  /** What Sequelize needs to change the schema on a connection that it is lent. */
  readonly sequelizeOptions: Options;
  acquire(use: "read" | "write" | "replica"): Promise<Connection>;
  load(): Readonly<Record<"busy" | "idle" | "waiting", number>>;
  close(): Promise<void>;
}

export type CatalogQuery = <Row>(statement: Sql) => Promise<Row[]>;

export interface Dialect {
  readonly name: DialectName;
  /** Any column may hold a value of any type, and decimals are kept as floats. */
  readonly flexibleTypes: boolean;
  /** A JSON column keeps each number as a 64-bit integer or a double. */
  readonly roundsJson: boolean;
  /** NULL sorts before every value. */
  readonly nullsFirst: boolean;
  /** An insert reports the key that counted up, with no need of RETURNING. */
  readonly reportsInsertId: boolean;
  /** A rollback also undoes CREATE, ALTER and DROP. */
  readonly undoesSchemaChanges: boolean;
  readonly begin: string;
  /** Ends a SELECT whose rows this transaction is about to change. */
  readonly forUpdate: Sql;
  /** The body of an INSERT that gives no values. */
  readonly defaultRow: Sql;
  /** Matches a string, a quoted name or a comment. Any groups in it are named. */
  readonly opaque: RegExp;
  /** The column types of migrations that each database spells in its own way. */
  readonly columnTypes: Readonly<Record<"datetime" | "text" | "binary", string>>;

  createDriver(address: Address, create: boolean): Driver;
  readCatalog(query: CatalogQuery): Promise<Catalog>;
  classify(error: Error): Failure;
  /** Statements under the lock may take as long as they need. */
  withSchemaLock<T>(execute: (statement: Sql) => Promise<Result>, work: () => Promise<T>): Promise<T>;
  /** Statements that move the table's counters past keys that were given by hand. */
  resetCounters(table: Table): Sql[];

  quote(name: string): Sql;
  /** A parameter that gives `value` to this column with every digit. */
  bind(column: Column, value: Value): Sql;
  /** The column in a form that can be compared and sorted. */
  comparable(ref: { readonly column: Column; readonly sql: Sql }): Sql;
  asText(expression: Sql): Sql;
  /** Bytes as text, the way callers see them. */
  asHex(expression: Sql): Sql;
  /** Whether the expression's text holds `term`, whatever the case of either. */
  contains(expression: Sql, term: string): Sql;
  byteLength(expression: Sql): Sql;
  /** The parts' text with the separator between each two; NULL parts are left out. */
  joinWords(parts: readonly Sql[], separator: Sql): Sql;
  /** A subquery of these rows, so that data from elsewhere is filtered and sorted by the same SQL as a table. */
  rowsAsTable(columns: readonly Column[], rows: readonly (readonly Value[])[]): Sql;
}
