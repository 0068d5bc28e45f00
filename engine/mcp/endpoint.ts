// `/mcp`: MCP over Streamable HTTP. No session is kept, so any replica can answer any request.
import { toNodeHandler } from "@modelcontextprotocol/node";
import { createMcpHandler } from "@modelcontextprotocol/server";
import type { Request, Response } from "express";
import { bearerOf, callerWith } from "../app/call.ts";
import type { Host } from "../app/host.ts";
import { isCrossSite, STATUS, sendJson } from "../app/http.ts";
import { FestiError, ForbiddenError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { createMcpServer } from "./server.ts";

export interface McpEndpoint {
  serve(request: Request, response: Response): Promise<void>;
  close(): Promise<void>;
}

const isLoopback = (name: string): boolean =>
  /^(localhost|.*\.localhost|(::ffff:)?127(\.\d+){3}|\[?::1\]?)$/i.test(name);

async function admit(host: Host, request: Request, token: string | undefined): Promise<void> {
  if (isCrossSite(request)) throw new ForbiddenError("Another site may not call this server");
  await host.use(async (app) => {
    if (token !== undefined) return callerWith(app, "mcp", token);
    if (!app.project.settings?.value.mcp?.anonymous)
      throw new FestiError("unauthenticated", "Send a token as Authorization: Bearer");
    // DNS rebinding lets a web page reach a local server under the page's own name. A page has no token.
    if (isLoopback(request.socket.localAddress ?? "") && !isLoopback(request.hostname ?? "")) {
      throw new ForbiddenError("Without a token, a local server answers only to the name localhost");
    }
  });
}

export function createMcpEndpoint(host: Host): McpEndpoint {
  const handler = createMcpHandler(({ authInfo }) => createMcpServer(host, authInfo?.token));
  const handle = toNodeHandler(handler);
  return {
    close: () => handler.close(),
    async serve(request, response) {
      const token = bearerOf(request.headers.authorization);
      try {
        await admit(host, request, token);
      } catch (error) {
        if (!(error instanceof FestiError)) throw error;
        if (error.code === "unauthenticated")
          response.setHeader("WWW-Authenticate", token ? 'Bearer error="invalid_token"' : "Bearer");
        return sendJson(
          response,
          STATUS[error.code],
          toJson({ jsonrpc: "2.0", id: null, error: { code: -32000, message: error.message } }),
        );
      }
      const auth = token === undefined ? undefined : { token, clientId: "", scopes: [] };
      await handle(Object.assign(request, { auth }), response, request.body);
    },
  };
}
