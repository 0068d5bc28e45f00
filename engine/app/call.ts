// What every face without pages does: turn a token into a caller, and a call into its result.
import { answer, publicError } from "../core/answer.ts";
import type { Method } from "../core/app.ts";
import { type Caller, type CallerOptions, createCaller, type Face } from "../core/caller.ts";
import { dispatch } from "../core/dispatch.ts";
import { FestiError } from "../core/errors.ts";
import type { App } from "./app.ts";

/** The token of an `Authorization: Bearer` header. */
export const bearerOf = (header: string | undefined): string | undefined =>
  /^Bearer\s+(.*)$/i.exec(header ?? "")?.[1]?.trim();

/** A token that is wrong is refused outright, even for what is public, so that its owner finds out. */
export async function identify(app: App, token: string | undefined): Promise<CallerOptions> {
  const identity = token === undefined ? {} : await app.credentials.byToken(token);
  if (identity) return identity;
  throw new FestiError("unauthenticated", app.translator()("The token is wrong, has expired or has been revoked"));
}

/** Throws only FestiErrors. */
export async function callerWith(
  app: App,
  face: Face,
  token: string | undefined,
  signal?: AbortSignal,
): Promise<Caller> {
  try {
    return createCaller(app, face, { ...(await identify(app, token)), signal });
  } catch (error) {
    throw publicError(app, createCaller(app, face), error);
  }
}

export const call = (app: App, caller: Caller, method: Method, params: unknown): Promise<unknown> =>
  answer(app, caller, () => dispatch(app, caller, method, params));
