// Puts the faces and the health checks behind one Express application.
import express, { type Express, type NextFunction, type Request, type Response } from "express";
import type { App } from "../app/app.ts";
import type { Host } from "../app/host.ts";
import { arrivalOf, sendJson } from "../app/http.ts";
import { type Trust, trustOf } from "../app/proxies.ts";
import type { McpEndpoint } from "../mcp/endpoint.ts";
import { METADATA_PATHS, serveMetadata } from "../mcp/oauth.ts";
import { serveRpc } from "../rpc/endpoint.ts";
import { servePage } from "../web/pages.ts";
import { createFront } from "./front.ts";
import { Metrics, type Samples, serveMetrics } from "./metrics.ts";
import { keepAuditTrimmed } from "./retention.ts";

export interface HttpHandler {
  readonly express: Express;
  /** Ends the streams that would otherwise stay open. */
  close(): Promise<void>;
}

export interface HandlerOptions {
  /** Writes a line of JSON for each request. */
  readonly logsRequests?: boolean;
  /** Given this process's figures, returns what gathers those of all workers. */
  share?(own: () => Samples): () => Promise<readonly Samples[]>;
}

/** A server that is cut off answers nothing at all, and a probe must not wait for that. */
const READY_MS = 5_000;

function isReady({ database }: App): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, READY_MS, false);
    void database
      .ping()
      .then(
        () => resolve(true),
        () => resolve(false),
      )
      .finally(() => clearTimeout(timer));
  });
}

export function createHandler(host: Host, { logsRequests = false, share }: HandlerOptions = {}): HttpHandler {
  let mcp: Promise<McpEndpoint> | undefined;
  let isMounted = false;
  let defaultTrust = trustOf("loopback");
  const isTrusted: Trust = (address, hop) => (host.app.trust ?? defaultTrust)(address, hop);
  const metrics = new Metrics(host);
  const gather = share?.(() => metrics.samples()) ?? (async () => [metrics.samples()]);
  const stopTrimming = keepAuditTrimmed(host);
  const server = express().disable("x-powered-by").disable("etag").set("query parser", false);
  server.set("trust proxy", isTrusted).on("mount", (parent) => {
    isMounted = true;
    defaultTrust = parent.get("trust proxy fn");
  });

  server.use(createFront(host, { metrics, isTrusted, logsRequests, isMounted: () => isMounted }));
  server.all("/rpc", (request, response) => host.use((app) => serveRpc(app, request, response, host.trace)));
  server.all("/mcp", async (request, response) => {
    // The SDK is large, and many projects never need it.
    mcp ??= import("../mcp/endpoint.ts").then(({ createMcpEndpoint }) => createMcpEndpoint(host));
    await (await mcp).serve(request, response);
  });
  server.all(METADATA_PATHS, (request, response, next) =>
    host.use(async (app) => (app.issuer ? serveMetadata(app, app.issuer, request, response) : next())),
  );
  server.get("/healthz", (_request, response) => sendJson(response, 200, '{"status":"ok"}'));
  server.get("/readyz", async (_request, response) => {
    const status = (await host.use(isReady)) ? "ok" : "unavailable";
    sendJson(response, status === "ok" ? 200 : 503, JSON.stringify({ status }));
  });
  server.get("/metrics", (request, response, next) => {
    const { authorization, accept } = request.headers;
    // A project's own /metrics/ stays its own, and so does the path of the application that Festi is mounted in.
    const isOthers = request.path !== "/metrics" || (!authorization && (isMounted || accept?.includes("text/html")));
    return isOthers ? next() : host.use((app) => serveMetrics(app, request, response, gather));
  });
  server.use((request, response, next) =>
    host.use((app) => servePage(app, request, response, host.failure, isMounted ? next : undefined)),
  );

  // Only a fault in the error page itself comes this far, such as a broken layout.
  server.use((error: Error & { status?: number }, request: Request, response: Response, _next: NextFunction) => {
    const status = error.status ?? 500;
    if (status >= 500) host.app.log.error("a request failed", error, arrivalOf(request)?.requestId);
    if (response.headersSent) response.destroy();
    else
      response
        .status(status)
        .type("text")
        .end([`Error ${status}`, ...(host.isWatching ? ["The terminal has the cause."] : [])].join("\n"));
  });
  return { express: server, close: () => stopTrimming().then(async () => (await mcp)?.close()) };
}
