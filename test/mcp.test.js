// MCP through the official client, over both transports and both generations of the protocol.
import { once } from "node:events";
import { request } from "node:http";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import * as assert from "uvu/assert";
import { bearer, failureOf } from "./support/clients.js";
import { BIN, festi } from "./support/command.js";
import { siteSuite, withSite } from "./support/site.js";

const sql = "CREATE TABLE notes (id COUNTER, body TEXT); INSERT INTO notes (body) VALUES ('a')";
const files = {
  "definitions/festi.yaml": "name: Desk",
  "definitions/A.yaml": `
    stores: { notes: { actions: [list, insert] } }
    methods:
      shout: { description: Shouts., params: { word: { type: string } }, access: public, readOnly: true, rpc: a.shout, mcp: { title: Shout } }
      quiet: { handler: A.shout, rpc: true, mcp: false }`,
  "handlers/A.ts": `
    console.log("noise as it loads");
    export function shout(_ctx, { word }) { process.stdout.write("more noise\\n"); return word.toUpperCase(); }`,
};

const GENERATIONS = { "2025-11-25": undefined, "2026-07-28": { versionNegotiation: { mode: "auto" } } };

async function overStdio(site, options) {
  const client = new Client({ name: "test", version: "1" }, options);
  const env = { FESTI_TOKEN: site.tokens.admin, FESTI_DATABASE_URL: site.db.url };
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [BIN, "mcp", "--dir", site.dir],
      env,
      stderr: "ignore",
    }),
  );
  return client;
}

async function statusOf(site, headers) {
  const body = { jsonrpc: "2.0", id: 1, method: "tools/list" };
  const all = { "Content-Type": "application/json", Accept: "application/json, text/event-stream", ...headers };
  const [response] = await once(
    request(`${site.url}/mcp`, { method: "POST", headers: all }).end(JSON.stringify(body)),
    "response",
  );
  response.resume();
  return [response.statusCode, response.headers["www-authenticate"]];
}

siteSuite("MCP", { sql, files }, (test) => {
  for (const [version, options] of Object.entries(GENERATIONS)) {
    for (const [transport, connect] of Object.entries({
      HTTP: (site) => site.mcpClient("admin", options),
      stdio: (site) => overStdio(site, options),
    })) {
      test(`${version} over ${transport} lists and calls tools, whatever a handler prints`, async (site) => {
        const client = await connect(site);
        const faults = [];
        client.onerror = (error) => faults.push(error);
        assert.equal([client.getNegotiatedProtocolVersion(), client.getServerVersion().name], [version, "Desk"]);
        const { tools } = await client.listTools();
        const { title, description, inputSchema, annotations } = tools.find(({ name }) => name === "a_shout");
        assert.equal(
          [title, description, inputSchema.required, annotations.readOnlyHint],
          ["Shout", "Shouts.", ["word"], true],
        );
        assert.is((await client.callTool({ name: "a_shout", arguments: { word: "hi" } })).content[0].text, "HI");
        assert.equal(
          (await client.callTool({ name: "store_list", arguments: { store: "notes" } })).structuredContent.rows,
          [{ id: 1, body: "a" }],
        );
        const wrong = await client.callTool({ name: "store_list", arguments: { store: "notes", sort: "bdy" } });
        assert.is(wrong.isError, true);
        assert.match(wrong.content[0].text, 'Did you mean "body"?');
        assert.match((await failureOf(client.callTool({ name: "quiet" }))).message, "store_list");
        assert.equal(faults, []);
        await client.close();
      });
    }
  }

  test("a read-only token sees no tool that writes, and can call none", async (site) => {
    const client = await site.mcpClient(await site.token("admin", { readOnly: true }));
    assert.equal(
      (await client.listTools()).tools.filter(({ annotations }) => !annotations.readOnlyHint),
      [],
    );
    assert.is(
      (await client.callTool({ name: "store_insert", arguments: { store: "notes", values: {} } })).isError,
      true,
    );
  });

  test("it needs a token in the header, and refuses another site's page", async (site) => {
    assert.equal(await statusOf(site, {}), [401, "Bearer"]);
    assert.equal(await statusOf(site, bearer("wrong")), [401, 'Bearer error="invalid_token"']);
    assert.is((await statusOf(site, { ...bearer(site.tokens.admin), Origin: "https://evil.example" }))[0], 403);
    const { code, stdout, stderr } = await festi(["mcp", "--dir", site.dir], {
      env: { FESTI_DATABASE_URL: site.db.url },
    });
    assert.equal([code, stdout, stderr.includes("FESTI_TOKEN is not set")], [1, "", true]);
  });

  test("with mcp.anonymous a client without a token reaches what is public, under a local name only", () =>
    withSite({ sql, files: { ...files, "definitions/festi.yaml": "mcp: { anonymous: true }" } }, async (site) => {
      const client = await site.mcpClient(null);
      assert.not.ok((await client.callTool({ name: "a_shout", arguments: { word: "hi" } })).isError);
      assert.match(
        (await client.callTool({ name: "store_list", arguments: { store: "notes" } })).content[0].text,
        "unauthenticated",
      );
      assert.is((await statusOf(site, { Host: "rebound.example", Origin: "http://rebound.example" }))[0], 403);
    }));
});
