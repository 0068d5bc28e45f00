// Drives PostgreSQL, taking every value as the server's own text except where JavaScript has an exact type for it.
import pg from "pg";
import type { ColumnKind } from "../catalog.ts";
import { exactInteger } from "../numbers.ts";
import { PLACEHOLDER, raw, type Sql } from "../sql.ts";
import type { Address } from "../url.ts";
import type { Driver, Result } from "./dialect.ts";
import { CONNECT_TIMEOUT_MS, createPooledDriver, KEEP_ALIVE_MS, type Link } from "./pool.ts";

const SESSION = `SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET bytea_output = 'hex'; SET extra_float_digits = 1;
  SET standard_conforming_strings = on; SET client_min_messages = warning`;

const { builtins } = pg.types;
const PARSERS = new Map<number, (text: string) => unknown>([
  [builtins.BOOL, (text) => text === "t"],
  [builtins.BYTEA, (text) => Buffer.from(text.slice(2), "hex")],
  [builtins.INT2, Number],
  [builtins.INT4, Number],
  [builtins.INT8, exactInteger],
  [builtins.FLOAT4, Number],
  [builtins.FLOAT8, Number],
  [builtins.TIMESTAMPTZ, (text) => text.replace(/^(\S+) (\S+)\+00$/, "$1T$2Z")],
]);
const KINDS: readonly (readonly [ColumnKind, ...number[]])[] = [
  ["boolean", builtins.BOOL],
  ["binary", builtins.BYTEA],
  ["integer", builtins.INT2, builtins.INT4, builtins.INT8],
  ["float", builtins.FLOAT4, builtins.FLOAT8],
  ["decimal", builtins.NUMERIC],
  ["text", builtins.TEXT, builtins.VARCHAR, builtins.BPCHAR],
  ["date", builtins.DATE],
  ["time", builtins.TIME],
  ["datetime", builtins.TIMESTAMP],
  ["instant", builtins.TIMESTAMPTZ],
  ["json", builtins.JSON, builtins.JSONB],
];
const types = { getTypeParser: (oid: number) => PARSERS.get(oid) ?? String } as pg.CustomTypesConfig;

const wrap = (native: pg.Client) => ({
  async run({ text, values }: Sql): Promise<Result> {
    let position = 0;
    const numbered = text.replaceAll(PLACEHOLDER, () => `$${++position}`);
    const result = await native.query({ text: numbered, values: [...values], rowMode: "array", types });
    return {
      columns: result.fields.map((field) => field.name),
      rows: result.rows,
      affected: result.rowCount ?? 0,
      kindAt: (index) => KINDS.find((ids) => ids.includes(result.fields[index]?.dataTypeID ?? 0))?.[0] ?? "other",
    };
  },
  async script(text: string): Promise<void> {
    const { command } = await native.query(text);
    // PostgreSQL answers so, without an error, when a statement failed and someone swallowed that.
    if (text === "COMMIT" && command === "ROLLBACK") throw new Error("a statement failed, so nothing was committed");
  },
});

async function connect(server: Address): Promise<Link> {
  const { host, port = 5432, user, password, database, socket, tls: ssl, statementSeconds = 0 } = server;
  const native = new pg.Client({
    ...{ host: socket ?? host, port, user, password, database, ssl },
    application_name: "festi",
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
  });
  let isAlive = true;
  native.on("error", () => {
    isAlive = false;
  });
  await native.connect();
  const { run, script } = wrap(native);
  return {
    ...{ native, run, script },
    isAlive: () => isAlive,
    async prepare() {
      await script(`${SESSION}; SET statement_timeout = ${Math.round(statementSeconds * 1000)}`);
      return (await run(raw("SHOW transaction_read_only"))).rows[0]?.[0] === "off";
    },
    end: () => native.end(),
  };
}

export const createPostgresDriver = (address: Address): Driver =>
  createPooledDriver(address, connect, { dialect: "postgres", dialectModule: pg, database: address.database });
