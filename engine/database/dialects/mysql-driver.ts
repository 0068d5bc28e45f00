// Drives MySQL and MariaDB with prepared statements, so values never pass through SQL text.
import mysql2, { type FieldPacket, type Connection as Native, type ResultSetHeader } from "mysql2";
import type { ColumnKind } from "../catalog.ts";
import { exactInteger } from "../numbers.ts";
import { PLACEHOLDER, type Sql } from "../sql.ts";
import type { Address } from "../url.ts";
import type { Driver, Result } from "./dialect.ts";
import { CONNECT_TIMEOUT_MS, createPooledDriver } from "./pool.ts";

/** Without a strict mode the server cuts what does not fit and only warns. */
const SESSION = "SET time_zone = '+00:00', sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')";

/** The protocol widens a FLOAT, so 0.1 arrives as 0.10000000149. */
function shortestFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return value;
}

const CONVERTERS = new Map<number | undefined, (value: never) => unknown>([
  [mysql2.Types.FLOAT, shortestFloat],
  [mysql2.Types.TIMESTAMP, (text: string) => (text.startsWith("0000") ? text : `${text.replace(" ", "T")}Z`)],
  [mysql2.Types.BIT, (bytes: Buffer) => exactInteger(BigInt(`0x0${bytes.toString("hex")}`))],
]);

const { Types } = mysql2;
const KINDS: readonly (readonly [ColumnKind, ...number[]])[] = [
  ["integer", Types.TINY, Types.SHORT, Types.INT24, Types.LONG, Types.LONGLONG, Types.YEAR, Types.BIT],
  ["float", Types.FLOAT, Types.DOUBLE],
  ["decimal", Types.DECIMAL, Types.NEWDECIMAL],
  ["date", Types.DATE],
  ["time", Types.TIME],
  ["datetime", Types.DATETIME],
  ["instant", Types.TIMESTAMP],
];

function resultOf(answer: unknown[][] | ResultSetHeader, fields: readonly FieldPacket[] = []): Result {
  if (!Array.isArray(answer))
    return { columns: [], rows: [], affected: answer.affectedRows, insertId: answer.insertId };
  fields.forEach((field, index) => {
    const convert = CONVERTERS.get(field.columnType);
    if (convert) for (const row of answer) if (row[index] !== null) row[index] = convert(row[index] as never);
  });
  return {
    columns: fields.map((field) => field.name),
    rows: answer,
    affected: answer.length,
    kindAt: (index) => KINDS.find((types) => types.includes(fields[index]?.columnType ?? -1))?.[0] ?? "text",
  };
}

const wrap = (native: Native) => ({
  run: ({ text, values }: Sql): Promise<Result> =>
    new Promise((resolve, reject) => {
      const options = { sql: text.replaceAll(PLACEHOLDER, "?"), rowsAsArray: true };
      native.execute(options, values as [], (error, answer, fields) =>
        error ? reject(error) : resolve(resultOf(answer as unknown[][], fields)),
      );
    }),
  script: (text: string): Promise<void> =>
    new Promise((resolve, reject) => native.query(text, (error) => (error ? reject(error) : resolve()))),
});

export function createMysqlDriver(address: Address): Driver {
  const dialectOptions = {
    socketPath: address.socket,
    ssl: address.tls,
    connectTimeout: CONNECT_TIMEOUT_MS,
    // Sequelize would make Dates in the process's zone, and count only the rows that an UPDATE changed.
    typeCast: true,
    dateStrings: true,
    jsonStrings: true,
    flags: "FOUND_ROWS",
    // For migrations. A prepared statement, which everything else is, can never hold two.
    multipleStatements: true,
    // The server allows 16,382 for all its clients together.
    maxPreparedStatements: 200,
  };
  const options = { dialect: "mysql", dialectModule: mysql2, dialectOptions, define: { charset: "utf8mb4" } } as const;
  return createPooledDriver(address, options, wrap, SESSION);
}
