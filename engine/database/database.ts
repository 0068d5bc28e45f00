// An open database: queries and transactions on the connections that Sequelize pools.
import { AsyncLocalStorage } from "node:async_hooks";
import type { QueryInterface, Transactionable } from "sequelize";
import type { Catalog } from "./catalog.ts";
import type { Connection, Dialect, Driver, Result } from "./dialects/dialect.ts";
import { loadDialect } from "./dialects/index.ts";
import { DatabaseError } from "./errors.ts";
import { Queue } from "./queue.ts";
import { raw, type Sql } from "./sql.ts";
import type { Address } from "./url.ts";

interface Transaction {
  readonly connection: Connection;
  readonly parent: Transaction | undefined;
  readonly depth: number;
  /** Savepoints nest, so transactions begun side by side inside this one take turns. */
  readonly children: Queue;
  readonly afterCommit: (() => Promise<void>)[];
  readonly afterRollback: (() => Promise<void>)[];
  open: boolean;
}

export class Database {
  readonly address: Address;
  readonly dialect: Dialect;
  readonly #driver: Driver;
  /** The open transaction follows the flow of control, so code that it calls cannot step outside by mistake. */
  readonly #ambient = new AsyncLocalStorage<Transaction>();

  private constructor(address: Address, dialect: Dialect, driver: Driver) {
    this.address = address;
    this.dialect = dialect;
    this.#driver = driver;
  }

  /** Fails with one line that names the address and the cause. `create` lets it make a missing SQLite file. */
  static async open(address: Address, { create = false } = {}): Promise<Database> {
    const dialect = await loadDialect(address.dialect);
    const database = new Database(address, dialect, dialect.createDriver(address, create));
    try {
      await database.ping();
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  async ping(): Promise<void> {
    await this.query(raw("SELECT 1"));
  }

  /** Runs a statement that only reads. */
  query(statement: Sql): Promise<Result> {
    return this.#use(false, (connection) => connection.run(statement));
  }

  /** Runs a statement that may write. */
  execute(statement: Sql): Promise<Result> {
    return this.#use(true, (connection) => connection.run(statement));
  }

  /** Runs any number of statements, without parameters. */
  script(text: string): Promise<void> {
    return this.#use(true, (connection) => connection.script(text));
  }

  /** Lends Sequelize's query interface, with the options that keep it on this connection. */
  define(work: (schema: QueryInterface, options: Transactionable) => Promise<unknown>): Promise<unknown> {
    return this.#use(true, ({ native }) => {
      const options = { transaction: { connection: native } } as unknown as Transactionable;
      return work(this.#driver.sequelize.getQueryInterface(), options);
    });
  }

  readCatalog(): Promise<Catalog> {
    return this.dialect.readCatalog(async <Row>(statement: Sql) => objectsOf(await this.query(statement)) as Row[]);
  }

  /** All or nothing. Inside another transaction it is a savepoint. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    const parent = this.#current();
    if (parent) return parent.children.run(() => this.#enclose(parent.connection, parent, work));

    const afterCommit: Transaction["afterCommit"] = [];
    const connection = await this.#acquire(true);
    const result = await this.#enclose(connection, undefined, work, afterCommit).finally(() => connection.release());
    // One that fails must not keep the others from finishing what was committed.
    const failures: unknown[] = [];
    for (const callback of afterCommit) await callback().catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
    return result;
  }

  /** Runs `callback` once the outermost transaction has committed, or now where none is open. */
  async afterCommit(callback: () => Promise<void>): Promise<void> {
    const transaction = this.#current();
    if (transaction) transaction.afterCommit.push(callback);
    else await callback();
  }

  /** Runs `undo` if what the open transaction has done so far is rolled back. */
  afterRollback(undo: () => Promise<void>): void {
    this.#current()?.afterRollback.push(undo);
  }

  /** A transaction that no other process runs at the same time, for changes to the schema. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.transaction(() => this.dialect.withSchemaLock((statement) => this.execute(statement), work));
  }

  close(): Promise<void> {
    this.#ambient.disable();
    return this.#driver.close();
  }

  /** Work that outlives its transaction, such as a timer's, falls back to the one around it or to none. */
  #current(): Transaction | undefined {
    let transaction = this.#ambient.getStore();
    while (transaction && !transaction.open) transaction = transaction.parent;
    return transaction;
  }

  async #enclose<T>(
    connection: Connection,
    parent: Transaction | undefined,
    work: () => Promise<T>,
    afterCommit: Transaction["afterCommit"] = [],
  ): Promise<T> {
    const depth = parent ? parent.depth + 1 : 0;
    const savepoint = `SAVEPOINT festi_${depth}`;
    const [begin, commit, rollback] = parent
      ? [savepoint, `RELEASE ${savepoint}`, `ROLLBACK TO ${savepoint}`]
      : [this.dialect.begin, "COMMIT", "ROLLBACK"];
    const afterRollback: Transaction["afterRollback"] = [];
    const transaction: Transaction = {
      connection,
      parent,
      depth,
      children: new Queue(),
      afterCommit,
      afterRollback,
      open: true,
    };
    const control = (text: string): Promise<void> => connection.script(text).catch((error) => this.#fail(error));

    await control(begin);
    try {
      const result = await this.#ambient.run(transaction, work);
      await transaction.children.enter();
      transaction.open = false;
      await control(commit);
      for (const callback of afterCommit) parent?.afterCommit.push(callback);
      for (const undo of afterRollback) parent?.afterRollback.push(undo);
      return result;
    } catch (error) {
      // A COMMIT whose answer was lost may have taken effect.
      const isInDoubt =
        !parent && !transaction.open && error instanceof DatabaseError && error.failure.reason === "unavailable";
      // Writes that are still under way must land inside what is rolled back.
      if (transaction.open) await transaction.children.enter();
      transaction.open = false;
      // A rollback fails when the database has ended the transaction already; the first error is the one to report.
      await control(rollback).catch(() => {});
      if (!isInDoubt) await Promise.allSettled(afterRollback.map((undo) => undo()));
      throw error;
    }
  }

  async #use<T>(write: boolean, work: (connection: Connection) => Promise<T>): Promise<T> {
    const held = this.#current()?.connection;
    const connection = held ?? (await this.#acquire(write));
    try {
      return await work(connection);
    } catch (error) {
      return this.#fail(error);
    } finally {
      if (!held) connection.release();
    }
  }

  async #acquire(write: boolean): Promise<Connection> {
    try {
      return await this.#driver.acquire(write);
    } catch (error) {
      const { message, code } = causeOf(error);
      const cause = (message || String(code)).replace(/\s+/g, " ");
      throw new DatabaseError(`cannot open the database ${this.address.label}: ${cause}`, { reason: "unavailable" });
    }
  }

  #fail(error: unknown): never {
    if (error instanceof DatabaseError) throw error;
    const cause = causeOf(error);
    throw new DatabaseError(cause.message, this.dialect.classify(cause), cause);
  }
}

/** Sequelize wraps the driver's error, which has the better message. */
const causeOf = (error: unknown): NodeJS.ErrnoException => (error as { original?: Error }).original ?? (error as Error);

export const objectsOf = ({ columns, rows }: Result): Record<string, unknown>[] =>
  rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
