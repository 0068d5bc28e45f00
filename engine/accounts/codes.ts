// One-time codes (TOTP, RFC 6238) as a second step of signing in. The libraries load when the first code is needed.
import { createHmac, timingSafeEqual } from "node:crypto";
import type { Database } from "../database/database.ts";
import { sql } from "../database/sql.ts";

const STEP_MS = 30_000;
const TICKET_MS = 10 * 60_000;
/** 160 bits in base 32, as RFC 4226 recommends. */
const CODE_SECRET = /^[A-Z2-7]{32}$/;

export interface CodeOffer {
  readonly secret: string;
  /** The `otpauth://` address that an authenticator app reads. */
  readonly uri: string;
  /** That address as a QR code, in a `data:` URL. */
  readonly image: string;
}

/** With `secret` the same offer again, for a form that was refused. */
export async function offerCodes(issuer: string, login: string, secret?: string): Promise<CodeOffer> {
  const [{ TOTP }, { renderSVG }] = await Promise.all([import("otpauth"), import("uqr")]);
  const totp = new TOTP({ issuer, label: login, secret });
  const svg = renderSVG(totp.toString(), { border: 4 });
  return { secret: totp.secret.base32, uri: totp.toString(), image: `data:image/svg+xml;base64,${btoa(svg)}` };
}

/** The step that a code is for: this one or a neighbour, since clocks differ. */
async function stepOf(secret: string, code: string): Promise<number | undefined> {
  const [token, timestamp] = [code.replace(/\s/g, ""), Date.now()];
  if (!/^\d{6}$/.test(token) || !CODE_SECRET.test(secret)) return undefined;
  const { TOTP } = await import("otpauth");
  const offset = new TOTP({ secret }).validate({ token, timestamp, window: 1 });
  return offset === null ? undefined : Math.floor(timestamp / STEP_MS) + offset;
}

export class Codes {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async isOn(account: number): Promise<boolean> {
    return (await this.#secretOf(account)) !== undefined;
  }

  /** Only with a code that shows the app has the secret. Returns whether it did. */
  async turnOn(account: number, secret: string, code: string): Promise<boolean> {
    const step = await stepOf(secret, code);
    if (step === undefined) return false;
    await this.#database.repeatableTransaction(async () => {
      await this.turnOff(account);
      await this.#database.execute(
        sql`INSERT INTO festi_account_codes (account_id, secret, last_step) VALUES (${account}, ${secret}, ${step})`,
      );
    });
    return true;
  }

  async turnOff(account: number): Promise<void> {
    await this.#database.execute(sql`DELETE FROM festi_account_codes WHERE account_id = ${account}`);
  }

  /** A code works once, on whichever replica it arrives first. */
  async spend(account: number, code: string): Promise<boolean> {
    const step = await stepOf((await this.#secretOf(account)) ?? "", code);
    if (step === undefined) return false;
    const { affected } = await this.#database.execute(
      sql`UPDATE festi_account_codes SET last_step = ${step} WHERE account_id = ${account} AND last_step < ${step}`,
    );
    return affected > 0;
  }

  /** Proof that the first step was passed, for the form of the second. Undefined for an account without codes. */
  async ticketFor(account: number, until = Date.now() + TICKET_MS): Promise<string | undefined> {
    const { rows } = await this.#database.query(sql`
      SELECT c.secret, c.last_step, a.password_hash FROM festi_account_codes c JOIN festi_accounts a ON a.id = c.account_id
      WHERE a.id = ${account} AND a.disabled = ${false}`);
    // Signed with what a sign-in or a new password changes, so that either ends it.
    const mark = rows[0] && createHmac("sha256", rows[0].join(" ")).update(`${account} ${until}`).digest("base64url");
    return mark && `${account}.${until}.${mark}`;
  }

  /** The account that a ticket is for, while it holds. */
  async holderOf(ticket: string): Promise<number | undefined> {
    const [, account, until] = /^([1-9]\d{0,8})\.([1-9]\d{12})\.[\w-]{43}$/.exec(ticket) ?? [];
    const right = Number(until) > Date.now() ? await this.ticketFor(Number(account), Number(until)) : undefined;
    return right && timingSafeEqual(Buffer.from(right), Buffer.from(ticket)) ? Number(account) : undefined;
  }

  async #secretOf(account: number): Promise<string | undefined> {
    const { rows } = await this.#database.query(
      sql`SELECT secret FROM festi_account_codes WHERE account_id = ${account}`,
    );
    return rows[0]?.[0] as string | undefined;
  }
}
