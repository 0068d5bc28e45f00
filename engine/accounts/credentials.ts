// Issues sessions and tokens, and turns one that a request presents into a user.
import type { User } from "../core/caller.ts";
import type { Database } from "../database/database.ts";
import { utcDatetime } from "../database/dates.ts";
import { raw, type Sql, sql, TRUE } from "../database/sql.ts";
import { hasLogin } from "./accounts.ts";
import { Fresh } from "./fresh.ts";
import { hashSecret, newSecret } from "./secrets.ts";

const SESSION_HOURS = 14 * 24;
const TOKEN_PREFIX = "festi_";

export interface Identity {
  readonly user: User;
  readonly readOnly: false | "token";
}

export interface TokenOptions {
  readonly name?: string | null;
  readonly readOnly?: boolean;
  /** `YYYY-MM-DD HH:MM:SS` in UTC. Without it the token lasts until it is revoked. */
  readonly expiresAt?: string | null;
}

export type TokenEntry = Readonly<{
  id: number;
  login: string;
  name: string | null;
  readOnly: boolean;
  created: string;
  expires: string | null;
}>;

type IdentityRow = [
  id: number,
  login: string,
  role: string,
  attributes: string | null,
  language: string | null,
  readOnly: unknown,
];

export class Credentials {
  readonly sessionMs: number;
  readonly #database: Database;
  readonly #recent = new Fresh<Identity | undefined>();

  constructor(database: Database, sessionHours = SESSION_HOURS) {
    this.sessionMs = Math.round(sessionHours * 3_600_000);
    this.#database = database;
  }

  bySession(session: string): Promise<Identity | undefined> {
    return this.#identify("festi_account_sessions", raw("0"), session);
  }

  byToken(token: string): Promise<Identity | undefined> {
    return this.#identify("festi_account_tokens", raw("c.read_only"), token);
  }

  /** The account as it would be signed in, for `festi call --as`. */
  byAccount(id: number): Promise<Identity | undefined> {
    return this.#load(sql`0 FROM festi_accounts a WHERE a.id = ${id}`);
  }

  /** For someone whom a listener or an OAuth issuer vouches for. */
  byLogin(login: string): Promise<Identity | undefined> {
    return this.#recent.get(`login ${login}`, () => this.#load(sql`0 FROM festi_accounts a WHERE ${hasLogin(login)}`));
  }

  /** Masks by section. The account's own come last, so they replace its role's. */
  async grantsOf(role: string, account: number): Promise<Map<string, number>> {
    const { rows } = await this.#database.query(sql`
      SELECT section, mask, 0 AS own FROM festi_role_grants WHERE role = ${role}
      UNION ALL SELECT section, mask, 1 FROM festi_account_grants WHERE account_id = ${account} ORDER BY own`);
    return new Map(rows as [string, number][]);
  }

  async startSession(account: number): Promise<string> {
    const session = newSecret();
    await this.#database.execute(sql`DELETE FROM festi_account_sessions WHERE expires_at < ${utcDatetime()}`);
    await this.#database.execute(sql`
      INSERT INTO festi_account_sessions (hash, account_id, expires_at)
      VALUES (${hashSecret(session)}, ${account}, ${utcDatetime(Date.now() + this.sessionMs)})`);
    return session;
  }

  async endSession(session: string): Promise<void> {
    await this.#database.execute(sql`DELETE FROM festi_account_sessions WHERE hash = ${hashSecret(session)}`);
    this.forget();
  }

  /** This is the only time that the token itself is known. */
  async createToken(account: number, options: TokenOptions = {}): Promise<{ id: number; token: string }> {
    const token = TOKEN_PREFIX + newSecret();
    const { name = null, readOnly = false, expiresAt = null } = options;
    return this.#database.repeatableTransaction(async () => {
      await this.#database.execute(sql`
        INSERT INTO festi_account_tokens (hash, account_id, name, read_only, created_at, expires_at)
        VALUES (${hashSecret(token)}, ${account}, ${name}, ${readOnly}, ${utcDatetime()}, ${expiresAt})`);
      const { rows } = await this.#database.query(
        sql`SELECT id FROM festi_account_tokens WHERE hash = ${hashSecret(token)}`,
      );
      return { id: rows[0]?.[0] as number, token };
    });
  }

  async listTokens(account?: number): Promise<TokenEntry[]> {
    const { rows } = await this.#database.query(sql`
      SELECT t.id, a.login, t.name, t.read_only, t.created_at, t.expires_at
      FROM festi_account_tokens t JOIN festi_accounts a ON a.id = t.account_id
      WHERE ${account === undefined ? TRUE : sql`a.id = ${account}`} ORDER BY t.id`);
    return rows.map(
      ([id, login, name, readOnly, created, expires]) =>
        ({ id, login, name, readOnly: Boolean(readOnly), created, expires }) as TokenEntry,
    );
  }

  /** By its id, or by the token itself. Returns whether there was one. */
  async revokeToken(which: number | string): Promise<boolean> {
    const where = typeof which === "number" ? sql`id = ${which}` : sql`hash = ${hashSecret(which)}`;
    const { affected } = await this.#database.execute(sql`DELETE FROM festi_account_tokens WHERE ${where}`);
    await this.#database.afterCommit(async () => this.forget());
    return affected > 0;
  }

  /** Makes a change show at once in this process. Others see it when what they remember has aged. */
  forget(): void {
    this.#recent.clear();
  }

  #identify(table: string, readOnly: Sql, secret: string): Promise<Identity | undefined> {
    return this.#recent.get(`${table} ${secret}`, () =>
      this.#load(sql`${readOnly} FROM ${raw(table)} c JOIN festi_accounts a ON a.id = c.account_id
        WHERE c.hash = ${hashSecret(secret)} AND (c.expires_at IS NULL OR c.expires_at > ${utcDatetime()})`),
    );
  }

  async #load(rest: Sql): Promise<Identity | undefined> {
    const { rows } = await this.#database.query(
      sql`SELECT a.id, a.login, a.role, a.attributes, a.language, ${rest} AND a.disabled = ${false}`,
    );
    if (!rows[0]) return undefined;
    const [id, login, role, attributes, language, readOnly] = rows[0] as IdentityRow;
    const grants = await this.grantsOf(role, id);
    const user = {
      id,
      login,
      role,
      attributes: Object.freeze(JSON.parse(attributes ?? "{}")),
      language: language ?? undefined,
      grants,
    };
    return { user: Object.freeze(user), readOnly: readOnly ? "token" : false };
  }
}
