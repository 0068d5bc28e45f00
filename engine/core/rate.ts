// Counts each caller's requests by the minute. It guards this process, so replicas need not agree on it.
import type { Caller } from "./caller.ts";
import { FestiError } from "./errors.ts";

const MINUTE_MS = 60_000;

export class Rate {
  #since = Number.NEGATIVE_INFINITY;
  readonly #counts = new Map<number | string, number>();

  /** A caller is an account, or for someone who has none their address. */
  admit({ user, arrival, limits, t }: Caller): void {
    const who = user?.id ?? arrival?.address;
    if (!arrival || who === undefined) return;
    const now = performance.now();
    if (now - this.#since >= MINUTE_MS) {
      this.#since = now;
      this.#counts.clear();
    }
    const count = (this.#counts.get(who) ?? 0) + 1;
    this.#counts.set(who, count);
    if (count <= limits.requestsPerMinute) return;
    const retryAfter = Math.ceil((this.#since + MINUTE_MS - now) / 1000);
    const message = t("More than %s requests in a minute. Try again in %s s.", limits.requestsPerMinute, retryAfter);
    throw new FestiError("rate_limited", message, { retryAfter });
  }
}
