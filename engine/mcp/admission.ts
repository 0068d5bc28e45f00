// Decides whether an HTTP request may speak MCP at all: by its Origin, its Host and its token.
import type { Request } from "express";
import type { App } from "../app/app.ts";
import { identityFor } from "../app/call.ts";
import { isCrossSite } from "../app/http.ts";
import type { Arrival, CallerOptions } from "../core/caller.ts";
import { FestiError, ForbiddenError } from "../core/errors.ts";
import { publicUrlOf } from "./oauth.ts";

const isLoopback = (name: string): boolean =>
  /^(localhost|.*\.localhost|(::ffff:)?127(\.\d+){3}|\[?::1\]?)$/i.test(name);

/** DNS rebinding lets a web page reach a local server under the page's own name, as if it were the same site. */
function isKnownHost({ project, issuer }: App, { headers, socket }: Request): boolean {
  const allowed = project.settings?.value.mcp?.allowedHosts;
  const name = (headers.host ?? "").replace(/:\d*$/, "").toLowerCase();
  if (isLoopback(name) || name === publicUrlOf(issuer)?.hostname) return true;
  return allowed ? allowed.includes(name) : !isLoopback(socket.localAddress ?? "");
}

export function checkSite(app: App, request: Request, isAllowedOrigin: boolean): void {
  if (!isKnownHost(app, request))
    throw new ForbiddenError("This server does not answer under this Host; add the name to mcp.allowedHosts");
  if (!isAllowedOrigin && isCrossSite(request))
    throw new ForbiddenError("A page of another site may not call this server; add its Origin to mcp.allowedOrigins");
}

export async function admit(app: App, token: string | undefined, arrival?: Arrival): Promise<CallerOptions> {
  if (token === undefined && !app.project.settings?.value.mcp?.anonymous)
    throw new FestiError("unauthenticated", "Send a token as Authorization: Bearer");
  return identityFor(app, "mcp", token, arrival);
}
