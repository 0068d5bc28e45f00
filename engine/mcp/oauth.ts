// Tells a client where to get a token for `/mcp`: the protected resource metadata of RFC 9728.
import type { Request, Response } from "express";
import type { Issuer } from "../accounts/issuer.ts";
import type { App } from "../app/app.ts";
import { allowOrigin, answerPreflight, sendJson } from "../app/http.ts";

const WELL_KNOWN = "/.well-known/oauth-protected-resource";

export const METADATA_PATHS = [WELL_KNOWN, `${WELL_KNOWN}/mcp`];

/** The public URL of `/mcp`, where the audience is that. */
export function publicUrlOf(issuer: Issuer | undefined): URL | undefined {
  const audience = issuer?.settings.audience ?? "";
  return /^https?:\/\/[^?#]+\/mcp$/.test(audience) && URL.canParse(audience) ? new URL(audience) : undefined;
}

/** The URL stands between quotes in a header, so nothing of the client's may end them. */
const resourceOf = (issuer: Issuer, { protocol, host, baseUrl }: Request): string =>
  publicUrlOf(issuer)?.href ?? `${protocol}://${host}${baseUrl}/mcp`.replace(/["\\]/g, encodeURIComponent);

/** The value of `WWW-Authenticate`. RFC 6750 gives no error to a request that had no token. */
export function challenge({ issuer }: App, request: Request, hadToken: boolean): string {
  const parts = [
    hadToken && 'error="invalid_token"',
    issuer && `resource_metadata="${resourceOf(issuer, request).replace(/\/mcp$/, `${WELL_KNOWN}/mcp`)}"`,
  ];
  return `Bearer ${parts.filter(Boolean).join(", ")}`.trim();
}

export function serveMetadata(app: App, issuer: Issuer, request: Request, response: Response): void {
  const { issuer: url, writeScope } = issuer.settings;
  const metadata = {
    resource: resourceOf(issuer, request),
    resource_name: app.name,
    authorization_servers: [url],
    bearer_methods_supported: ["header"],
    scopes_supported: writeScope && [writeScope],
  };
  allowOrigin(request, response, ["*"]);
  if (request.method === "OPTIONS") answerPreflight(request, response);
  else sendJson(response, 200, JSON.stringify(metadata));
}
