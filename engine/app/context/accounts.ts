// `ctx.accounts`: what a system plugin needs to manage accounts and sign people in. Like `ctx.db`, it checks no permission.
import { type Account, Accounts, type AccountValues } from "../../accounts/accounts.ts";
import type { TokenEntry, TokenOptions } from "../../accounts/credentials.ts";
import { isSetupCode, spendSetupCode } from "../../accounts/setup-code.ts";
import { ADMIN, type Caller, standIn } from "../../core/caller.ts";
import { ForbiddenError } from "../../core/errors.ts";
import { MASKS, type MaskName, maskOf, passesAll } from "../../core/permissions.ts";
import type { App } from "../app.ts";
import { createSignInApi, type SignInApi } from "./sign-in.ts";

export interface AccountsApi extends SignInApi {
  /** Captions by name. */
  roles(): Promise<Map<string, string>>;
  /** By id, or by login. */
  get(who: number | string): Promise<Account>;
  create(values: AccountValues & Pick<Account, "login" | "role">): Promise<Account>;
  /** Refuses to demote or disable the last admin. A new password ends the account's sessions. */
  update(id: number, values: AccountValues): Promise<void>;
  remove(id: number): Promise<void>;
  createToken(id: number, options?: TokenOptions): Promise<{ id: number; token: string }>;
  listTokens(id: number): Promise<TokenEntry[]>;
  /** By the token's id. */
  revokeToken(id: number): Promise<boolean>;
  /** Null takes the grant back, so that the role's, or the definition's, stands again. */
  grant(to: { readonly role: string } | { readonly id: number }, section: string, mask: MaskName | null): Promise<void>;
  /** Whether the caller may already do everything that this role, or this account, may. */
  holdsAllOf(who: { readonly role: string; readonly id?: number }): Promise<boolean>;
  /** Starts a session for this account in the browser that asked. */
  signIn(id: number): Promise<void>;
  signOut(): Promise<void>;
  signOutEverywhere(id: number): Promise<void>;
  /** Whether this is a code that `festi serve` printed, and there is still no account. */
  isSetupCode(code: string): Promise<boolean>;
  /** Makes the first admin, and uses the code up. */
  setUp(code: string, login: string, password: string): Promise<Account>;
}

async function holdsAllOf(app: App, caller: Caller, { role, id }: { role: string; id?: number }): Promise<boolean> {
  const own = caller.user?.role;
  if (passesAll(caller) || role === ADMIN || own === undefined) return passesAll(caller);
  const other: Caller = {
    ...caller,
    user: { ...standIn(role), grants: await app.credentials.grantsOf(role, id ?? 0) },
  };
  const stores = [...app.stores.byId.values()].filter(({ rules }) => rules.some(({ roles }) => roles?.includes(role)));
  return (
    [...app.sections.values()].every((section) => maskOf(other, section) <= maskOf(caller, section)) &&
    app.roleGuards.every((roles) => !roles.includes(role) || roles.includes(own)) &&
    // Which rows a rule gives depends on an account's attributes, so only someone who reaches them all is sure to hold more.
    stores.every(({ rules }) => {
      const mine = rules.filter(({ roles }) => roles?.includes(own));
      return mine.length > 0 && mine.every(({ filters }) => filters.length === 0);
    })
  );
}

export function createAccountsApi(app: App, caller: Caller): AccountsApi {
  const { database, credentials } = app;
  const accounts = new Accounts(database, app.roles, caller.t);
  const forget = (): Promise<void> => database.afterCommit(async () => credentials.forget());

  async function replaceSession(id: number | undefined): Promise<void> {
    const { page } = caller;
    if (!page) throw new Error("only a page has a session");
    if (page.session) await credentials.endSession(page.session);
    page.response.session = id === undefined ? null : await credentials.startSession(id);
  }

  return {
    ...createSignInApi(app, caller, accounts),
    roles: () => accounts.roles(),
    get: (who) => accounts.get(who),
    create: (values) => accounts.create(values),
    update: (id, values) => accounts.update(id, values).then(forget),
    remove: (id) => accounts.remove(id).then(forget),
    createToken: (id, options) => credentials.createToken(id, options),
    listTokens: (id) => credentials.listTokens(id),
    revokeToken: (id) => credentials.revokeToken(id),
    grant: (to, section, mask) => accounts.grant(to, section, mask === null ? null : MASKS[mask]).then(forget),
    holdsAllOf: (who) => holdsAllOf(app, caller, who),
    signIn: (id) => replaceSession(id),
    signOut: () => replaceSession(undefined),
    signOutEverywhere: (id) => accounts.endSessions(id).then(forget),
    isSetupCode: (code) => isSetupCode(database, code),
    setUp: (code, login, password) =>
      database.transaction(async () => {
        if (!(await spendSetupCode(database, code)))
          throw new ForbiddenError(caller.t("This link is wrong, or has been used"));
        return accounts.create({ login, password, role: ADMIN });
      }),
  };
}
