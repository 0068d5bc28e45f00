// What the faces share of HTTP: noticing that the client has gone, other sites, and the status of an error.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Arrival, Waiter } from "../core/caller.ts";
import type { ErrorCode } from "../core/errors.ts";

export const STATUS: Readonly<Record<ErrorCode, number>> = {
  invalid: 422,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  rate_limited: 429,
  unavailable: 503,
  internal: 500,
};

const arrivals = new WeakMap<IncomingMessage, Arrival>();

export const setArrival = (request: IncomingMessage, arrival: Arrival): unknown => arrivals.set(request, arrival);
export const arrivalOf = (request: IncomingMessage): Arrival | undefined => arrivals.get(request);

/** A signal is costly to make, and few calls ask for one. */
export class Departure implements Waiter {
  readonly #response: ServerResponse;
  #signal: AbortSignal | undefined;

  constructor(response: ServerResponse) {
    this.#response = response;
  }

  get signal(): AbortSignal {
    if (this.#signal) return this.#signal;
    const [response, controller] = [this.#response, new AbortController()];
    const onClose = (): unknown => response.writableFinished || controller.abort();
    if (response.closed) onClose();
    else response.once("close", onClose);
    this.#signal = controller.signal;
    return this.#signal;
  }
}

/** Whether a browser says that another site made it send this. Other clients send neither header. */
export function isCrossSite({ headers }: IncomingMessage): boolean {
  const site = headers["sec-fetch-site"];
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  if (headers.origin === undefined) return false;
  const host = URL.canParse(headers.origin) ? new URL(headers.origin).host : null;
  return host !== headers.host && host !== headers["x-forwarded-host"];
}

export function sendJson(response: ServerResponse, status: number, json: string): void {
  response.writeHead(status, {
    "Content-Type": "application/json; charset=utf-8",
    "Content-Length": Buffer.byteLength(json),
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
  });
  response.end(json);
}

/** Lets the pages of the `allowed` sites read the answer (CORS), and returns whether this request is from one. */
export function allowOrigin(
  { headers }: IncomingMessage,
  response: ServerResponse,
  allowed: readonly string[] = [],
): boolean {
  if (allowed.length > 0) response.appendHeader("Vary", "Origin");
  const { origin } = headers;
  if (origin === undefined || !(allowed.includes(origin) || allowed.includes("*"))) return false;
  response.setHeader("Access-Control-Allow-Origin", origin);
  return true;
}

/** Any header may be sent, since credentials never are allowed and a token is only what the page already has. */
export function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response.writeHead(204, {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": headers["access-control-request-headers"] ?? "",
    "Access-Control-Max-Age": "600",
  });
  response.end();
}
