// Drives PostgreSQL, taking every value as the server's own text except where JavaScript has an exact type for it.
import type { Socket } from "node:net";
import pg from "pg";
import type { ColumnKind } from "../catalog.ts";
import { exactInteger } from "../numbers.ts";
import { PLACEHOLDER, raw, type Sql } from "../sql.ts";
import type { Address } from "../url.ts";
import type { Driver, Result } from "./dialect.ts";
import { CONNECT_TIMEOUT_MS, createPooledDriver, KEEP_ALIVE_MS } from "./pool.ts";

const SESSION = "SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET bytea_output = 'hex'; SET extra_float_digits = 1";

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

export function createPostgresDriver(address: Address): Driver {
  const common = { connectionTimeoutMillis: CONNECT_TIMEOUT_MS, application_name: "festi" };
  return createPooledDriver(address, {
    options: { dialect: "postgres", dialectModule: pg },
    reach: ({ host, socket, tls }) => ({ host: socket ?? host, dialectOptions: { ...common, ssl: tls } }),
    wrap,
    async prepare(native) {
      const { run, script } = wrap(native);
      // Sequelize does not pass the delay on, and the system's own is two hours.
      (native.connection.stream as Socket).setKeepAlive(true, KEEP_ALIVE_MS);
      await script(`${SESSION}; SET statement_timeout = ${Math.round((address.statementSeconds ?? 0) * 1000)}`);
      return (await run(raw("SHOW transaction_read_only"))).rows[0]?.[0] === "off";
    },
  });
}
