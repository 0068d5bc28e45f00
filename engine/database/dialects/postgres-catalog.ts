// Introspects PostgreSQL. A table outside the search path is named `schema.table`.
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
import { raw, sql } from "../sql.ts";
import type { CatalogQuery } from "./dialect.ts";
import { doubleQuoted } from "./syntax.ts";

const INTEGER_BITS = new Map([
  ["int2", 16],
  ["int4", 32],
  ["int8", 64],
]);
const KINDS = new Map<string, ColumnKind>([
  ["numeric", "decimal"],
  ["float4", "float"],
  ["float8", "float"],
  ["bool", "boolean"],
  ["text", "text"],
  ["citext", "text"],
  ["varchar", "text"],
  ["bpchar", "text"],
  ["uuid", "uuid"],
  ["date", "date"],
  ["time", "time"],
  ["timestamp", "datetime"],
  ["timestamptz", "instant"],
  ["json", "json"],
  ["jsonb", "json"],
  ["bytea", "binary"],
]);

/** Tables, views and their kin, less the system's, an extension's and the partitions of another. */
const RELATIONS = raw(`
  SELECT c.oid, n.nspname AS space, c.relname AS name, c.relkind IN ('v', 'm') AS "isView",
    pg_table_is_visible(c.oid) AS visible,
    CASE WHEN NOT (has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT'))
      THEN 'this user may not read it' WHEN NOT c.relispopulated THEN 'it has not been refreshed yet' END AS unreadable
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition AND n.nspname !~ '^(pg_|information_schema$)'
    AND NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e')`);

interface RelationRow {
  oid: string;
  space: string;
  name: string;
  isView: boolean;
  visible: boolean;
  unreadable: string | null;
}

interface ColumnRow {
  owner: string;
  number: number;
  name: string;
  /** The type, or the one that a domain is made of. */
  base: string;
  type: string;
  required: boolean;
  fallback: string | null;
  identity: string;
  generated: string;
  options: string | null;
}

interface KeyRow {
  owner: string;
  name: string;
  kind: "primary" | "unique" | "foreign";
  members: string;
  target: string;
  references: string;
}

function typeOf({ base, type, options }: ColumnRow): ColumnType {
  const [first, second] = (/\((.*)\)/.exec(type)?.[1]?.split(",") ?? []).map(Number);
  const bits = INTEGER_BITS.get(base);
  const kind = KINDS.get(base) ?? "other";
  if (options) return { kind: "enum", options: JSON.parse(options) };
  if (bits) return { kind: "integer", range: integerRange(bits) };
  if (kind === "decimal") return { kind, precision: first, scale: second && Math.max(second, 0) };
  return kind === "text" ? { kind, length: first } : { kind, scale: first };
}

const columnOf = (row: ColumnRow): Column => ({
  ...typeOf(row),
  name: row.name,
  sql: doubleQuoted(row.name),
  type: row.type.toLowerCase(),
  nullable: !row.required,
  hasDefault: row.identity !== "" || (row.fallback !== null && !row.fallback.startsWith("NULL::")),
  defaultValue: constantOf(row.fallback?.replace(/::[\w ."]+(\[\])?$/, "") ?? null),
  autoIncrement: row.identity !== "" || (row.fallback?.startsWith("nextval(") ?? false),
  generated: row.generated !== "" || row.identity === "a",
});

export async function readPostgresCatalog(query: CatalogQuery): Promise<Catalog> {
  const relations = await query<RelationRow>(sql`${RELATIONS} ORDER BY c.relname`);
  const columns = await query<ColumnRow>(sql`
    SELECT a.attrelid AS owner, a.attnum AS number, a.attname AS name, b.typname AS base,
      format_type(b.oid, CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE a.atttypmod END) AS type,
      a.attnotnull OR t.typnotnull AS required, COALESCE(pg_get_expr(d.adbin, d.adrelid), t.typdefault) AS fallback,
      a.attidentity AS identity, a.attgenerated AS generated,
      (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = b.oid) AS options
    FROM pg_attribute a JOIN (${RELATIONS}) r ON r.oid = a.attrelid
      JOIN pg_type t ON t.oid = a.atttypid JOIN pg_type b ON b.oid = COALESCE(NULLIF(t.typbasetype, 0), t.oid)
      LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
    WHERE a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`);
  const keys = await query<KeyRow>(sql`
    SELECT conrelid AS owner, conname AS name, CASE contype WHEN 'p' THEN 'primary' ELSE 'foreign' END AS kind,
      array_to_string(conkey, ' ') AS members, confrelid AS target, array_to_string(confkey, ' ') AS "references"
    FROM pg_constraint WHERE contype IN ('p', 'f')
    UNION ALL SELECT i.indrelid, c.relname, 'unique', i.indkey::text, 0, ''
    FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid WHERE i.indisunique`);

  const names = new Map(relations.map(({ oid, space, name, visible }) => [oid, visible ? name : `${space}.${name}`]));
  const columnsOf = groupBy(columns, (row) => row.owner);
  const keysOf = groupBy(keys, (row) => row.owner);
  const namesIn = (owner: string, numbers: string): string[] =>
    numbers
      .split(" ")
      .flatMap((number) => columnsOf.get(owner)?.find((row) => row.number === Number(number))?.name ?? []);

  const tables = relations.map(({ oid, space, name, isView, unreadable }): Table => {
    const own = columnsOf.get(oid) ?? [];
    const constraints = (kind: KeyRow["kind"]) =>
      (keysOf.get(oid) ?? [])
        .filter((row) => row.kind === kind)
        .map((row) => ({ ...row, columns: namesIn(oid, row.members) }));
    return {
      name: names.get(oid) ?? name,
      sql: sql`${doubleQuoted(space)}.${doubleQuoted(name)}`,
      isView,
      columns: own.map(columnOf),
      primaryKey: constraints("primary")[0]?.columns ?? [],
      uniques: constraints("unique"),
      foreignKeys: constraints("foreign").flatMap((key) => {
        const table = names.get(key.target);
        return table ? [{ ...key, table, references: namesIn(key.target, key.references) }] : [];
      }),
      unreadable: unreadable ?? (own.length === 0 ? "it has no columns" : undefined),
    };
  });
  return new Map(tables.map((table) => [table.name, table]));
}
