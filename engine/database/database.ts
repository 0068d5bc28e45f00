// An open database: queries and transactions on its driver's connections.
import { AsyncLocalStorage } from "node:async_hooks";
import type { QueryInterface, Transactionable } from "sequelize";
import type { Catalog } from "./catalog.ts";
import type { Connection, Dialect, Driver, Result } from "./dialects/dialect.ts";
import { loadDialect } from "./dialects/index.ts";
import { DatabaseError } from "./errors.ts";
import { explain, Loan } from "./loan.ts";
import { Queue } from "./queue.ts";
import { Replicas } from "./replicas.ts";
import { type Attempt, Retries } from "./retries.ts";
import { raw, type Sql } from "./sql.ts";
import type { Address } from "./url.ts";

interface Transaction {
  readonly loan: Loan;
  readonly attempt: Attempt;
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
  readonly replicas: Replicas | undefined;
  readonly #driver: Driver;
  readonly #retries = new Retries();
  /** The open transaction follows the flow of control, so code that it calls cannot step outside by mistake. */
  readonly #ambient = new AsyncLocalStorage<Transaction>();
  #openTransactions = 0;

  private constructor(address: Address, dialect: Dialect, driver: Driver) {
    this.address = address;
    this.dialect = dialect;
    this.#driver = driver;
    this.replicas = address.replicas && new Replicas(this, () => driver.acquire("replica"));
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

  get load(): ReturnType<Driver["load"]> & { readonly retries: number } {
    return { ...this.#driver.load(), retries: this.#retries.count };
  }

  async ping(): Promise<void> {
    await this.query(raw("SELECT 1"));
  }

  /** Runs a statement that only reads. */
  query(statement: Sql): Promise<Result> {
    const onPrimary = (): Promise<Result> => this.#use("read", (connection) => connection.run(statement));
    const replica = this.#current() ? undefined : this.replicas?.current;
    if (!replica) return onPrimary();
    return replica.run(statement).catch((cause) => {
      const error = explain(this.dialect, cause);
      // PostgreSQL reports a query that stands in the way of replication as contention.
      if (error.failure.reason !== "unavailable" && error.failure.reason !== "contention") throw error;
      this.replicas?.rest();
      return onPrimary();
    });
  }

  /** Runs a statement that may write. */
  execute(statement: Sql): Promise<Result> {
    const once = (): Promise<Result> => this.#use("write", (connection) => connection.run(statement));
    return this.#current() ? once() : this.#retries.run(once);
  }

  /** Runs any number of statements, without parameters. */
  script(text: string): Promise<void> {
    return this.#use("write", (connection) => connection.script(text));
  }

  /** Lends Sequelize's query interface, with the options that keep it on this connection. It is large, so it loads only now. */
  async define(work: (schema: QueryInterface, options: Transactionable) => Promise<unknown>): Promise<unknown> {
    const { Sequelize } = await import("sequelize");
    const schema = new Sequelize({ ...this.#driver.sequelizeOptions, logging: false }).getQueryInterface();
    return this.#use("write", ({ native }) =>
      work(schema, { transaction: { connection: native } } as unknown as Transactionable),
    );
  }

  readCatalog(): Promise<Catalog> {
    return this.dialect.readCatalog(async <Row>(statement: Sql) => objectsOf(await this.query(statement)) as Row[]);
  }

  /** All or nothing. Inside another transaction it is a savepoint. */
  transaction<T>(work: () => Promise<T>): Promise<T> {
    return this.#transact(work, (once) => once({ isRepeatable: false }));
  }

  /** A transaction whose `work` does nothing that a rollback leaves behind, and so can run again if it loses to another. */
  repeatableTransaction<T>(work: () => Promise<T>): Promise<T> {
    return this.#transact(work, (once) => this.#retries.run(once));
  }

  /** Says that the open transaction, if any, has done something that a rollback does not undo. */
  noteSideEffect(): void {
    const transaction = this.#current();
    if (transaction) transaction.attempt.isRepeatable = false;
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
    this.replicas?.close();
    return this.#driver.close();
  }

  /** Work that outlives its transaction, such as a timer's, falls back to the one around it or to none. */
  #current(): Transaction | undefined {
    let transaction = this.#ambient.getStore();
    while (transaction && !transaction.open) transaction = transaction.parent;
    return transaction;
  }

  async #transact<T>(
    work: () => Promise<T>,
    tries: (once: (attempt: Attempt) => Promise<T>) => Promise<T>,
  ): Promise<T> {
    const parent = this.#current();
    if (parent) return parent.children.run(() => this.#enclose(parent.loan, parent.attempt, [], work, parent));

    let afterCommit: Transaction["afterCommit"] = [];
    const result = await tries(async (attempt) => {
      const loan = await this.#borrow("write");
      afterCommit = [];
      this.#openTransactions++;
      return this.#enclose(loan, attempt, afterCommit, work).finally(() => {
        // Before Node.js 24, following the flow of control slows every promise of the process.
        if (--this.#openTransactions === 0) this.#ambient.disable();
        loan.end();
      });
    });
    // One that fails must not keep the others from finishing what was committed.
    const failures: unknown[] = [];
    for (const callback of afterCommit) await callback().catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
    return result;
  }

  async #enclose<T>(
    loan: Loan,
    attempt: Attempt,
    afterCommit: Transaction["afterCommit"],
    work: () => Promise<T>,
    parent?: Transaction,
  ): Promise<T> {
    const depth = parent ? parent.depth + 1 : 0;
    const savepoint = `SAVEPOINT festi_${depth}`;
    const [begin, commit, rollback] = parent
      ? [savepoint, `RELEASE ${savepoint}`, `ROLLBACK TO ${savepoint}; RELEASE ${savepoint}`]
      : [this.dialect.begin, "COMMIT", "ROLLBACK"];
    const transaction: Transaction = {
      loan,
      attempt,
      parent,
      depth,
      children: new Queue(),
      afterCommit,
      afterRollback: [],
      open: true,
    };

    await loan.use(({ script }) => script(begin));
    try {
      const result = await this.#ambient.run(transaction, work);
      await transaction.children.enter();
      transaction.open = false;
      await loan.use(({ script }) => script(commit));
      for (const callback of afterCommit) parent?.afterCommit.push(callback);
      for (const undo of transaction.afterRollback) parent?.afterRollback.push(undo);
      return result;
    } catch (error) {
      // A COMMIT whose answer was lost may have taken effect.
      const isInDoubt =
        !parent && !transaction.open && error instanceof DatabaseError && error.failure.reason === "unavailable";
      // Writes that are still under way must land inside what is rolled back.
      if (transaction.open) await transaction.children.enter();
      transaction.open = false;
      await loan.rollBack(rollback, error);
      if (!isInDoubt) await Promise.allSettled(transaction.afterRollback.map((undo) => undo()));
      throw error;
    }
  }

  #use<T>(use: "read" | "write", work: (connection: Connection) => Promise<T>): Promise<T> {
    return this.#current()?.loan.use(work) ?? this.#useAlone(use, work);
  }

  async #useAlone<T>(use: "read" | "write", work: (connection: Connection) => Promise<T>): Promise<T> {
    const loan = await this.#borrow(use);
    try {
      return await loan.use(work);
    } finally {
      loan.end();
    }
  }

  async #borrow(use: "read" | "write"): Promise<Loan> {
    if (use === "write") this.replicas?.leave();
    try {
      return new Loan(await this.#driver.acquire(use), this.dialect);
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      const cause = (message || String(code)).replace(/\s+/g, " ");
      throw new DatabaseError(`cannot open the database ${this.address.label}: ${cause}`, { reason: "unavailable" });
    }
  }
}

export const objectsOf = ({ columns, rows }: Result): Record<string, unknown>[] =>
  rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
