// Introspects MySQL and MariaDB through information_schema.
import {
  type Catalog,
  type Column,
  type ColumnKind,
  type ColumnType,
  constantOf,
  integerRange,
  type Table,
} from "../catalog.ts";
import { groupBy } from "../group-by.ts";
import { raw, type Sql, sql } from "../sql.ts";
import type { CatalogQuery } from "./dialect.ts";

export const backticked = (name: string): Sql => raw(`\`${name.replaceAll("`", "``")}\``);

const INTEGER_BITS: Readonly<Record<string, number>> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64 };
const KINDS: readonly (readonly [RegExp, ColumnKind])[] = [
  [/^(float|double)$/, "float"],
  [/^year$/, "integer"],
  [/^date$/, "date"],
  [/^time$/, "time"],
  [/^datetime$/, "datetime"],
  [/^timestamp$/, "instant"],
  [/^json$/, "json"],
  [/^uuid$/, "uuid"],
  [/text$/, "text"],
  [/blob|binary|geom|point|linestring|polygon|vector/, "binary"],
];

interface ColumnRow {
  owner: string;
  name: string;
  base: string;
  type: string;
  nullable: string;
  fallback: string | null;
  extra: string;
}

interface KeyRow {
  owner: string;
  name: string;
  member: string;
  /** Null in a primary or unique key. */
  target: string | null;
  reference: string;
}

const unescaped = (text: string): string =>
  text.replace(/\\(.)/g, (_, next) => ({ n: "\n", r: "\r" })[next as "n"] ?? next);

function typeOf({ base, type }: ColumnRow): ColumnType {
  const [first = 0, second = 0] = (type.match(/\d+/g) ?? []).map(Number);
  const bits = INTEGER_BITS[base];
  if (/^(tinyint|bit)\(1\)/.test(type)) return { kind: "boolean" };
  if (bits) return { kind: "integer", range: integerRange(bits, type.includes("unsigned")) };
  if (base === "bit") return { kind: "integer", range: integerRange(first, true) };
  if (base === "decimal") return { kind: "decimal", precision: first, scale: second };
  if (base === "char" || base === "varchar") return { kind: "text", length: first };
  if (base === "enum") {
    return {
      kind: "enum",
      options: (type.match(/'(?:[^']|'')*'/g) ?? []).map((text) => unescaped(constantOf(text) ?? "")),
    };
  }
  const kind = KINDS.find(([pattern]) => pattern.test(base))?.[1] ?? "other";
  return base.includes("time") ? { kind, scale: first } : { kind };
}

/** MariaDB reports a default as an SQL expression; MySQL reports a constant bare and flags an expression. */
function defaultOf({ fallback, extra }: ColumnRow, isMariaDb: boolean): string | undefined {
  const bits = /^b'([01]+)'$/.exec(fallback ?? "")?.[1];
  if (bits) return BigInt(`0b${bits}`).toString();
  if (!isMariaDb) return extra.includes("DEFAULT_GENERATED") ? undefined : (fallback ?? undefined);
  const constant = constantOf(fallback);
  return constant && unescaped(constant);
}

function columnOf(row: ColumnRow, isKey: boolean, isMariaDb: boolean): Column {
  const autoIncrement = row.extra.includes("auto_increment");
  // MySQL has no RETURNING, so a key that it made up itself could not be read back.
  const hasDefault = row.fallback !== null && (isMariaDb ? row.fallback !== "NULL" : !isKey);
  return {
    ...typeOf(row),
    name: row.name,
    sql: backticked(row.name),
    type: row.type.toLowerCase(),
    nullable: row.nullable === "YES",
    hasDefault: autoIncrement || hasDefault,
    defaultValue: defaultOf(row, isMariaDb),
    autoIncrement,
    generated: /(VIRTUAL|STORED|PERSISTENT) GENERATED/.test(row.extra),
  };
}

/** MySQL 8 declares some of information_schema's text as bytes. */
const decoded = <Row extends object>(rows: Row[]): Row[] =>
  rows.map(
    (row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, value?.toString() ?? null])) as Row,
  );

export async function readMysqlCatalog(query: CatalogQuery): Promise<Catalog> {
  const [tables, columns, keys] = await Promise.all([
    query<{ name: string; type: string; note: string; version: string }>(sql`
      SELECT TABLE_NAME AS name, TABLE_TYPE AS type, TABLE_COMMENT AS note, VERSION() AS version
      FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE() AND TABLE_TYPE <> 'SEQUENCE' ORDER BY TABLE_NAME`),
    query<ColumnRow>(sql`
      SELECT TABLE_NAME AS owner, COLUMN_NAME AS name, DATA_TYPE AS base, COLUMN_TYPE AS type,
        IS_NULLABLE AS nullable, COLUMN_DEFAULT AS fallback, EXTRA AS extra
      FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = DATABASE() ORDER BY ORDINAL_POSITION`),
    query<KeyRow>(sql`
      SELECT TABLE_NAME AS owner, CONSTRAINT_NAME AS name, COLUMN_NAME AS \`member\`,
        REFERENCED_TABLE_NAME AS target, REFERENCED_COLUMN_NAME AS reference
      FROM information_schema.KEY_COLUMN_USAGE
      WHERE TABLE_SCHEMA = DATABASE() AND (REFERENCED_TABLE_SCHEMA IS NULL OR REFERENCED_TABLE_SCHEMA = DATABASE())
      ORDER BY ORDINAL_POSITION`),
  ]);
  const columnsOf = groupBy(decoded(columns), (row) => row.owner);
  const keysOf = groupBy(decoded(keys), (row) => row.owner);

  const entries = decoded(tables).map(({ name, type, note, version }): [string, Table] => {
    const own = columnsOf.get(name) ?? [];
    // A system-versioned table's keys also hold a hidden column.
    const members = (keysOf.get(name) ?? []).filter((row) => own.some((column) => column.name === row.member));
    const constraints = [...groupBy(members, (row) => `${row.name}\0${row.target}`).values()].map((rows) => ({
      name: rows[0].name,
      columns: rows.map((row) => row.member),
      table: rows[0].target ?? "",
      references: rows.map((row) => row.reference),
    }));
    const primaryKey = constraints.find((constraint) => constraint.name === "PRIMARY")?.columns ?? [];
    const table: Table = {
      name,
      sql: backticked(name),
      isView: type.includes("VIEW"),
      columns: own.map((row) => columnOf(row, primaryKey.includes(row.name), version.includes("MariaDB"))),
      primaryKey,
      foreignKeys: constraints.filter((constraint) => constraint.table !== ""),
      uniques: constraints.filter((constraint) => constraint.table === ""),
      unreadable: own.length === 0 ? note || "it has no columns that this user may read" : undefined,
    };
    return [name, table];
  });
  return new Map(entries);
}
