// Runs a write again when the database has undone it in favour of another: a deadlock, or a conflict between nodes.
import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseError } from "./errors.ts";

/** A wait for a lock that has run out counts as contention too, and is not worth waiting for twice. */
const PATIENCE_MS = 10_000;
const MOST_PAUSE_MS = 200;

export interface Attempt {
  isRepeatable: boolean;
}

export class Retries {
  count = 0;

  /** A lost connection is never retried: nobody knows whether its commit arrived. */
  async run<T>(once: (attempt: Attempt) => Promise<T>): Promise<T> {
    const started = performance.now();
    for (let pause = 5; ; pause = Math.min(pause * 2, MOST_PAUSE_MS)) {
      const attempt = { isRepeatable: true };
      try {
        return await once(attempt);
      } catch (error) {
        const hasLost = error instanceof DatabaseError && error.failure.reason === "contention";
        if (!hasLost || !attempt.isRepeatable || performance.now() - started > PATIENCE_MS) throw error;
      }
      this.count++;
      await sleep(Math.random() * pause);
    }
  }
}
