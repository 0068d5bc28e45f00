// A driver for a database server, on Sequelize's pool.
import { type Options, Sequelize } from "sequelize";
import type { Address } from "../url.ts";
import type { Connection, Driver } from "./dialect.ts";

export const CONNECT_TIMEOUT_MS = 8_000;

export function createPooledDriver<Native>(
  address: Address,
  options: Options,
  wrap: (native: Native) => Pick<Connection, "run" | "script">,
  sessionSettings: string,
): Driver {
  const sequelize = new Sequelize({
    host: address.host,
    port: address.port,
    database: address.database,
    username: address.user,
    password: address.password,
    logging: false,
    // Documented, but missing from Sequelize's types. `sessionSettings` sets the zone instead.
    ...{ keepDefaultTimezone: true },
    pool: { max: 10, idle: 60_000, acquire: 2 * CONNECT_TIMEOUT_MS },
    hooks: { afterConnect: (native) => wrap(native as Native).script(sessionSettings) },
    ...options,
  });
  const pool = sequelize.connectionManager;
  return {
    sequelize,
    async acquire(write) {
      const native = await pool.getConnection({ type: write ? "write" : "read" });
      return { native, ...wrap(native as Native), release: () => pool.releaseConnection(native) };
    },
    close: () => sequelize.close(),
  };
}
