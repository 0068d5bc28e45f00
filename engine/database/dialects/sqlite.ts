// The SQLite dialect.
import type { Failure, FailureReason } from "../errors.ts";
import { EMPTY, join, raw, sql } from "../sql.ts";
import type { Dialect } from "./dialect.ts";
import { readSqliteCatalog } from "./sqlite-catalog.ts";
import { createSqliteDriver } from "./sqlite-driver.ts";
import { caseVariants, doubleQuoted, isAscii, likePattern } from "./syntax.ts";

/** The driver gives no result code for a failed statement, only SQLite's message. */
const REASONS: readonly (readonly [RegExp, FailureReason])[] = [
  [/^UNIQUE constraint failed/, "unique"],
  [/^FOREIGN KEY constraint failed/, "foreignKey"],
  [/^NOT NULL constraint failed/, "notNull"],
  [/^CHECK constraint failed/, "check"],
  [/^(datatype mismatch|cannot store)/, "value"],
  [/^(database is locked|disk I\/O error|database or disk is full|attempt to write a readonly)/, "unavailable"],
];

function classify({ message }: Error): Failure {
  const reason = REASONS.find(([pattern]) => pattern.test(message))?.[1] ?? "other";
  const named = reason === "unique" || reason === "notNull" ? message.slice(message.indexOf(": ") + 2).split(", ") : [];
  return { reason, columns: named.map((name) => name.slice(name.indexOf(".") + 1)) };
}

/** LIKE folds ASCII alone; a GLOB class can list each case of any letter. */
const globPattern = (term: string): string =>
  `*${caseVariants(term)
    .map((variants) =>
      variants.length > 1 || "*?[".includes(variants.join("")) ? `[${variants.join("")}]` : variants[0],
    )
    .join("")}*`;

export const sqlite: Dialect = {
  name: "sqlite",
  flexibleTypes: true,
  roundsJson: false,
  nullsFirst: true,
  reportsInsertId: false,
  undoesSchemaChanges: true,
  // Takes the write lock at once, so no row can change between reading and writing it.
  begin: "BEGIN IMMEDIATE",
  forUpdate: EMPTY,
  defaultRow: raw("DEFAULT VALUES"),
  opaque: /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?\*\//,
  columnTypes: { datetime: "DATETIME", text: "TEXT", binary: "LONGBLOB" },

  createDriver: createSqliteDriver,
  readCatalog: readSqliteCatalog,
  classify,
  withSchemaLock: (_execute, work) => work(),
  resetCounters: () => [],

  quote: doubleQuoted,
  bind: (column, value) =>
    column.kind === "binary" && typeof value === "string" ? sql`${Buffer.from(value, "hex")}` : sql`${value}`,
  comparable: (ref) => ref.sql,
  asText: (expression) => sql`CAST(${expression} AS TEXT)`,
  asHex: (expression) => sql`lower(hex(${expression}))`,
  contains: (expression, term) =>
    isAscii(term)
      ? sql`${expression} LIKE ${likePattern(term)} ESCAPE '!'`
      : sql`${expression} GLOB ${globPattern(term)}`,
  byteLength: (expression) => sql`octet_length(${expression})`,
  joinWords: (parts, separator) => sql`concat_ws(${separator}, ${join(parts)})`,
  rowsAsTable(columns, rows) {
    const list = columns.map(({ kind, sql: name }, index) => {
      const type =
        kind === "decimal" || kind === "float"
          ? "NUMERIC"
          : kind === "integer" || kind === "boolean"
            ? "INTEGER"
            : "TEXT";
      return sql`CAST(${raw(`value ->> ${index} AS ${type}`)}) AS ${name}`;
    });
    return sql`(SELECT ${join(list)} FROM json_each(${JSON.stringify(rows)}))`;
  },
};
