// What introspection learns of a database, in terms that are the same for every dialect.
import type { Sql } from "./sql.ts";

/** `instant` is a datetime with a zone. `other` is carried as the database's own text for it. */
export type ColumnKind =
  | "integer"
  | "decimal"
  | "float"
  | "boolean"
  | "text"
  | "uuid"
  | "enum"
  | "date"
  | "time"
  | "datetime"
  | "instant"
  | "json"
  | "binary"
  | "other";

export interface ColumnType {
  readonly kind: ColumnKind;
  /** The most characters of a text. */
  readonly length?: number;
  readonly precision?: number;
  /** Digits after the point, of a decimal or of seconds. */
  readonly scale?: number;
  readonly range?: readonly [min: bigint, max: bigint];
  readonly options?: readonly string[];
}

export interface Column extends ColumnType {
  readonly name: string;
  /** The quoted name. */
  readonly sql: Sql;
  /** The type as the database spells it, in lower case. */
  readonly type: string;
  readonly nullable: boolean;
  /** The database fills it where an insert leaves it out. */
  readonly hasDefault: boolean;
  /** The default, where that is a constant. */
  readonly defaultValue: string | undefined;
  readonly autoIncrement: boolean;
  /** The database computes it and refuses any value. */
  readonly generated: boolean;
}

export interface Constraint {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface ForeignKey extends Constraint {
  readonly table: string;
  readonly references: readonly string[];
}

export interface Table {
  readonly name: string;
  readonly sql: Sql;
  readonly isView: boolean;
  readonly columns: readonly Column[];
  readonly primaryKey: readonly string[];
  readonly foreignKeys: readonly ForeignKey[];
  /** The primary key among them. */
  readonly uniques: readonly Constraint[];
  /** Why the database cannot read it: a view on a dropped table, say. It then has no columns. */
  readonly unreadable?: string;
}

export type Catalog = ReadonlyMap<string, Table>;

export const findColumn = (table: Table, name: string): Column | undefined =>
  table.columns.find((column) => column.name === name);

export function integerRange(bits: number, unsigned = false): readonly [bigint, bigint] {
  const size = 1n << BigInt(bits);
  return unsigned ? [0n, size - 1n] : [-size / 2n, size / 2n - 1n];
}

/** The value of a default that is a number, a boolean or a quoted string. */
export function constantOf(expression: string | null): string | undefined {
  const [, quoted, bare] = /^(?:'((?:[^']|'')*)'|(-?\d+(?:\.\d+)?|true|false))$/i.exec(expression ?? "") ?? [];
  return quoted?.replaceAll("''", "'") ?? bare?.toLowerCase();
}
