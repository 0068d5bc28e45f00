// Checks the access tokens of an OAuth issuer: JWTs, against the keys that it publishes.
import type { JWTPayload, JWTVerifyGetKey } from "jose";
import { isObject } from "../core/cast.ts";
import { FestiError } from "../core/errors.ts";
import type { Log } from "../core/log.ts";
import type { ProjectDefinition } from "../definitions/types.ts";

export type IssuerSettings = NonNullable<NonNullable<ProjectDefinition["mcp"]>["oauth"]>;

export interface Voucher {
  readonly login: string;
  readonly readOnly: boolean;
}

const TIMEOUT_MS = 5_000;
const CLOCK_SKEW_SECONDS = 5;
const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;
/** jose's codes for a token that is at fault. Any other failure is the issuer's. */
const BAD_TOKEN = /^ERR_(JWT_|JWS_|JOSE_(ALG_NOT_ALLOWED|NOT_SUPPORTED)|JWKS_(NO|MULTIPLE)_MATCHING)/;

const refusal = (reason: string): FestiError =>
  new FestiError("unauthenticated", `The access token is refused: ${reason}`);

/** RFC 8414 puts the well-known part before the issuer's path, OpenID Connect after it. */
async function discoverKeys(issuer: string): Promise<string> {
  const { origin, pathname } = new URL(issuer);
  const path = pathname.replace(/\/$/, "");
  for (const url of [
    `${origin}/.well-known/oauth-authorization-server${path}`,
    `${origin}${path}/.well-known/openid-configuration`,
  ]) {
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS), redirect: "manual" });
    const metadata = await response.json().catch(() => undefined);
    if (response.ok && isObject(metadata) && metadata.issuer === issuer && typeof metadata.jwks_uri === "string")
      return metadata.jwks_uri;
  }
  throw new Error(
    'it publishes no metadata with this "issuer" and a "jwks_uri"; check mcp.oauth.issuer, or set jwksUri',
  );
}

export class Issuer {
  readonly settings: IssuerSettings;
  #keys: Promise<JWTVerifyGetKey> | undefined;

  constructor(settings: IssuerSettings) {
    this.settings = settings;
  }

  /** Undefined for a token that is no JWT. Throws for one that is, and does not hold. */
  async verify(token: string, log: Log): Promise<Voucher | undefined> {
    if (!JWT.test(token)) return undefined;
    const { loginClaim = "sub", writeScope } = this.settings;
    const claims = await this.#claimsOf(token, log);
    const login = claims[loginClaim];
    if (typeof login !== "string") throw refusal(`it has no "${loginClaim}" claim`);
    // Some issuers let anyone type any address.
    if (loginClaim === "email" && String(claims.email_verified) === "false") throw refusal("its email is not verified");
    const scopes = [claims.scope ?? claims.scp ?? []].flat().flatMap((scope) => String(scope).split(" "));
    return { login, readOnly: writeScope !== undefined && !scopes.includes(writeScope) };
  }

  async #claimsOf(token: string, log: Log): Promise<JWTPayload> {
    const { issuer, audience } = this.settings;
    const { jwtVerify } = await import("jose");
    const key: JWTVerifyGetKey = async (...about) => (await this.#keySet())(...about);
    try {
      const options = { issuer, audience, requiredClaims: ["exp"], clockTolerance: CLOCK_SKEW_SECONDS };
      return (await jwtVerify(token, key, options)).payload;
    } catch (error) {
      const { code = "", message } = error as Error & { code?: string };
      if (BAD_TOKEN.test(code)) throw refusal(message);
      log.error(`the keys of the OAuth issuer ${issuer} cannot be read: ${message}`);
      throw new FestiError("unavailable", "The token's issuer cannot be reached. Try again shortly.");
    }
  }

  #keySet(): Promise<JWTVerifyGetKey> {
    const open = async (): Promise<JWTVerifyGetKey> => {
      const { createRemoteJWKSet } = await import("jose");
      const url = this.settings.jwksUri ?? (await discoverKeys(this.settings.issuer));
      return createRemoteJWKSet(new URL(url), { timeoutDuration: TIMEOUT_MS });
    };
    this.#keys ??= open().catch((error) => {
      this.#keys = undefined;
      throw error;
    });
    return this.#keys;
  }
}
