// Loads a dialect, and with it its driver, only when a URL asks for it.
import type { DialectName } from "../url.ts";
import type { Dialect } from "./dialect.ts";

const DIALECTS: Readonly<Record<DialectName, () => Promise<Dialect>>> = {
  sqlite: async () => (await import("./sqlite.ts")).sqlite,
  mysql: async () => (await import("./mysql.ts")).mysql,
  postgres: async () => (await import("./postgres.ts")).postgres,
};

export const loadDialect = (name: DialectName): Promise<Dialect> => DIALECTS[name]();
