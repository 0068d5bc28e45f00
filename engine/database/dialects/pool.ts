// A driver for a database server: one pool of connections for the server that takes writes, one for its read replicas.
import { Pool } from "sequelize-pool";
import type { Address } from "../url.ts";
import type { Connection, Driver } from "./dialect.ts";

export const CONNECT_TIMEOUT_MS = 8_000;
/** The system's probes find a server that has vanished without closing its connections. */
export const KEEP_ALIVE_MS = 10_000;

/** One open connection to a server. */
export interface Link extends Pick<Connection, "native" | "run" | "script"> {
  /** Sets the session up, and returns whether its server takes writes. */
  prepare(): Promise<boolean>;
  isAlive(): boolean;
  end(): Promise<void>;
}

type Connect = (server: Address) => Promise<Link>;

const endQuietly = (link: Link): Promise<void> => link.end().catch(() => {});

async function open(connect: Connect, server: Address, mustWrite = false): Promise<Link> {
  const link = await connect(server);
  try {
    if ((await link.prepare()) || !mustWrite) return link;
    throw new Error(`${server.host} takes no writes`);
  } catch (error) {
    await endQuietly(link);
    throw error;
  }
}

/** Each new connection goes to the first host that answers and takes writes, starting with the one that last did. */
function throughHosts(connect: Connect, address: Address): () => Promise<Link> {
  const hosts = [{}, ...(address.spareHosts ?? [])];
  let preferred = 0;
  return async () => {
    for (let [tried, index] = [1, preferred]; ; tried++, index = (index + 1) % hosts.length) {
      try {
        const link = await open(connect, { ...address, ...hosts[index] }, hosts.length > 1);
        preferred = index;
        return link;
      } catch (error) {
        if (tried === hosts.length) throw error;
      }
    }
  };
}

function inTurn(connect: Connect, { replicas = [], statementSeconds }: Address): () => Promise<Link> {
  let turn = 0;
  return () => open(connect, { ...(replicas[turn++ % replicas.length] as Address), statementSeconds });
}

export function createPooledDriver(
  address: Address,
  connect: Connect,
  sequelizeOptions: Driver["sequelizeOptions"],
): Driver {
  const poolOf = (create: () => Promise<Link>) =>
    new Pool<Link>({
      ...{ create, validate: (link) => link.isAlive(), destroy: endQuietly },
      ...{ min: 0, max: address.connections ?? 10 },
      ...{ idleTimeoutMillis: 60_000, acquireTimeoutMillis: 2 * CONNECT_TIMEOUT_MS },
    });
  const [primary, replicas] = [poolOf(throughHosts(connect, address)), poolOf(inTurn(connect, address))];
  return {
    sequelizeOptions,
    async acquire(use) {
      const pool = use === "replica" ? replicas : primary;
      const link = await pool.acquire();
      const { native, run, script } = link;
      return { native, run, script, release: (isBroken) => void (isBroken ? pool.destroy(link) : pool.release(link)) };
    },
    load: () => ({ busy: primary.using, idle: primary.available, waiting: primary.waiting }),
    async close() {
      for (const pool of [primary, replicas]) await pool.drain().then(() => pool.destroyAllNow());
    },
  };
}
