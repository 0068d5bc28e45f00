// What every face without pages does: turn a token into a caller, and a call into its result.
import type { Voucher } from "../accounts/issuer.ts";
import { answer, publicError } from "../core/answer.ts";
import type { Method } from "../core/app.ts";
import { type Arrival, type Caller, type CallerOptions, createCaller, type Face } from "../core/caller.ts";
import { dispatch } from "../core/dispatch.ts";
import { type ErrorCode, FestiError } from "../core/errors.ts";
import { emit } from "../core/events.ts";
import type { App } from "./app.ts";

export const RPC_CODES: Readonly<Record<ErrorCode, number>> = {
  invalid: -32602,
  unauthenticated: -32001,
  forbidden: -32003,
  not_found: -32004,
  conflict: -32009,
  too_large: -32013,
  rate_limited: -32029,
  unavailable: -32053,
  internal: -32603,
};

/** The token of an `Authorization: Bearer` header. */
export const bearerOf = (header: string | undefined): string | undefined =>
  /^Bearer\s+(.*)$/i.exec(header ?? "")?.[1]?.trim();

export interface TokenLoginEvent {
  readonly token: string;
  readonly face: Face;
  /** Set it to sign the caller in as this account. Left alone, the token is checked as usual. */
  login?: string;
  readOnly?: boolean;
}

async function vouchedFor(app: App, token: string, face: Face): Promise<Partial<Voucher> | undefined> {
  if (app.listeners.of("rpc.tokenLogin").length > 0) {
    await app.refresh();
    const event = await emit<TokenLoginEvent>(createCaller(app, face), "rpc.tokenLogin", { token, face });
    if (event.login !== undefined) return event;
  }
  // An access token is issued for the MCP server, and must open nothing else.
  return face === "mcp" ? app.issuer?.verify(token, app.log) : undefined;
}

/** A token that is wrong is refused outright, even for what is public, so that its owner finds out. */
export async function identify(app: App, token: string | undefined, face: Face = "page"): Promise<CallerOptions> {
  if (token === undefined) return {};
  const { login, readOnly } = (await vouchedFor(app, token, face)) ?? {};
  const identity = await (login === undefined
    ? app.credentials.byToken(token)
    : app.credentials.byLogin(String(login)));
  if (identity) return readOnly ? { ...identity, readOnly: "token" } : identity;
  const t = app.translator();
  throw new FestiError(
    "unauthenticated",
    login === undefined
      ? t("The token is wrong, has expired or has been revoked")
      : t('There is no account "%s"', login),
  );
}

/** Like `identify`, and throws only FestiErrors. */
export const identityFor = (
  app: App,
  face: Face,
  token: string | undefined,
  arrival?: Arrival,
): Promise<CallerOptions> =>
  identify(app, token, face).catch((error) => {
    throw publicError(app, createCaller(app, face, { arrival }), error);
  });

export const call = (app: App, caller: Caller, method: Method, params: unknown): Promise<unknown> =>
  answer(app, caller, () => dispatch(app, caller, method, params));
