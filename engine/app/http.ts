// What the faces share of HTTP: reading a body, noticing that the client has gone, and the status of an error.
import type { IncomingMessage, ServerResponse } from "node:http";
import express from "express";
import type { Arrival } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { type ErrorCode, FestiError, ValidationError } from "../core/errors.ts";
import { type Limits, MEGABYTE } from "../definitions/limits.ts";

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
const readers = new Map<number, ReturnType<typeof express.text>>();

export const setArrival = (request: IncomingMessage, arrival: Arrival): unknown => arrivals.set(request, arrival);
export const arrivalOf = (request: IncomingMessage): Arrival | undefined => arrivals.get(request);

/** Where Festi is mounted behind another application's parser, the body is put back into the text that it was. */
export async function readBody(
  request: IncomingMessage & { body?: unknown },
  response: ServerResponse,
  { bodyMegabytes }: Limits,
): Promise<string> {
  const readText = readers.get(bodyMegabytes) ?? express.text({ type: () => true, limit: bodyMegabytes * MEGABYTE });
  readers.set(bodyMegabytes, readText);
  const error = await new Promise<unknown>((resolve) => readText(request, response, resolve));
  if (isObject(error) && error.status === 413)
    throw new FestiError("too_large", `A request may have at most ${bodyMegabytes} MB`);
  if (error) throw new ValidationError(`The request cannot be read: ${(error as Error).message}`);
  const { body = "" } = request;
  if (typeof body === "string" || Buffer.isBuffer(body)) return body.toString();
  if (!request.headers["content-type"]?.includes("urlencoded")) return JSON.stringify(body);
  const pairs = Object.entries(body ?? {}).flatMap(([name, value]) =>
    [value].flat().map((item): [string, string] => [name, String(item)]),
  );
  return new URLSearchParams(pairs).toString();
}

export function signalOf(response: ServerResponse): AbortSignal {
  const controller = new AbortController();
  response.once("close", () => response.writableFinished || controller.abort());
  return controller.signal;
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
