// Puts the faces and the health checks behind one Express application.
import express, { type Express, type NextFunction, type Request, type Response } from "express";
import type { Host } from "../app/host.ts";
import { sendJson } from "../app/http.ts";
import type { McpEndpoint } from "../mcp/endpoint.ts";
import { METADATA_PATHS, serveMetadata } from "../mcp/oauth.ts";
import { serveRpc } from "../rpc/endpoint.ts";
import { servePage } from "../web/pages.ts";

export interface HttpHandler {
  readonly express: Express;
  /** Ends the streams that would otherwise stay open. */
  close(): Promise<void>;
}

export function createHandler(host: Host): HttpHandler {
  const server = express().disable("x-powered-by").disable("etag").set("query parser", false);
  let mcp: Promise<McpEndpoint> | undefined;
  let isMounted = false;
  server.on("mount", () => {
    isMounted = true;
  });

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
    const isReady = await host.use((app) =>
      app.database.ping().then(
        () => true,
        () => false,
      ),
    );
    sendJson(response, isReady ? 200 : 503, JSON.stringify({ status: isReady ? "ok" : "unavailable" }));
  });
  server.use((request, response, next) =>
    host.use((app) => servePage(app, request, response, host.failure, isMounted ? next : undefined)),
  );

  // Only a fault in the error page itself comes this far, such as a broken layout.
  server.use((error: Error & { status?: number }, _request: Request, response: Response, _next: NextFunction) => {
    const status = error.status ?? 500;
    if (status >= 500) host.app.log.error("a request failed", error);
    if (response.headersSent) response.destroy();
    else
      response
        .status(status)
        .type("text")
        .end([`Error ${status}`, ...(host.isWatching ? ["The terminal has the cause."] : [])].join("\n"));
  });
  return { express: server, close: async () => (await mcp)?.close() };
}
