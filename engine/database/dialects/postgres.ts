// The PostgreSQL dialect.
import type { Column, ColumnKind } from "../catalog.ts";
import type { Failure, FailureReason } from "../errors.ts";
import { join, raw, type Sql, sql } from "../sql.ts";
import type { Value } from "../values.ts";
import type { Dialect } from "./dialect.ts";
import { readPostgresCatalog } from "./postgres-catalog.ts";
import { createPostgresDriver } from "./postgres-driver.ts";
import { caseVariants, doubleQuoted, isAscii, likePattern } from "./syntax.ts";

/** By SQLSTATE, or by Node's code where the socket failed. */
const REASONS: readonly (readonly [RegExp, FailureReason])[] = [
  [/^23505$/, "unique"],
  [/^(23503|23001)$/, "foreignKey"],
  [/^23502$/, "notNull"],
  [/^(23514|23P01|P0001)$/, "check"],
  [/^(22|54000)/, "value"],
  [/^(40001|40P01|55P03)$/, "contention"],
  [/^57014$/, "timeout"],
  // 25006 comes from a server that has become a standby.
  [/^(08|25006|53|57P|58|E[A-Z]+$)/, "unavailable"],
];

function classify(error: Error): Failure {
  const { code = "", constraint, column } = error as Error & Partial<Record<"code" | "constraint" | "column", string>>;
  const lost = /Connection terminated|not queryable/.test(error.message);
  const reason = lost ? "unavailable" : (REASONS.find(([pattern]) => pattern.test(code))?.[1] ?? "other");
  return { reason, constraint, columns: column ? [column] : undefined };
}

function bind({ kind, range }: Column, value: Value): Sql {
  if (kind === "binary" && typeof value === "string") return sql`${Buffer.from(value, "hex")}`;
  if (!range || value === null || !/^-?\d+$/.test(String(value))) return sql`${value}`;
  // A bare parameter takes the column's type, and a number beyond that would be an error instead of no match.
  return BigInt(value) < range[0] || BigInt(value) > range[1] ? sql`CAST(${value} AS numeric)` : sql`${value}`;
}

const asText = (expression: Sql): Sql => sql`CAST(${expression} AS text) COLLATE "default"`;

/** ILIKE follows the database's locale, which in `C` knows no letter beyond ASCII. */
const anyCasePattern = (term: string): string =>
  caseVariants(term)
    .map((variants) => `(?:${variants.map((letter) => letter.replace(/[!-/:-@[-`{-~]/, "\\$&")).join("|")})`)
    .join("");

/** Any number will do that other users of advisory locks are unlikely to take: "festi" in ASCII. */
const LOCK_KEY = raw(String(0x6665737469));
const JSON_TYPES: Partial<Record<ColumnKind, string>> = { boolean: "boolean", float: "float8", decimal: "numeric" };

export const postgres: Dialect = {
  name: "postgres",
  flexibleTypes: false,
  roundsJson: false,
  nullsFirst: false,
  reportsInsertId: false,
  undoesSchemaChanges: true,
  begin: "BEGIN",
  forUpdate: raw("FOR UPDATE"),
  defaultRow: raw("DEFAULT VALUES"),
  opaque: /[Ee]'(?:[^'\\]|\\[\s\S])*'|'[^']*'|"[^"]*"|(?<tag>\$\w*\$)[\s\S]*?\k<tag>|--.*|\/\*[\s\S]*?\*\//,
  columnTypes: { datetime: "TIMESTAMP(0)", text: "TEXT", binary: "BYTEA" },

  createDriver: createPostgresDriver,
  readCatalog: readPostgresCatalog,
  classify,
  async withSchemaLock(execute, work) {
    await execute(raw("SET LOCAL statement_timeout = 0"));
    await execute(sql`SELECT pg_advisory_xact_lock(${LOCK_KEY})`);
    return work();
  },
  resetCounters: (table) =>
    table.columns
      .filter((column) => column.autoIncrement)
      .map(
        (column) => sql`
          SELECT setval(counter, GREATEST(nextval(counter), (SELECT MAX(${column.sql}) + 1 FROM ${table.sql})), false)
          FROM pg_get_serial_sequence(${table.sql.text}, ${column.name}) AS counter`,
      ),

  quote: doubleQuoted,
  bind,
  // json, xml, point and others have no order, and some not even equality.
  comparable: (ref) => (ref.column.kind === "json" || ref.column.kind === "other" ? asText(ref.sql) : ref.sql),
  asText,
  asHex: (expression) => sql`encode(${expression}, 'hex')`,
  contains: (expression, term) =>
    isAscii(term)
      ? sql`${asText(expression)} ILIKE ${likePattern(term)} ESCAPE '!'`
      : sql`${asText(expression)} ~ ${anyCasePattern(term)}`,
  byteLength: (expression) => sql`octet_length(${expression})`,
  joinWords: (parts, separator) => sql`concat_ws(${separator}, ${join(parts)})`,
  rowsAsTable(columns, rows) {
    const list = columns.map(
      ({ kind, sql: name }, index) =>
        sql`CAST(${raw(`value ->> ${index} AS ${JSON_TYPES[kind] ?? "text"}`)}) AS ${name}`,
    );
    return sql`(SELECT ${join(list)} FROM json_array_elements(CAST(${JSON.stringify(rows)} AS json)))`;
  },
};
