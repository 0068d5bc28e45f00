// An OpenID Connect provider on loopback, which signs in whomever a test tells it to, and cheats when told.
import { createHash, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { listenOn } from "./site.js";

export const CLIENT = { clientId: "festi", clientSecret: "shared-secret" };

export async function startProvider() {
  const [own, foreign] = [await generateKeyPair("RS256"), await generateKeyPair("RS256")];
  const grants = new Map();
  const provider = { claims: {}, userinfo: {}, forges: false };

  async function token(request) {
    const body = new URLSearchParams(await text(request));
    const grant = grants.get(body.get("code"));
    grants.delete(body.get("code"));
    const challenge = createHash("sha256")
      .update(body.get("code_verifier") ?? "")
      .digest("base64url");
    const client = atob(request.headers.authorization?.slice(6) ?? "").split(":");
    const isRight =
      grant?.get("code_challenge") === challenge &&
      grant.get("redirect_uri") === body.get("redirect_uri") &&
      client.map(decodeURIComponent).join() === Object.values(CLIENT).join();
    if (!isRight) return { error: "invalid_grant" };
    const now = Math.floor(Date.now() / 1000);
    const usual = { iss: provider.url, aud: CLIENT.clientId, sub: "1", iat: now, exp: now + 300 };
    const signed = new SignJWT({ ...usual, nonce: grant.get("nonce"), ...provider.claims })
      .setProtectedHeader({ alg: "RS256" })
      .sign((provider.forges ? foreign : own).privateKey);
    return { token_type: "bearer", access_token: "access", id_token: await signed };
  }

  const answers = {
    "/.well-known/openid-configuration": () => ({
      issuer: provider.url,
      authorization_endpoint: `${provider.url}/authorize`,
      token_endpoint: `${provider.url}/token`,
      userinfo_endpoint: `${provider.url}/userinfo`,
      jwks_uri: `${provider.url}/keys`,
    }),
    "/keys": async () => ({ keys: [await exportJWK(own.publicKey)] }),
    "/token": token,
    "/userinfo": () => ({ sub: "1", ...provider.userinfo }),
  };
  const server = await listenOn(async (request, response) => {
    const answer = (await answers[request.url]?.(request)) ?? { error: "not_found" };
    response.writeHead(answer.error ? 400 : 200, { "Content-Type": "application/json" }).end(JSON.stringify(answer));
  });
  return Object.assign(provider, server, {
    /** What its sign-in page would do: gives the path and query that the browser goes back to. */
    approve(address) {
      const { searchParams: asked } = new URL(address);
      const code = randomUUID();
      grants.set(code, asked);
      return `${new URL(asked.get("redirect_uri")).pathname}?${new URLSearchParams({ code, state: asked.get("state") })}`;
    },
  });
}
