// Sends reads to a replica, but only one that has everything that their reader has written.
//
// Each account has a counter in the database, which goes up after each of its writes. Replicas apply commits in order,
// so one whose counter is as high as the primary's has those writes too, whichever process made them.
import { AsyncLocalStorage } from "node:async_hooks";
import type { Database } from "./database.ts";
import type { Connection, Result } from "./dialects/dialect.ts";
import { DatabaseError } from "./errors.ts";
import { sql } from "./sql.ts";

const REST_MS = 5_000;

const counterOf = (account: number) => sql`SELECT writes FROM festi_write_counters WHERE account_id = ${account}`;
const countIn = ({ rows }: Result): number => Number(rows[0]?.[0] ?? 0);

export class Replicas {
  readonly #database: Database;
  readonly #acquire: () => Promise<Connection>;
  /** Without a connection, reads stay on the primary. */
  readonly #scope = new AsyncLocalStorage<{ connection?: Connection }>();
  #restsUntil = 0;

  constructor(database: Database, acquire: () => Promise<Connection>) {
    this.#database = database;
    this.#acquire = acquire;
  }

  /** The connection for a read here and now. */
  get current(): Connection | undefined {
    return this.#scope.getStore()?.connection;
  }

  /** Keeps the rest of this work on the primary. */
  leave(): void {
    const scope = this.#scope.getStore();
    if (scope) scope.connection = undefined;
  }

  /** After a failure the replicas are left alone for a moment, so that not every request waits on one that is down. */
  rest(): void {
    this.#restsUntil = performance.now() + REST_MS;
    this.leave();
  }

  async reading<T>(account: number, work: () => Promise<T>): Promise<T> {
    if (this.#scope.getStore() || performance.now() < this.#restsUntil) return work();
    const needed = countIn(await this.#database.query(counterOf(account)));
    const connection = await this.#acquire().catch(() => void this.rest());
    if (!connection) return work();
    const applied = await connection.run(counterOf(account)).then(countIn, () => void this.rest());
    const scope = { connection: applied !== undefined && applied >= needed ? connection : undefined };
    try {
      return await this.#scope.run(scope, work);
    } finally {
      scope.connection = undefined;
      connection.release(applied === undefined);
    }
  }

  /** The counter goes up even if `work` fails, since it may have committed something first. */
  async writing<T>(account: number, work: () => Promise<T>, onFault: (error: unknown) => void): Promise<T> {
    try {
      this.leave();
      return await this.#scope.run({}, work);
    } finally {
      await this.#database.afterCommit(() => this.#count(account).catch(onFault));
    }
  }

  close(): void {
    this.#scope.disable();
  }

  async #count(account: number): Promise<void> {
    const raise = sql`UPDATE festi_write_counters SET writes = writes + 1 WHERE account_id = ${account}`;
    if ((await this.#database.execute(raise)).affected > 0) return;
    try {
      await this.#database.execute(sql`INSERT INTO festi_write_counters (account_id, writes) VALUES (${account}, 1)`);
    } catch (error) {
      if (!(error instanceof DatabaseError) || error.failure.reason !== "unique") throw error;
      await this.#database.execute(raise);
    }
  }
}
