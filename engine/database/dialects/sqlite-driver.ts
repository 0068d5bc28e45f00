// Drives SQLite through one reading and one writing connection.
import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from "@photostructure/sqlite";
import { exactInteger } from "../numbers.ts";
import { Queue } from "../queue.ts";
import { PLACEHOLDER, type Sql } from "../sql.ts";
import type { Address } from "../url.ts";
import type { Connection, Driver, Result } from "./dialect.ts";

const LOCK_WAIT_MS = 15_000;
const MOST_UNSPILLED_KB = 32_768;
const MOST_PREPARED = 500;

type Callback = (error: unknown, rows?: unknown[]) => void;

/** The driver is synchronous, so SQLite's own wait for another program's lock would stop every request. */
async function whenUnlocked<T>(work: () => T): Promise<T> {
  const deadline = Date.now() + LOCK_WAIT_MS;
  for (let pause = 1; ; pause = Math.min(pause * 2, 25)) {
    try {
      return work();
    } catch (error) {
      if (!(error as Error).message.includes("database is locked") || Date.now() > deadline) throw error;
    }
    await sleep(pause);
  }
}

function toParameter(value: unknown): unknown {
  if (typeof value === "boolean") return value ? 1n : 0n;
  return Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

interface Prepared {
  readonly statement: StatementSyncInstance;
  /** Asking for them costs as much as a small query. Undefined where a `*` may come to mean other columns. */
  readonly names: readonly string[] | undefined;
}

const namesOf = (statement: StatementSyncInstance): string[] => statement.columns().map(({ name }) => name);

/** One connection, with the part of the `sqlite3` package's interface that Sequelize calls. */
class Handle {
  readonly #file: DatabaseSyncInstance;
  readonly #prepared = new Map<string, Prepared>();

  constructor(path: string, create: boolean) {
    const isNew = !existsSync(path);
    if (isNew && !create) throw new Error("the file does not exist");
    if (isNew) mkdirSync(dirname(path), { recursive: true });
    // Old views may write their strings in double quotes.
    this.#file = new DatabaseSync(path, { timeout: 0, enableDoubleQuotedStringLiterals: true });
    // The journal mode is stored in the file, so an existing one keeps what its other users expect.
    if (isNew) this.#file.exec("PRAGMA journal_mode = WAL");
  }

  query({ text, values }: Sql): Result {
    const { statement, names } = this.#prepare(text);
    const parameters = values.map(toParameter) as [];
    if (names?.length === 0) {
      return { columns: [], rows: [], affected: Number(statement.run(...parameters).changes) };
    }
    const rows = statement.all(...parameters) as unknown[][];
    for (const row of rows) {
      for (let index = 0; index < row.length; index++) {
        if (typeof row[index] === "bigint") row[index] = exactInteger(row[index] as bigint);
      }
    }
    return { columns: names ?? namesOf(statement), rows, affected: rows.length };
  }

  get isInTransaction(): boolean {
    return this.#file.isTransaction;
  }

  exec(text: string): void {
    this.#file.exec(text);
  }

  all(text: string, parameters: unknown[] | Callback = [], done?: Callback): void {
    const callback = typeof parameters === "function" ? parameters : done;
    let rows: unknown[] | undefined;
    let failure: unknown = null;
    try {
      rows = this.#file.prepare(text).all(...(Array.isArray(parameters) ? (parameters as []) : []));
    } catch (error) {
      failure = error;
    }
    callback?.call({}, failure, rows);
  }

  run(text: string, parameters?: unknown[], done?: Callback): void {
    this.all(text, parameters, done);
  }

  serialize(work: () => void): void {
    work();
  }

  close(): void {
    if (this.#file.isOpen) this.#file.close();
  }

  #prepare(text: string): Prepared {
    const known = this.#prepared.get(text);
    if (known) return known;
    const statement = this.#file.prepare(text.replaceAll(PLACEHOLDER, "?"));
    statement.setReadBigInts(true);
    statement.setReturnArrays(true);
    if (this.#prepared.size >= MOST_PREPARED) this.#prepared.clear();
    const names = namesOf(statement);
    const prepared = { statement, names: names.length > 0 && text.includes("*") ? undefined : names };
    this.#prepared.set(text, prepared);
    return prepared;
  }
}

export function createSqliteDriver(address: Address, create: boolean): Driver {
  const writers = new Queue();
  const handles: Partial<Record<"reader" | "writer", Promise<Handle>>> = {};

  async function open(role: "reader" | "writer"): Promise<Handle> {
    const handle = new Handle(address.database, create);
    // Without a write-ahead log, a writer that spills its cache locks the readers out until it commits.
    // So it spills only once a transaction, such as an import's, has outgrown any usual size.
    const setting = role === "reader" ? "query_only = ON" : `cache_spill = -${MOST_UNSPILLED_KB}`;
    try {
      await whenUnlocked(() => handle.exec(`PRAGMA ${setting}; SELECT 1 FROM sqlite_master LIMIT 1`));
      return handle;
    } catch (error) {
      handle.close();
      throw error;
    }
  }

  return {
    sequelizeOptions: { dialect: "sqlite", dialectModule: {}, retry: { max: 0 } },
    async acquire(use): Promise<Connection> {
      const write = use === "write";
      const role = write ? "writer" : "reader";
      handles[role] ??= open(role).catch((error) => {
        handles[role] = undefined;
        throw error;
      });
      const handle = await handles[role];
      return {
        native: handle,
        hasLeftTransaction: () => !handle.isInTransaction,
        run: (statement) => whenUnlocked(() => handle.query(statement)),
        script: (text) => whenUnlocked(() => handle.exec(text)),
        release: write ? await writers.enter() : () => {},
      };
    },
    load: () => ({ busy: 0, idle: 0, waiting: 0 }),
    async close() {
      for (const opened of await Promise.allSettled([handles.reader, handles.writer]))
        if (opened.status === "fulfilled") opened.value?.close();
    },
  };
}
