// The parts of `ctx.accounts` that check who someone is: passwords, one-time codes and OpenID Connect.
import { parse as parseCookies, serialize } from "cookie";
import { type Account, type Accounts, passwordSubject } from "../../accounts/accounts.ts";
import { type CodeOffer, Codes, offerCodes } from "../../accounts/codes.ts";
import type { Oidc } from "../../accounts/oidc.ts";
import { newSecret } from "../../accounts/secrets.ts";
import type { Caller } from "../../core/caller.ts";
import { FestiError, ForbiddenError, NotFoundError } from "../../core/errors.ts";
import type { App } from "../app.ts";

const OIDC_COOKIE = "festi_oidc";
const OIDC_SECONDS = 600;
const MOST_NEXT = 1_000;

export interface CodesApi {
  isOn(id: number): Promise<boolean>;
  /** A new secret for an authenticator app, or the given one again. Nothing is stored yet. */
  offer(login: string, secret?: string): Promise<CodeOffer>;
  /** Returns false, and changes nothing, unless `code` is the one that the secret gives now. */
  turnOn(id: number, secret: string, code: string): Promise<boolean>;
  turnOff(id: number): Promise<void>;
  /** Whether this is the account's code now. Each works once, and wrong ones are limited. */
  verify(id: number, code: string): Promise<boolean>;
  /** Proof, for ten minutes, that the account has passed the first step. Undefined where it needs no second. */
  ticketFor(id: number): Promise<string | undefined>;
  holderOf(ticket: string): Promise<number | undefined>;
}

export interface OidcApi {
  readonly caption: string | undefined;
  /** Returns the provider's address for the browser. `next` comes back from `finish`. */
  begin(next: string): Promise<string>;
  /** On the page that the provider returns to: the enabled account that it vouches for. */
  finish(): Promise<{ account: Account; next: string }>;
}

export interface SignInApi {
  /** False where the project has switched them off. */
  readonly takesPasswords: boolean;
  /** The enabled account that has this login and password. Throws `rate_limited` after too many wrong ones. */
  verify(login: string, password: string): Promise<Account | undefined>;
  readonly codes: CodesApi;
  /** Undefined where the project names no provider. */
  readonly oidc: OidcApi | undefined;
}

function createOidcApi(app: App, { page, t, requestId }: Caller, accounts: Accounts, oidc: Oidc): OidcApi {
  const { redirectUri, caption, role } = oidc.settings;

  function keep(value: string, maxAge: number): void {
    if (!page) throw new Error("only a page can sign someone in");
    const { pathname: path, protocol } = new URL(redirectUri);
    const flags = { httpOnly: true, sameSite: "lax", secure: protocol === "https:", path, maxAge } as const;
    page.response.headers["Set-Cookie"] = serialize(OIDC_COOKIE, value, flags);
  }

  function refuse(code: "unavailable" | "forbidden", { message, cause, error }: Error & { error?: string }): never {
    const details = [message, error, cause instanceof Error && cause.message].filter(Boolean).join(": ");
    app.log.warn(`request ${requestId}: signing in by OpenID Connect failed: ${details}`, undefined, requestId);
    throw new FestiError(code, t("Signing in failed. Try again; the log has the cause, under %s.", requestId));
  }

  return {
    caption,
    async begin(next) {
      const secret = newSecret();
      const address = await oidc.addressFor(secret).catch((error) => refuse("unavailable", error));
      keep(`${secret} ${next.length > MOST_NEXT ? "/" : next}`, OIDC_SECONDS);
      return address;
    },
    async finish() {
      keep("", 0);
      const kept = parseCookies(String(page?.request.headers.cookie ?? ""))[OIDC_COOKIE];
      const [, secret, next = "/"] = /^([\w-]{43}) (.*)$/.exec(kept ?? "") ?? [];
      if (!page || !secret) return refuse("forbidden", new Error("this browser did not begin it, or took too long"));
      const login = await oidc.loginFor(secret, page.request.query).catch((error) => refuse("forbidden", error));
      const account = await accounts.get(login).catch((error) => {
        if (!(error instanceof NotFoundError)) throw error;
        return role === undefined ? undefined : accounts.create({ login, role });
      });
      if (!account || account.disabled) throw new ForbiddenError(t('There is no account "%s"', login));
      return { account, next };
    },
  };
}

export function createSignInApi(app: App, caller: Caller, accounts: Accounts): SignInApi {
  const { t, arrival, limits } = caller;
  const codes = new Codes(app.database);
  const takesPasswords = app.project.settings?.value.signIn?.password !== false;
  const limited = <T>(subject: string, guess: () => Promise<T | undefined>): Promise<T | undefined> =>
    app.attempts.limit({ subject, address: arrival?.address, most: limits.signInAttempts, t }, guess);
  return {
    takesPasswords,
    async verify(login, password) {
      if (!takesPasswords) throw new ForbiddenError(t("Passwords are switched off here"));
      return limited(passwordSubject(login), () => accounts.verify(login, password));
    },
    codes: {
      isOn: (id) => codes.isOn(id),
      offer: (login, secret) => offerCodes(app.name, login, secret),
      turnOn: (id, secret, code) => codes.turnOn(id, secret, code),
      turnOff: (id) => codes.turnOff(id),
      verify: async (id, code) =>
        (await limited(`code ${id}`, async () => (await codes.spend(id, code)) || undefined)) === true,
      ticketFor: (id) => codes.ticketFor(id),
      holderOf: (ticket) => codes.holderOf(ticket),
    },
    oidc: app.oidc && createOidcApi(app, caller, accounts, app.oidc),
  };
}
