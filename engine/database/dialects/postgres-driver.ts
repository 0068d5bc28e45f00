// Drives PostgreSQL, taking every value as the server's own text except where JavaScript has an exact type for it.
import pg from "pg";
import { exactInteger } from "../numbers.ts";
import { PLACEHOLDER, type Sql } from "../sql.ts";
import type { Address } from "../url.ts";
import type { Driver, Result } from "./dialect.ts";
import { CONNECT_TIMEOUT_MS, createPooledDriver } from "./pool.ts";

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
const types = { getTypeParser: (oid: number) => PARSERS.get(oid) ?? String } as pg.CustomTypesConfig;

const wrap = (native: pg.Client) => ({
  async run({ text, values }: Sql): Promise<Result> {
    let position = 0;
    const numbered = text.replaceAll(PLACEHOLDER, () => `$${++position}`);
    const result = await native.query({ text: numbered, values: [...values], rowMode: "array", types });
    return { columns: result.fields.map((field) => field.name), rows: result.rows, affected: result.rowCount ?? 0 };
  },
  async script(text: string): Promise<void> {
    const { command } = await native.query(text);
    // PostgreSQL answers so, without an error, when a statement failed and someone swallowed that.
    if (text === "COMMIT" && command === "ROLLBACK") throw new Error("a statement failed, so nothing was committed");
  },
});

export function createPostgresDriver(address: Address): Driver {
  const dialectOptions = { ssl: address.tls, connectionTimeoutMillis: CONNECT_TIMEOUT_MS, application_name: "festi" };
  const host = address.socket ?? address.host;
  return createPooledDriver(address, { dialect: "postgres", dialectModule: pg, dialectOptions, host }, wrap, SESSION);
}
