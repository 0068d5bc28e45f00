// The time that a handler has. JavaScript cannot stop one that overruns it, so it is cut off from its caller and the data.
import type { Caller } from "./caller.ts";
import { FestiError } from "./errors.ts";

export class Deadline {
  readonly #caller: Caller;
  readonly #waiting = new Set<(error: FestiError) => void>();
  #controller: AbortController | undefined;
  #signal: AbortSignal | undefined;
  #error: FestiError | undefined;

  constructor(caller: Caller) {
    this.#caller = caller;
  }

  /** Fires when the time is up, or the caller has gone. Few handlers ask, so it is made only then. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#error) this.#controller.abort(this.#error);
    this.#signal ??= AbortSignal.any([this.#caller.waiter.signal, this.#controller.signal]);
    return this.#signal;
  }

  check(): void {
    if (this.#error) throw this.#error;
  }

  /** Settles as `work` does, or fails when the time is up. */
  race<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.check();
      this.#waiting.add(reject);
      void work()
        .then(resolve, reject)
        .finally(() => this.#waiting.delete(reject));
    });
  }

  expire(): void {
    const { t, limits, requestId } = this.#caller;
    const message = t("This took longer than the %s seconds that it may take", limits.handlerSeconds);
    this.#error = new FestiError("unavailable", message, { requestId });
    this.#controller?.abort(this.#error);
    for (const reject of this.#waiting) reject(this.#error);
  }
}

/** What a handler calls shares its time. The command line and the embedding program may take as long as they like. */
export async function inTime<T>(caller: Caller, work: (caller: Caller) => Promise<T>, onLate: () => void): Promise<T> {
  if (caller.deadline) return caller.deadline.race(() => work(caller));
  if (caller.face === "cli" || caller.face === "code") return work(caller);
  const deadline = new Deadline(caller);
  const timer = setTimeout(() => {
    onLate();
    deadline.expire();
  }, caller.limits.handlerSeconds * 1000);
  return deadline.race(() => work({ ...caller, deadline })).finally(() => clearTimeout(timer));
}
