// A driver for a database server, on Sequelize's pools: one for the server that takes writes, one for its read replicas.
import { type Options, Sequelize } from "sequelize";
import type { Address } from "../url.ts";
import type { Connection, Driver } from "./dialect.ts";

export const CONNECT_TIMEOUT_MS = 8_000;
/** The system's probes find a server that has vanished without closing its connections. */
export const KEEP_ALIVE_MS = 10_000;

export interface ServerKind<Native> {
  readonly options: Options;
  /** The options that may differ between a server and its replicas. */
  reach(address: Address): Pick<Options, "host" | "dialectOptions">;
  wrap(native: Native): Pick<Connection, "run" | "script">;
  /** Sets a new connection up, and returns whether its server takes writes. */
  prepare(native: Native): Promise<boolean>;
}

type Config = Options & { readonly spareHosts: Address["spareHosts"] };
type Pool = Readonly<Record<"using" | "available" | "waiting", number>>;

/** What Sequelize's connection manager has and its types leave out. */
interface Manager<Native> {
  readonly pool: Pool & { readonly write?: Pool; destroy(native: Native): unknown };
  connect(config: Config): Promise<Native>;
  disconnect(native: Native): Promise<void>;
}

/** Each new connection goes to the first host that answers and takes writes, starting with the one that last did. */
function connectThroughHosts<Native>(manager: Manager<Native>, { prepare }: ServerKind<Native>): void {
  const connect = manager.connect.bind(manager);
  let preferred = 0;
  async function open(config: Config, mustWrite: boolean): Promise<Native> {
    const native = await connect(config);
    try {
      if ((await prepare(native)) || !mustWrite) return native;
      throw new Error(`${config.host} takes no writes`);
    } catch (error) {
      await manager.disconnect(native).catch(() => {});
      throw error;
    }
  }
  manager.connect = async (config) => {
    if (!config.spareHosts) return open(config, false);
    const hosts = [{}, ...config.spareHosts];
    for (let [tried, index] = [1, preferred]; ; tried++, index = (index + 1) % hosts.length) {
      try {
        const native = await open({ ...config, ...hosts[index] }, true);
        preferred = index;
        return native;
      } catch (error) {
        if (tried === hosts.length) throw error;
      }
    }
  };
}

export function createPooledDriver<Native>(address: Address, kind: ServerKind<Native>): Driver {
  const configOf = (server: Address) => ({
    ...{ port: server.port, database: server.database, username: server.user, password: server.password ?? "" },
    ...kind.reach(server),
  });
  const sequelize = new Sequelize({
    ...configOf(address),
    logging: false,
    // Documented, but missing from Sequelize's types. `prepare` sets the zone instead.
    ...{ keepDefaultTimezone: true },
    pool: { max: address.connections ?? 10, idle: 60_000, acquire: 2 * CONNECT_TIMEOUT_MS },
    ...(address.replicas && {
      replication: {
        write: { ...configOf(address), ...{ spareHosts: address.spareHosts } },
        read: address.replicas.map(configOf),
      },
    }),
    ...kind.options,
  });
  const pools = sequelize.connectionManager;
  const manager = pools as unknown as Manager<Native> & { readonly config: object };
  if (!address.replicas) Object.assign(manager.config, { spareHosts: address.spareHosts });
  connectThroughHosts(manager, kind);
  // Sequelize calls this from a socket's error event. With replicas it throws for a connection that no pool has yet.
  const destroy = manager.pool.destroy.bind(manager.pool);
  manager.pool.destroy = async (native) => {
    await (async () => destroy(native))().catch(() => {});
  };

  return {
    sequelize,
    async acquire(use) {
      // Sequelize takes from the replicas' pool for the type SELECT, whatever its own types say.
      const native = await pools.getConnection({ type: (use === "replica" ? "SELECT" : "write") as "write" });
      const release: Connection["release"] = (isBroken) =>
        isBroken ? void pools.destroyConnection(native) : pools.releaseConnection(native);
      return { native, ...kind.wrap(native as Native), release };
    },
    load() {
      const { using, available, waiting } = manager.pool.write ?? manager.pool;
      return { busy: using, idle: available, waiting };
    },
    close: () => sequelize.close(),
  };
}
