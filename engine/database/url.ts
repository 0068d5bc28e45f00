// Parses a database URL. No message from here holds the password.
import { resolve } from "node:path";
import { DatabaseError } from "./errors.ts";

export type DialectName = "sqlite" | "mysql" | "postgres";

export interface Address {
  readonly dialect: DialectName;
  /** The address without its password, for messages. */
  readonly label: string;
  /** A name on a server, or the absolute path of a file. */
  readonly database: string;
  readonly host?: string;
  readonly port?: number;
  /** The other nodes of a cluster, for when the first does not answer or takes no writes. */
  readonly spareHosts?: readonly Pick<Address, "host" | "port">[];
  readonly user?: string;
  readonly password?: string;
  readonly socket?: string;
  readonly tls?: { readonly rejectUnauthorized: boolean };
  readonly replicas?: readonly Address[];
  readonly statementSeconds?: number;
  readonly connections?: number;
}

const SCHEMES = new Map<string, DialectName>([
  ["mysql", "mysql"],
  ["mariadb", "mysql"],
  ["postgres", "postgres"],
  ["postgresql", "postgres"],
]);
const TLS_MODES = new Map<string, Address["tls"]>([
  ["disable", undefined],
  ["require", { rejectUnauthorized: false }],
  ["verify-full", { rejectUnauthorized: true }],
]);

const HOST = String.raw`(?:\[[\da-f:]+\]|[\w.-]*)(?::\d{1,5})?`;
/** The credentials end at the last @, so a password may hold #, / or ? as people paste them. */
const SERVER_URL = new RegExp(
  String.raw`^[a-z]+://(?:([^:]*?)(?::(.*))?@)?(${HOST}(?:,${HOST})*)(?:/([^?@]*))?(?:\?([^@]*))?$`,
  "is",
);

function wrong(cause: string): never {
  throw new DatabaseError(`the database URL ${cause}`, { reason: "other" });
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function parseFile(path: string, baseDir: string): Address {
  if (path === "" || path === ":memory:") wrong("needs the path of a file, as in sqlite:data/app.sqlite");
  const database = resolve(baseDir, path);
  return { dialect: "sqlite", label: `sqlite:${database}`, database };
}

function parseHost(text: string): Pick<Address, "host" | "port"> {
  const [, host, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(text) ?? [];
  if (Number(port) > 65535) wrong("has a port above 65535");
  return { host: host || "localhost", port: port ? Number(port) : undefined };
}

/** A relative SQLite path counts from `baseDir`. */
export function parseAddress(url: string, baseDir: string): Address {
  const file = /^sqlite:(?:\/\/)?(.*)$/is.exec(url.trim());
  if (file) return parseFile(file[1] ?? "", baseDir);

  const scheme = /^([a-z]+):\/\//i.exec(url.trim())?.[1]?.toLowerCase() ?? "";
  const dialect = SCHEMES.get(scheme) ?? wrong("must start with sqlite:, mysql://, mariadb:// or postgres://");
  const [, user, password, hosts = "", database, query] =
    SERVER_URL.exec(url.trim()) ?? wrong(`must have the form ${scheme}://USER:PASSWORD@HOST:PORT/DATABASE`);
  if (!database) wrong("names no database; end it with /NAME");
  const [first, ...spareHosts] = hosts.split(",").map(parseHost);

  const options = new URLSearchParams(query);
  for (const key of options.keys()) {
    if (key !== "sslmode" && key !== "socket") wrong(`has the unknown option "${key}"; use sslmode or socket`);
  }
  const tlsMode = options.get("sslmode") ?? "disable";
  if (!TLS_MODES.has(tlsMode)) wrong("has an unknown sslmode; use disable, require or verify-full");
  return {
    dialect,
    label: `${scheme}://${user ? `${user}@` : ""}${hosts}/${database}`,
    database: decode(database),
    ...first,
    spareHosts: spareHosts.length > 0 ? spareHosts : undefined,
    user: user ? decode(user) : undefined,
    password: password ? decode(password) : undefined,
    socket: options.get("socket") ?? undefined,
    tls: TLS_MODES.get(tlsMode),
  };
}
