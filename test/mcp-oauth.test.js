// `/mcp` as an OAuth resource server, with an issuer on loopback.
import { Client, ClientCredentialsProvider, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bearer, codeOf, rpcClient } from "./support/clients.js";
import { DESK } from "./support/desk.js";
import { listenOn, withSite } from "./support/site.js";

const [own, foreign] = [await generateKeyPair("ES256"), await generateKeyPair("ES256")];
const jwks = { keys: [{ ...(await exportJWK(own.publicKey)), kid: "1", alg: "ES256" }] };
const AUDIENCE = "urn:desk";

/** `metadataPath` is where it describes itself. */
async function withIssuer({ metadataPath = "/.well-known/oauth-authorization-server", settings = () => ({}) }, work) {
  const issuer = await listenOn(async (request, response) => {
    const { url } = issuer;
    const metadata = {
      issuer: url,
      jwks_uri: `${url}/keys`,
      token_endpoint: `${url}/token`,
      authorization_endpoint: `${url}/authorize`,
      response_types_supported: ["code"],
    };
    const answer = {
      [metadataPath]: metadata,
      "/keys": jwks,
      "/token": { token_type: "Bearer", access_token: await sign() },
    }[request.url];
    response
      .writeHead(answer && !issuer.isDown ? 200 : 404, { "Content-Type": "application/json" })
      .end(JSON.stringify(answer));
  });
  const claims = (more) => ({
    iss: issuer.url,
    aud: AUDIENCE,
    sub: "clerk",
    exp: Math.floor(Date.now() / 1000) + 600,
    ...more,
  });
  const sign = (more, key = own.privateKey, alg = "ES256") =>
    new SignJWT(claims(more)).setProtectedHeader({ alg, kid: "1" }).sign(key);
  const project = {
    roles: { clerk: "Clerk" },
    mcp: { oauth: { issuer: issuer.url, audience: AUDIENCE, ...settings(issuer.url) } },
  };
  const files = { ...DESK.files, "definitions/festi.yaml": JSON.stringify(project) };
  await withSite({ ...DESK, files }, (site) => work(site, Object.assign(issuer, { sign, claims }))).finally(
    issuer.close,
  );
}

const ping = ({ url }, token) =>
  fetch(`${url}/mcp`, {
    method: "POST",
    headers: { "Content-Type": "application/json", Accept: "application/json, text/event-stream", ...bearer(token) },
    body: '{"jsonrpc":"2.0","id":1,"method":"ping"}',
  });

test("the official client finds the issuer from a 401, gets a token and acts as its account", () =>
  withIssuer({}, async (site) => {
    const client = new Client({ name: "test", version: "1" });
    const authProvider = new ClientCredentialsProvider({ clientId: "agent", clientSecret: "secret" });
    await client.connect(new StreamableHTTPClientTransport(new URL(`${site.url}/mcp`), { authProvider }));
    const { structuredContent } = await client.callTool({ name: "store_list", arguments: { store: "notes" } });
    await client.close();
    assert.equal(structuredContent.rows, [{ id: 1, body: "a", desk: "x" }]);
  }));

test("a token that does not hold gets a 401 that names the metadata, and stays out of the log", () =>
  withIssuer({ metadataPath: "/.well-known/openid-configuration" }, async (site, { sign, claims }) => {
    const metadata = `resource_metadata="${site.url}/.well-known/oauth-protected-resource/mcp"`;
    assert.is((await ping(site)).headers.get("www-authenticate"), `Bearer ${metadata}`);
    for (const token of [await sign(), await sign({ aud: ["other", AUDIENCE] }), site.tokens.admin])
      assert.is((await ping(site, token)).status, 200);
    for (const [fault, token] of Object.entries({
      "another key": await sign({}, foreign.privateKey),
      "no signature": new UnsecuredJWT(claims()).encode(),
      "the public key as a secret": await sign({}, Buffer.from(JSON.stringify(jwks.keys[0])), "HS256"),
      "another audience": await sign({ aud: "other" }),
      "another issuer": await sign({ iss: "https://other.example" }),
      expired: await sign({ exp: 1 }),
      "no expiry": await sign({ exp: undefined }),
      "not yet valid": await sign({ nbf: claims().exp }),
      "no subject": await sign({ sub: undefined }),
      "no account": await sign({ sub: "nobody" }),
      garbage: "a.b.c",
    })) {
      const { status, headers } = await ping(site, token);
      assert.equal(
        [status, headers.get("www-authenticate")],
        [401, `Bearer error="invalid_token", ${metadata}`],
        fault,
      );
    }
    assert.is(await codeOf(rpcClient(site.url, await sign())("store.describe")), "unauthenticated");
    await site.app.as(null, (ctx) => ctx.accounts.update(site.ids.clerk, { disabled: true }));
    await site.app.reload();
    assert.is((await ping(site, await sign())).status, 401);
    assert.not.match(site.logged.join(), "eyJ");
  }));

test("the settings choose the keys, the claim, the scope that writes and the public address", () => {
  const audience = "https://desk.example/org/mcp";
  const settings = (url) => ({ audience, jwksUri: `${url}/keys`, loginClaim: "email", writeScope: "desk:write" });
  return withIssuer({ metadataPath: "/none", settings }, async (site, { url, sign }) => {
    for (const path of ["", "/mcp"]) {
      assert.equal(await (await fetch(`${site.url}/.well-known/oauth-protected-resource${path}`)).json(), {
        resource: audience,
        resource_name: "Festi",
        authorization_servers: [url],
        bearer_methods_supported: ["header"],
        scopes_supported: ["desk:write"],
      });
    }
    assert.match((await ping(site)).headers.get("www-authenticate"), '"https://desk.example/org/.well-known/');
    const admin = { aud: audience, email: "admin" };
    const mayWrite = async (more) =>
      !(
        await (
          await site.mcpClient(await sign({ ...admin, ...more }))
        ).callTool({ name: "add", arguments: { terms: [1] } })
      ).isError;
    assert.equal(
      [await mayWrite({}), await mayWrite({ scope: "a desk:write" }), await mayWrite({ scp: ["desk:write"] })],
      [false, true, true],
    );
    assert.is((await ping(site, await sign({ ...admin, email_verified: false }))).status, 401);
  });
});

test("an issuer that is down is a 503, and is asked again", () =>
  withIssuer({}, async (site, issuer) => {
    issuer.isDown = true;
    assert.is((await ping(site, await issuer.sign())).status, 503);
    assert.match(site.logged.join(), "keys of the OAuth issuer");
    issuer.isDown = false;
    assert.is((await ping(site, await issuer.sign())).status, 200);
  }));

test.run();
