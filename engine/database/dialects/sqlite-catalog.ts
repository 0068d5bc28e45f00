// Introspects SQLite, where a column's type is free text and names match whatever their case.
import {
  type Catalog,
  type Column,
  type ColumnKind,
  type ColumnType,
  constantOf,
  type ForeignKey,
  integerRange,
  type Table,
} from "../catalog.ts";
import { groupBy } from "../group-by.ts";
import { sql } from "../sql.ts";
import type { CatalogQuery } from "./dialect.ts";
import { doubleQuoted } from "./syntax.ts";

/** The first match wins, much as in SQLite's own rules of affinity. */
const KINDS: readonly (readonly [RegExp, ColumnKind])[] = [
  [/^(bool|bit$|tinyint\s*\(1\))/, "boolean"],
  [/^(datetime|timestamp|smalldatetime)/, "datetime"],
  [/^date$/, "date"],
  [/^time\b/, "time"],
  [/^(point|interval)/, "other"],
  [/int|serial/, "integer"],
  [/char|clob|text|string|uuid|guid/, "text"],
  [/json/, "json"],
  [/blob|binary|bytea|image/, "binary"],
  [/real|floa|doub/, "float"],
  [/^(num|dec|money)/, "decimal"],
];

interface ColumnRow {
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  /** 1 for a virtual table's hidden column, 2 and 3 for generated ones. */
  hidden: number;
}

function typeOf(declared: string): ColumnType {
  const kind = KINDS.find(([pattern]) => pattern.test(declared))?.[1] ?? "other";
  const [first, second] = (declared.match(/\d+/g) ?? []).map(Number);
  if (kind === "integer") return { kind, range: integerRange(64) };
  if (kind === "decimal" && first) return { kind, precision: first, scale: second ?? 0 };
  return kind === "text" && first && declared.includes("(") ? { kind, length: first } : { kind };
}

function columnOf(row: ColumnRow, isRowId: boolean): Column {
  const type = row.type.toLowerCase();
  return {
    ...typeOf(type),
    name: row.name,
    sql: doubleQuoted(row.name),
    type,
    nullable: !row.notnull && !isRowId,
    hasDefault: isRowId || (row.dflt_value !== null && row.dflt_value.toUpperCase() !== "NULL"),
    defaultValue: constantOf(row.dflt_value),
    autoIncrement: isRowId,
    generated: row.hidden > 1,
  };
}

async function readTable(query: CatalogQuery, name: string, isView: boolean): Promise<Table> {
  const columns = await query<ColumnRow>(sql`SELECT * FROM pragma_table_xinfo(${name}) WHERE hidden <> 1`);
  const indexed = await query<{ index: string; origin: string; column: string | null }>(sql`
    SELECT i.name AS "index", i.origin, c.name AS "column"
    FROM pragma_index_list(${name}) i, pragma_index_info(i.name) c WHERE i."unique" ORDER BY c.seqno`);
  const references = await query<{ id: number; table: string; from: string; to: string | null }>(
    sql`SELECT * FROM pragma_foreign_key_list(${name}) ORDER BY id, seq`,
  );
  const key = columns.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
  // A key that has no index of its own is the row id.
  const keyIsRowId = key.length === 1 && !indexed.some(({ origin }) => origin === "pk");
  return {
    name,
    sql: doubleQuoted(name),
    isView,
    columns: columns.map((row) => columnOf(row, keyIsRowId && row.pk > 0)),
    primaryKey: key.map((row) => row.name),
    uniques: [...groupBy(indexed, (row) => row.index)].map(([index, rows]) => ({
      name: index,
      columns: rows.map((row) => row.column ?? ""),
    })),
    foreignKeys: [...groupBy(references, (row) => row.id)].map(([id, rows]) => ({
      name: String(id),
      columns: rows.map((row) => row.from),
      table: rows[0].table,
      references: rows.flatMap((row) => row.to ?? []),
    })),
  };
}

const named = <Item extends { name: string }>(items: readonly Item[], name: string): Item | undefined =>
  items.find((item) => item.name === name) ?? items.find((item) => item.name.toLowerCase() === name.toLowerCase());

/** A constraint keeps the names as they were typed, may leave out the key's, and may name a table that is gone. */
function resolve(key: ForeignKey, tables: readonly Table[]): ForeignKey[] {
  const target = named(tables, key.table);
  const names = key.references.length > 0 ? key.references : (target?.primaryKey ?? []);
  const references = names.flatMap((name) => named(target?.columns ?? [], name)?.name ?? []);
  return target && references.length === key.columns.length ? [{ ...key, table: target.name, references }] : [];
}

export async function readSqliteCatalog(query: CatalogQuery): Promise<Catalog> {
  const listed = await query<{ name: string; type: string }>(sql`
    SELECT name, type FROM pragma_table_list
    WHERE schema = 'main' AND type <> 'shadow' AND name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY name`);
  const tables: Table[] = [];
  for (const { name, type } of listed) {
    const empty = { name, sql: doubleQuoted(name), isView: type === "view", columns: [], primaryKey: [] };
    const unreadable = (error: Error): Table => ({ ...empty, foreignKeys: [], uniques: [], unreadable: error.message });
    tables.push(await readTable(query, name, empty.isView).catch(unreadable));
  }
  return new Map(
    tables.map((table) => [
      table.name,
      { ...table, foreignKeys: table.foreignKeys.flatMap((key) => resolve(key, tables)) },
    ]),
  );
}
