// Accounts and roles in the database. Nothing here checks who is asking; the methods and commands that call it do.
import { ADMIN } from "../core/caller.ts";
import { ConflictError, NotFoundError, ValidationError } from "../core/errors.ts";
import { choices } from "../core/params.ts";
import type { Translator } from "../core/translator.ts";
import { type Database, objectsOf } from "../database/database.ts";
import { utcDatetime } from "../database/dates.ts";
import { DatabaseError } from "../database/errors.ts";
import { join, raw, type Sql, sql, TRUE } from "../database/sql.ts";
import { forgetAttempts } from "./attempts.ts";
import { hashPassword, verifyPassword } from "./passwords.ts";

export interface Account {
  readonly id: number;
  readonly login: string;
  readonly role: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly language: string | null;
  readonly disabled: boolean;
  readonly hasPassword: boolean;
}

export type AccountValues = Partial<Omit<Account, "id" | "hasPassword">> & { readonly password?: string };

const LEAST_PASSWORD = 8;
const MOST_LOGIN = 100;
const ATTRIBUTE_NAME = /^[A-Za-z]\w*$/;

/** Logins match whatever their case, on every database. */
const keyOf = (login: string): string => login.trim().normalize("NFKC").toLowerCase();
const isLogin = (login: string): boolean => /^[^\p{C}]+$/u.test(login.trim()) && keyOf(login).length <= MOST_LOGIN;
export const passwordSubject = (login: string): string => `password ${keyOf(login)}`;
export const hasLogin = (login: string): Sql => sql`login_key = ${isLogin(login) ? keyOf(login) : ""}`;

export class Accounts {
  readonly #database: Database;
  readonly #declared: ReadonlyMap<string, string>;
  readonly #t: Translator;

  /** `declared` are the roles of the project's settings. */
  constructor(database: Database, declared: ReadonlyMap<string, string>, t: Translator) {
    this.#database = database;
    this.#declared = declared;
    this.#t = t;
  }

  /** Captions by name: the declared roles, then those made in the panel. */
  async roles(): Promise<Map<string, string>> {
    const { rows } = await this.#database.query(sql`SELECT name, caption FROM festi_account_roles ORDER BY name`);
    const made = (rows as [string, string][]).filter(([name]) => !this.#declared.has(name));
    return new Map([...this.#declared, ...made]);
  }

  async checkRole(role: string): Promise<void> {
    const message = await this.#unknownRole(role);
    if (message) throw new ValidationError({ role: message });
  }

  list(): Promise<Account[]> {
    return this.#select(TRUE);
  }

  /** By id, or by login. */
  async get(who: number | string): Promise<Account> {
    const [account] = await this.#select(typeof who === "number" ? sql`id = ${who}` : hasLogin(who));
    if (!account) throw new NotFoundError(this.#t('There is no account "%s"', who));
    return account;
  }

  /** The enabled account that has this login and password. */
  async verify(login: string, password: string): Promise<Account | undefined> {
    const { rows } = await this.#database.query(sql`SELECT password_hash FROM festi_accounts WHERE ${hasLogin(login)}`);
    const account = (await verifyPassword(password, rows[0]?.[0] as string)) ? await this.get(login) : undefined;
    return account?.disabled ? undefined : account;
  }

  async create(values: AccountValues & Pick<Account, "login" | "role">): Promise<Account> {
    const columns = { ...(await this.#columnsFor(values)), created_at: utcDatetime() };
    const given = Object.values(columns).map((value) => sql`${value}`);
    await this.#write(
      sql`INSERT INTO festi_accounts (${raw(Object.keys(columns).join(", "))}) VALUES (${join(given)})`,
    );
    return this.get(values.login);
  }

  /** A new password, or disabling the account, ends all its sessions. A new password also lifts a lockout. */
  async update(id: number, values: AccountValues): Promise<void> {
    const settings = Object.entries(await this.#columnsFor(values)).map(
      ([name, value]) => sql`${raw(name)} = ${value}`,
    );
    if (settings.length === 0) return;
    await this.#database.repeatableTransaction(async () => {
      if (values.disabled || (values.role ?? ADMIN) !== ADMIN) await this.#keepAnAdminBeside(id);
      await this.#write(sql`UPDATE festi_accounts SET ${join(settings)} WHERE id = ${id}`);
      if (values.disabled || values.password !== undefined) await this.endSessions(id);
      if (values.password !== undefined)
        await forgetAttempts(this.#database, passwordSubject((await this.get(id)).login));
    });
  }

  async endSessions(id: number): Promise<void> {
    await this.#database.execute(sql`DELETE FROM festi_account_sessions WHERE account_id = ${id}`);
  }

  grant(to: { readonly role: string } | { readonly id: number }, section: string, mask: number | null): Promise<void> {
    const [table, column, who] =
      "id" in to ? ["festi_account_grants", "account_id", to.id] : ["festi_role_grants", "role", to.role];
    return this.#database.repeatableTransaction(async () => {
      await this.#database.execute(
        sql`DELETE FROM ${raw(table)} WHERE ${raw(column)} = ${who} AND section = ${section}`,
      );
      if (mask !== null)
        await this.#database.execute(
          sql`INSERT INTO ${raw(`${table} (${column}`)}, section, mask) VALUES (${who}, ${section}, ${mask})`,
        );
    });
  }

  /** Its sessions, tokens and grants go with it. */
  remove(id: number): Promise<void> {
    return this.#database.repeatableTransaction(async () => {
      await this.#keepAnAdminBeside(id);
      await this.#database.execute(sql`DELETE FROM festi_accounts WHERE id = ${id}`);
    });
  }

  async #unknownRole(role: string): Promise<string | undefined> {
    const roles = [...(await this.roles()).keys()];
    return roles.includes(role)
      ? undefined
      : `${this.#t('There is no role "%s".', role)} ${choices(this.#t, role, roles)}`;
  }

  async #select(where: Sql): Promise<Account[]> {
    const result = await this.#database.query(
      sql`SELECT id, login, role, attributes, language, disabled, password_hash
        FROM festi_accounts WHERE ${where} ORDER BY login_key`,
    );
    return objectsOf(result).map(
      ({ password_hash: hash, ...row }) =>
        ({
          ...row,
          attributes: JSON.parse(String(row.attributes ?? "{}")),
          disabled: Boolean(row.disabled),
          hasPassword: hash !== null,
        }) as Account,
    );
  }

  async #columnsFor({ login, password, role, attributes, language, disabled }: AccountValues) {
    const t = this.#t;
    const problems: Record<string, string> = {};
    if (login !== undefined && !isLogin(login)) problems.login = t("Must have 1 to %s visible characters", MOST_LOGIN);
    if (password !== undefined && [...password].length < LEAST_PASSWORD) {
      problems.password = t("Must have at least %s characters", LEAST_PASSWORD);
    }
    const unknownRole = role === undefined ? undefined : await this.#unknownRole(role);
    if (unknownRole) problems.role = unknownRole;
    const wrong = Object.keys(attributes ?? {}).find((name) => !ATTRIBUTE_NAME.test(name) || name.startsWith("auth_"));
    if (wrong !== undefined) {
      problems.attributes = t(
        '"%s" cannot name an attribute; use letters, digits and _, and do not start with auth_',
        wrong,
      );
    }
    if (Object.keys(problems).length > 0) throw new ValidationError(problems);

    const columns = {
      login: login?.trim(),
      login_key: login && keyOf(login),
      password_hash: password && (await hashPassword(password)),
      role,
      attributes: attributes && JSON.stringify(attributes),
      language,
      disabled,
    };
    return Object.fromEntries(Object.entries(columns).filter(([, value]) => value !== undefined));
  }

  async #write(statement: Sql): Promise<void> {
    try {
      await this.#database.execute(statement);
    } catch (error) {
      if (!(error instanceof DatabaseError) || error.failure.reason !== "unique") throw error;
      const message = this.#t("Another account has this login");
      throw new ConflictError(message, { fields: { login: message } });
    }
  }

  /** The lock makes two admins who remove each other take turns. */
  async #keepAnAdminBeside(id: number): Promise<void> {
    const { rows } = await this.#database.query(sql`
      SELECT id FROM festi_accounts WHERE role = ${ADMIN} AND disabled = ${false}
      ORDER BY id ${this.#database.dialect.forUpdate}`);
    if (rows.length === 1 && rows[0]?.[0] === id) {
      throw new ConflictError(this.#t("This is the last admin. Make another one first."));
    }
  }
}
