// One request for a page: who sent it, what it holds, and the area that it is in.
import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { parse as parseCookies } from "cookie";
import type { Request, Response } from "express";
import type { App } from "../app/app.ts";
import { bearerOf, identify } from "../app/call.ts";
import { arrivalOf, Departure, isCrossSite } from "../app/http.ts";
import { readablePath } from "../app/routes.ts";
import { type Caller, type CallerOptions, createCaller } from "../core/caller.ts";
import { ForbiddenError, NotFoundError } from "../core/errors.ts";
import { type Page, PageResponse } from "../core/page.ts";
import { readFields } from "./body.ts";

export const SESSION_COOKIE = "festi_session";
export const NOTICE_COOKIE = "festi_notices";

export interface Visit {
  readonly app: App;
  readonly caller: Caller;
  readonly page: Page;
  readonly request: Request;
  readonly response: Response;
  readonly cookies: Readonly<Record<string, string | undefined>>;
  readonly hasToken: boolean;
  /** It came with a session, but without the proof that one of this site's own forms sent it. */
  readonly isUnproven: boolean;
  /** Why the files on disk are not what is serving. */
  readonly failure: readonly string[];
}

export const isRead = ({ method }: { readonly method: string }): boolean => method === "GET" || method === "HEAD";

/** The theme's script sends `festi` for a response action, and `festi-page` for a page that it shows itself. */
export const scriptOf = ({ request }: Visit): string | undefined =>
  /^festi(-page)?$/.exec(request.get("x-requested-with") ?? "")?.[0];

/** It differs on every page, so that the size of compressed pages tells nothing of it (BREACH). */
export const csrfOf = (session: string, salt = randomBytes(9).toString("base64url")): string =>
  `${salt}.${createHmac("sha256", session).update(`csrf ${salt}`).digest("base64url")}`;

function isProof(given: unknown, session: string): boolean {
  const [a, b] = [Buffer.from(String(given)), Buffer.from(csrfOf(session, String(given).split(".")[0]))];
  return a.length === b.length && timingSafeEqual(a, b);
}

function pathOf(request: Request): string | undefined {
  try {
    return readablePath(request.path);
  } catch {
    return undefined;
  }
}

/** A visit by nobody in particular. It cannot fail, so it can always carry an error page. */
export function anonymousVisit(app: App, request: Request, response: Response, failure: readonly string[]): Visit {
  const whole = pathOf(request) ?? "";
  const { names, prefix, theme } = app.areas.place(request.hostname ?? "", whole);
  const page: Page = {
    request: {
      method: request.method,
      path: whole.slice(prefix.length),
      area: names[0] ?? "default",
      query: new URLSearchParams(/\?(.*)/s.exec(request.url)?.[1]),
      body: {},
      headers: request.headers,
      url: (path) => (/^\/(?!\/)/.test(path) ? request.baseUrl + prefix + path : path),
    },
    response: new PageResponse(),
    areas: names,
    theme: theme ?? app.themes.default,
    csrf: "",
    session: undefined,
  };
  const cookies = parseCookies(request.headers.cookie ?? "");
  const hasToken = bearerOf(request.headers.authorization) !== undefined;
  return {
    app,
    request,
    response,
    page,
    cookies,
    hasToken,
    failure,
    isUnproven: false,
    caller: createCaller(app, "page", { page, arrival: arrivalOf(request) }),
  };
}

/** Reads the body and finds the user. A session counts for a POST only with its CSRF token. */
export async function admit(visit: Visit): Promise<Visit> {
  const { app, request, response, hasToken, cookies, caller } = visit;
  if (pathOf(request) === undefined) throw new NotFoundError(caller.t("There is no page at this address"));
  if (!hasToken && !isRead(request) && isCrossSite(request))
    throw new ForbiddenError(caller.t("Another site may not send forms here"));
  const body: Page["request"]["body"] = isRead(request) ? {} : await readFields(request, response, caller);
  const session = hasToken ? undefined : cookies[SESSION_COOKIE];
  const bySession = session === undefined ? undefined : await app.credentials.bySession(session);
  const csrf = bySession && session ? csrfOf(session) : "";
  const isUnproven =
    bySession !== undefined && !isRead(request) && !isProof(request.get("x-csrf-token") ?? body._csrf, session ?? "");
  const who: CallerOptions =
    bySession && !isUnproven
      ? { user: bySession.user, readOnly: isRead(request) && "request" }
      : await identify(app, bearerOf(request.headers.authorization));
  const page = { ...visit.page, request: { ...visit.page.request, body }, csrf, session };
  return {
    ...visit,
    page,
    isUnproven,
    caller: createCaller(app, "page", { ...who, page, waiter: new Departure(response), arrival: caller.arrival }),
  };
}
