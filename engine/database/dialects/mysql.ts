// The dialect of MySQL and MariaDB.
import type { Column, ColumnKind } from "../catalog.ts";
import { DatabaseError, type Failure, type FailureReason } from "../errors.ts";
import { join, raw, type Sql, sql } from "../sql.ts";
import type { Value } from "../values.ts";
import type { Dialect } from "./dialect.ts";
import { backticked, readMysqlCatalog } from "./mysql-catalog.ts";
import { createMysqlDriver, setTimeLimit } from "./mysql-driver.ts";
import { likePattern } from "./syntax.ts";

const ERROR_NUMBERS: readonly (readonly [FailureReason, readonly number[]])[] = [
  ["unique", [1062, 1586]],
  ["foreignKey", [1216, 1217, 1451, 1452]],
  ["notNull", [1048, 1364]],
  ["check", [1644, 3819, 4025]],
  ["value", [1153, 1264, 1265, 1267, 1270, 1292, 1366, 1406, 1416, 1525, 1690, 3140, 3988]],
  // 1213 is also how Galera reports a conflict between nodes, and 3101 how MySQL's group replication does.
  ["contention", [1020, 1205, 1213, 1615, 3101]],
  ["timeout", [1969, 3024]],
  // 1047 comes from a Galera node that has lost its cluster; 1290, 1792 and 1836 from a server that has become read-only.
  ["unavailable", [1021, 1040, 1047, 1053, 1114, 1180, 1290, 1317, 1461, 1792, 1836, 1927, 4031]],
];

function classify(error: Error): Failure {
  const { errno = 0, fatal, message } = error as Error & { errno?: number; fatal?: boolean };
  const reason = ERROR_NUMBERS.find(([, numbers]) => numbers.includes(errno))?.[0];
  const constraint = /for key '(?:[^']*\.)?([^']*)'$/.exec(message)?.[1] ?? /CONSTRAINT `([^`]*)`/.exec(message)?.[1];
  const column = /(?:^Column|^Field|for column) (?:`.*`\.)?['`](.*)['`] (?:cannot|doesn't|at row)/.exec(message)?.[1];
  return { reason: reason ?? (fatal ? "unavailable" : "other"), constraint, columns: column ? [column] : undefined };
}

function bind({ kind, type }: Column, value: Value): Sql {
  if (typeof value === "number" && type.startsWith("float")) return sql`${Math.fround(value)}`;
  if (typeof value !== "string") return sql`${value}`;
  if (kind === "binary") return sql`${Buffer.from(value, "hex")}`;
  if (kind === "instant") return sql`${value.replace("T", " ").replace("Z", "")}`;
  if (kind !== "integer" && kind !== "decimal") return sql`${value}`;
  // Text would be compared with a number as a float, and 2^53 + 1 would find the row of 2^53.
  const scale = Math.min(value.split(".")[1]?.length ?? 0, 30);
  return sql`CAST(${value} AS DECIMAL(65, ${raw(String(scale))}))`;
}

const asText = (expression: Sql): Sql => sql`CONVERT(${expression} USING utf8mb4) COLLATE utf8mb4_bin`;
const LOCK_NAME = raw("CONCAT('festi_', SHA1(DATABASE()))");
const JSON_TEXT = "LONGTEXT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin";
const JSON_TYPES: Partial<Record<ColumnKind, string>> = {
  boolean: "TINYINT",
  float: "DOUBLE",
  decimal: "DECIMAL(65, 30)",
};

export const mysql: Dialect = {
  name: "mysql",
  flexibleTypes: false,
  // MariaDB has no JSON column: it makes a text column of one.
  roundsJson: true,
  nullsFirst: true,
  reportsInsertId: true,
  undoesSchemaChanges: false,
  begin: "BEGIN",
  forUpdate: raw("FOR UPDATE"),
  defaultRow: raw("() VALUES ()"),
  opaque: /'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\]|\\[\s\S])*"|`[^`]*`|(?:--\s|#).*|\/\*[\s\S]*?\*\//,
  columnTypes: { datetime: "DATETIME", text: "LONGTEXT", binary: "LONGBLOB" },

  createDriver: createMysqlDriver,
  readCatalog: readMysqlCatalog,
  classify,
  async withSchemaLock(execute, work) {
    await execute(raw(setTimeLimit("0", "0")));
    const { rows } = await execute(sql`SELECT GET_LOCK(${LOCK_NAME}, 600)`);
    try {
      if (rows[0]?.[0] !== 1)
        throw new DatabaseError("another process is changing the schema", { reason: "contention" });
      const result = await work();
      // The lock belongs to the connection, so the next holder must find this work committed.
      await execute(raw("COMMIT"));
      return result;
    } finally {
      await execute(sql`DO RELEASE_LOCK(${LOCK_NAME})`);
      await execute(raw(setTimeLimit("@festi_seconds", "CAST(@festi_seconds * 1000 AS UNSIGNED)")));
    }
  },
  resetCounters: () => [],

  quote: backticked,
  bind,
  comparable: (ref) => (ref.column.kind === "json" ? asText(ref.sql) : ref.sql),
  asText,
  asHex: (expression) => asText(sql`LOWER(HEX(${expression}))`),
  contains: (expression, term) => sql`LOWER(${asText(expression)}) LIKE LOWER(${likePattern(term)}) ESCAPE '!'`,
  byteLength: (expression) => sql`LENGTH(${expression})`,
  joinWords: (parts, separator) => sql`CONCAT_WS(${separator}, ${join(parts.map(asText))})`,
  rowsAsTable(columns, rows) {
    const list = columns.map(
      ({ kind, sql: name }, index) => sql`${name} ${raw(`${JSON_TYPES[kind] ?? JSON_TEXT} PATH '$[${index}]'`)}`,
    );
    const json = JSON.stringify(rows, (_, value) => (typeof value === "boolean" ? Number(value) : value));
    return sql`(SELECT * FROM JSON_TABLE(${json}, '$[*]' COLUMNS (${join(list)})) AS given)`;
  },
};
