// Drives MySQL and MariaDB with prepared statements, so values never pass through SQL text.
import { once } from "node:events";
import mysql2, { type FieldPacket, type Connection as Native, type QueryOptions, type ResultSetHeader } from "mysql2";
import type { ColumnKind } from "../catalog.ts";
import { exactInteger } from "../numbers.ts";
import { PLACEHOLDER, type Sql } from "../sql.ts";
import type { Address } from "../url.ts";
import type { Driver, Result } from "./dialect.ts";
import { CONNECT_TIMEOUT_MS, createPooledDriver, KEEP_ALIVE_MS, type Link } from "./pool.ts";

/** Without a strict mode the server cuts what does not fit and only warns. */
const SESSION =
  "SET time_zone = '+00:00', autocommit = 1, sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')";
const ABOUT = "SHOW VARIABLES WHERE Variable_name IN ('read_only', 'log_bin', 'binlog_format', 'wsrep_on')";
const CLUSTER_READY = "SHOW STATUS LIKE 'wsrep_ready'";

/** Each server runs the comment that is its own and skips the other. MySQL's limit holds only for SELECT. */
export const setTimeLimit = (seconds: string, milliseconds: string): string =>
  `SET @festi = 0 /*M! , max_statement_time = ${seconds} */ /*!50708 , max_execution_time = ${milliseconds} */`;

/** Sent as text, since MySQL does not promise that SHOW can be prepared. */
async function show(native: Native, statement: string): Promise<Record<string, string>> {
  const [rows] = await native.promise().query(statement);
  return Object.fromEntries(rows as unknown as [string, string][]);
}

async function prepare(native: Native, { statementSeconds = 0 }: Address): Promise<boolean> {
  const about = await show(native, ABOUT);
  const settings = [
    SESSION,
    `SET @festi_seconds = ${statementSeconds}`,
    setTimeLimit(String(statementSeconds), String(Math.round(statementSeconds * 1000))),
    // As PostgreSQL does, so that a read after a lock sees what the lock waited for. A log of statements cannot hold it.
    about.log_bin === "ON" && about.binlog_format === "STATEMENT"
      ? []
      : "SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED",
    // A Galera node first applies what the others have committed.
    about.wsrep_on === "ON" ? "SET wsrep_sync_wait = 7" : [],
  ];
  await wrap(native).script(settings.flat().join("; "));
  const isReady = about.wsrep_on !== "ON" || (await show(native, CLUSTER_READY)).wsrep_ready === "ON";
  return isReady && about.read_only === "OFF";
}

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
      const statement = text.replaceAll(PLACEHOLDER, "?");
      native.execute(statement, values as [], (error, answer, fields) => {
        if (error) return reject(error);
        // From its second run on, MariaDB 10.11 may read the rows where their index would do, which takes three times as long.
        if (statement.startsWith("SELECT COUNT(*) FROM `")) native.unprepare(statement);
        resolve(resultOf(answer as unknown[][], fields));
      });
    }),
  script: (text: string): Promise<void> =>
    new Promise((resolve, reject) => native.query(text, (error) => (error ? reject(error) : resolve()))),
});

async function connect(server: Address): Promise<Link> {
  const { host, port = 3306, user, password, database, socket: socketPath, tls: ssl } = server;
  const native = mysql2.createConnection({
    ...{ host, port, user, password, database, socketPath, ssl },
    connectTimeout: CONNECT_TIMEOUT_MS,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
    timezone: "Z",
    rowsAsArray: true,
    supportBigNumbers: true,
    dateStrings: true,
    jsonStrings: true,
    // For migrations. A prepared statement, which everything else is, can never hold two.
    multipleStatements: true,
    // The server allows 16,382 for all its clients together.
    maxPreparedStatements: 200,
  });
  // A statement gets its own error, and the pool asks `isAlive` of a connection that was lost while idle.
  await once(
    native.on("error", () => {}),
    "connect",
  );
  const isAlive = (): boolean => native.state === "authenticated";
  return {
    ...wrap(native),
    native: {
      query: (options: QueryOptions, done: () => void) => native.query({ ...options, rowsAsArray: false }, done),
    },
    isAlive,
    prepare: () => prepare(native, server),
    end: async () => (isAlive() ? native.promise().end() : native.destroy()),
  };
}

export const createMysqlDriver = (address: Address): Driver =>
  createPooledDriver(address, connect, {
    dialect: "mysql",
    dialectModule: mysql2,
    database: address.database,
    define: { charset: "utf8mb4" },
  });
