// What every request passes first: it gets its id and its place behind the proxy, and is counted and logged when it ends.
import { randomUUID } from "node:crypto";
import type { Request, RequestHandler } from "express";
import type { Host } from "../app/host.ts";
import { setArrival } from "../app/http.ts";
import type { Trust } from "../app/proxies.ts";
import type { Arrival } from "../core/caller.ts";
import { writeJsonLine } from "../core/log.ts";
import type { Metrics } from "./metrics.ts";

export interface FrontOptions {
  readonly metrics: Metrics;
  readonly isTrusted: Trust;
  readonly logsRequests: boolean;
  isMounted(): boolean;
}

const REQUEST_ID = /^[\w-]{8,64}$/;
/** It goes into links and cookies as it is, so it holds nothing that could end or redirect one. */
const PREFIX = /^(\/(?!\.\.?(\/|$))[\w.~-]+)+\/?$/;
const PROBES = ["/healthz", "/readyz", "/metrics"];
const MOST_LOGGED_PATH = 500;

const faceOf = (path: string): string => /^\/(rpc|mcp)\/?$/i.exec(path)?.[1]?.toLowerCase() ?? "page";

/** Express's own way to say where an application is mounted, which every link, redirect and cookie follows. */
function placeUnder(request: Request, prefix: string, mayHoldIt: boolean): void {
  const { url } = request;
  if (mayHoldIt && url.startsWith(prefix) && /^([/?]|$)/.test(url.slice(prefix.length))) {
    request.url = url.slice(prefix.length).replace(/^(?!\/)/, "/");
  }
  request.baseUrl = prefix + request.baseUrl;
}

export function createFront(host: Host, { metrics, isTrusted, logsRequests, isMounted }: FrontOptions): RequestHandler {
  return (request, response, next) => {
    const started = performance.now();
    const { limits, project } = host.app;
    const forwarded = (name: string, shape: RegExp): string | undefined => {
      const value = request.headers[name]?.toString();
      return value && shape.test(value) && isTrusted(request.socket.remoteAddress ?? "", 0) ? value : undefined;
    };
    const stripped = forwarded("x-forwarded-prefix", PREFIX);
    const prefix = (stripped ?? project.settings?.value.server?.basePath)?.replace(/\/$/, "");
    if (prefix) placeUnder(request, prefix, stripped === undefined && !isMounted());

    const arrival: Arrival = {
      requestId: forwarded("x-request-id", REQUEST_ID) ?? randomUUID(),
      address: request.headers["x-forwarded-for"] ? request.ip : request.socket.remoteAddress,
      calls: new Set(),
      errors: [],
    };
    const { path } = request;
    setArrival(request, arrival);
    response.setHeader("X-Request-Id", arrival.requestId);
    // The probes would drown out what people do.
    if (!PROBES.includes(path)) {
      response.on("close", () => {
        const ms = performance.now() - started;
        // nginx's number for a client that left before its answer.
        const status = response.headersSent ? response.statusCode : 499;
        metrics.count(faceOf(path), status, ms / 1000, arrival.errors);
        if (!logsRequests) return;
        // The query is left out, since it may hold a token or a setup code.
        writeJsonLine("info", "request", {
          ...arrival,
          method: request.method,
          path: path.slice(0, MOST_LOGGED_PATH),
          calls: [...arrival.calls],
          status,
          ms: Math.round(ms * 10) / 10,
        });
      });
    }
    if (request.originalUrl.length <= limits.urlLength) return next();
    arrival.errors.push("too_large");
    response.status(414).type("text").end(`An address may have at most ${limits.urlLength} characters`);
  };
}
