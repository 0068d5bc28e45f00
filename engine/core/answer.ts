// The life of one request around its dispatch: the request's own events, and the only place where errors become public.
import { DatabaseError } from "../database/errors.ts";
import type { App } from "./app.ts";
import type { Arrival, Caller } from "./caller.ts";
import { FestiError } from "./errors.ts";
import { emit } from "./events.ts";

function neutralError(app: App, { t, requestId, limits }: Caller, error: unknown): FestiError {
  const reason = error instanceof DatabaseError ? error.failure.reason : undefined;
  if (reason === "contention")
    return new FestiError("conflict", t("Someone else was changing the same data. Try again."));
  app.log.error(`request ${requestId} failed`, error, requestId);
  if (reason === "timeout") {
    const message = t("This took longer than the %s seconds that it may take", limits.statementSeconds);
    return new FestiError("unavailable", message, { requestId });
  }
  return reason === "unavailable"
    ? new FestiError("unavailable", t("The database is not available. Try again shortly."), { requestId })
    : new FestiError("internal", t("Something went wrong. The log has the cause, under %s.", requestId), { requestId });
}

/** An error passes several hands on its way out, and counts once for each request. */
const noted = new WeakMap<FestiError, Arrival>();

export function publicError(app: App, caller: Caller, error: unknown): FestiError {
  const shown = error instanceof FestiError ? error : neutralError(app, caller, error);
  const { arrival } = caller;
  if (arrival && noted.get(shown) !== arrival) {
    noted.set(shown, arrival);
    arrival.errors.push(shown.code);
  }
  return shown;
}

async function attempt(app: App, caller: Caller, work: () => Promise<unknown>): Promise<unknown> {
  const { face, page } = caller;
  try {
    await app.refresh();
    await emit(caller, "core.request", { face });
    return page?.response.action ? undefined : await work();
  } catch (error) {
    if (page) page.response.action = undefined;
    const event = await emit(caller, "core.requestException", { face, error });
    if (!page?.response.action) throw event.error;
    // A listener has answered in its place, but a fault still belongs in the log.
    publicError(app, caller, event.error);
    return undefined;
  }
}

/** Returns the result of `work`, unless a listener answers through the page's response. Throws only FestiErrors. */
export async function answer(app: App, caller: Caller, work: () => Promise<unknown>): Promise<unknown> {
  try {
    if (caller.arrival) caller.arrival.login = caller.user?.login;
    app.rate.admit(caller);
    const result = await attempt(app, caller, work);
    return (await emit(caller, "core.response", { face: caller.face, result })).result;
  } catch (error) {
    throw publicError(app, caller, error);
  }
}
