// Has the database judge the SQL that definitions hold, at load, with queries that match no row.
import type { Database } from "../../database/database.ts";
import type { Result } from "../../database/dialects/dialect.ts";
import { DatabaseError } from "../../database/errors.ts";
import { Queue } from "../../database/queue.ts";
import type { Sql } from "../../database/sql.ts";
import type { Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";

export class Probe {
  readonly #database: Database;
  readonly #problems: Problems;
  readonly #queue = new Queue();
  readonly #causes = new Set<string>();
  #outage: unknown;

  constructor(database: Database, problems: Problems) {
    this.#database = database;
    this.#problems = problems;
  }

  /** Undefined, having reported why, where the database refuses it. It never rejects, so it need not be awaited. */
  run(statement: Sql, place: Place): Promise<Result | undefined> {
    return this.#queue.run(() => this.#database.query(statement).catch((error) => this.#report(error, place)));
  }

  /** Waits for every verdict. Throws where the database could not be asked. */
  async settle(): Promise<void> {
    await this.#queue.run(async () => {});
    if (this.#outage) throw this.#outage;
  }

  #report(error: unknown, place: Place): undefined {
    if (!(error instanceof DatabaseError) || error.failure.reason === "unavailable") {
      this.#outage ??= error;
      return;
    }
    // A join that is wrong fails every later query of its store in the same way.
    const cause = `${place.position.file} ${error.message}`;
    if (!this.#causes.has(cause)) this.#problems.error(place, `the database refuses this SQL: ${error.message}`);
    this.#causes.add(cause);
  }
}
