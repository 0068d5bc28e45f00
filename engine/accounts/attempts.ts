// Limits guessing at passwords and one-time codes. The count is in the database, so every replica has the same.
import { randomUUID } from "node:crypto";
import { FestiError } from "../core/errors.ts";
import type { Translator } from "../core/translator.ts";
import type { Database } from "../database/database.ts";
import { utcDatetime } from "../database/dates.ts";
import { Queue } from "../database/queue.ts";
import { sql } from "../database/sql.ts";
import { hashSecret } from "./secrets.ts";

const WINDOW_MS = 15 * 60_000;
/** An office shares one address. */
const LOGINS_FOR_AN_ADDRESS = 10;

export interface Guesser {
  /** What is being guessed at. Only its hash is kept, since people type passwords where the login belongs. */
  readonly subject: string;
  readonly address: string | undefined;
  readonly most: number;
  readonly t: Translator;
}

/** Whoever has one IPv6 address has the 2^64 around it. */
function networkOf(address: string): string {
  if (!address.includes(":") || address.includes(".")) return address.replace(/^::ffff:/i, "");
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  return [...head, ...Array(Math.max(8 - head.length - tail.length, 0)).fill("0"), ...tail].slice(0, 4).join(":");
}

export async function forgetAttempts(database: Database, subject: string): Promise<void> {
  await database.execute(sql`DELETE FROM festi_sign_in_attempts WHERE subject = ${hashSecret(subject)}`);
}

export class Attempts {
  readonly #database: Database;
  /** An attempt counts as wrong until it is known to be right, so those at one subject take turns. */
  readonly #turns = new Map<string, { readonly queue: Queue; waiting: number }>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Runs `guess`, which gives undefined for a wrong one, unless there have been too many. */
  async limit<T>(guesser: Guesser, guess: () => Promise<T | undefined>): Promise<T | undefined> {
    const turn = this.#turns.get(guesser.subject) ?? { queue: new Queue(), waiting: 0 };
    this.#turns.set(guesser.subject, turn);
    turn.waiting++;
    try {
      return await turn.queue.run(() => this.#try(guesser, guess));
    } finally {
      if (--turn.waiting === 0) this.#turns.delete(guesser.subject);
    }
  }

  /** It is written down before it is counted, so guesses on several replicas at once cannot all be the last allowed. */
  async #try<T>({ subject, address, most, t }: Guesser, guess: () => Promise<T | undefined>): Promise<T | undefined> {
    const database = this.#database;
    const attempt = randomUUID();
    const allowances = new Map([[hashSecret(subject), most]]);
    if (address) allowances.set(hashSecret(`address ${networkOf(address)}`), most * LOGINS_FOR_AN_ADDRESS);
    const withdraw = async (): Promise<void> => {
      for (const hash of allowances.keys()) {
        await database.execute(
          sql`DELETE FROM festi_sign_in_attempts WHERE subject = ${hash} AND attempt = ${attempt}`,
        );
      }
    };

    const edge = utcDatetime(Date.now() - WINDOW_MS);
    await database.execute(sql`DELETE FROM festi_sign_in_attempts WHERE tried_at < ${edge}`);
    for (const [hash, allowed] of allowances) {
      await database.execute(sql`
        INSERT INTO festi_sign_in_attempts (subject, attempt, tried_at) VALUES (${hash}, ${attempt}, ${utcDatetime()})`);
      const { rows } = await database.query(
        sql`SELECT COUNT(*), MIN(tried_at) FROM festi_sign_in_attempts WHERE subject = ${hash}`,
      );
      const [count, oldest] = rows[0] ?? [];
      if (Number(count) <= allowed) continue;
      // A refused attempt does not count, or the lock would never end for someone who keeps trying.
      await withdraw();
      const retryAfter = Math.max(Math.ceil((Date.parse(`${oldest}Z`) + WINDOW_MS - Date.now()) / 1000), 1);
      const message = t("Too many wrong attempts. Try again in %s min.", Math.ceil(retryAfter / 60));
      throw new FestiError("rate_limited", message, { retryAfter });
    }
    const result = await guess();
    if (result !== undefined) await withdraw().then(() => forgetAttempts(database, subject));
    return result;
  }
}
