// A connection as one statement, or one outermost transaction, holds it.
import type { Connection, Dialect } from "./dialects/dialect.ts";
import { DatabaseError } from "./errors.ts";

export function explain(dialect: Dialect, error: unknown): DatabaseError {
  if (error instanceof DatabaseError) return error;
  // Sequelize wraps the driver's error, which has the better message.
  const cause = (error as { original?: Error }).original ?? (error as Error);
  return new DatabaseError(cause.message, dialect.classify(cause), cause);
}

export class Loan {
  readonly #connection: Connection;
  readonly #dialect: Dialect;
  /** Why the database has undone the transaction. A further statement would run outside it, and be kept. */
  #lost: unknown;
  #isBroken = false;

  constructor(connection: Connection, dialect: Dialect) {
    this.#connection = connection;
    this.#dialect = dialect;
  }

  async use<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    if (this.#lost) throw this.#lost;
    try {
      return await work(this.#connection);
    } catch (cause) {
      const error = explain(this.#dialect, cause);
      const { reason } = error.failure;
      this.#isBroken ||= reason === "unavailable";
      if (this.#isBroken || reason === "contention" || this.#connection.hasLeftTransaction?.()) this.#lost ??= error;
      throw error;
    }
  }

  /** It fails where the database has ended the transaction already, and then `cause` is the error to report. */
  rollBack(statement: string, cause: unknown): Promise<void> {
    return this.#connection.script(statement).catch(() => {
      this.#lost ??= cause;
    });
  }

  end(): void {
    this.#connection.release(this.#isBroken);
  }
}
