// `/mcp` as HTTP: who is let in, every revision, and replicas.
import { once } from "node:events";
import { request } from "node:http";
import * as assert from "uvu/assert";
import { createLog } from "../engine/core/log.ts";
import { createApp } from "../engine/index.ts";
import { bearer, connectMcp, failureOf, GENERATIONS } from "./support/clients.js";
import { DESK, PNG } from "./support/desk.js";
import { listenOn, siteSuite, withSite } from "./support/site.js";
import { eventually } from "./support/wait.js";

const LIST = { jsonrpc: "2.0", id: 1, method: "tools/list" };
const ACCEPT = { "Content-Type": "application/json", Accept: "application/json, text/event-stream" };

/** Not `fetch`, which cannot set Host. */
async function open(url, headers, body = LIST, method = "POST", path = "/mcp") {
  const text = method === "POST" ? (typeof body === "string" ? body : JSON.stringify(body)) : undefined;
  return (await once(request(url + path, { method, headers: { ...ACCEPT, ...headers } }).end(text), "response"))[0];
}

async function send(...about) {
  const response = await open(...about);
  const text = (await response.toArray()).join("");
  return {
    status: response.statusCode,
    headers: response.headers,
    answer: JSON.parse(/\{.*\}/.exec(text)?.[0] ?? "null"),
  };
}

const withSettings = (settings, work) =>
  withSite(
    { ...DESK, files: { ...DESK.files, "definitions/festi.yaml": `{ roles: { clerk: Clerk }, mcp: ${settings} }` } },
    work,
  );

/** What clients are known to refuse, anywhere in a schema. */
function unportable(schema, path) {
  const own = [
    ...["$ref", "$schema", "$id", "nullable", "optional"].filter((key) => key in schema),
    ...(schema.type || schema.anyOf || schema.enum ? [] : ["no type"]),
    ...(Array.isArray(schema.type) ? ["a list of types"] : []),
    ...(schema.type === "array" && !schema.items ? ["no items"] : []),
  ];
  const inner = [
    ...Object.values(schema.properties ?? {}),
    schema.items,
    schema.additionalProperties,
    ...(schema.anyOf ?? []),
  ];
  return [
    ...own.map((fault) => `${path}: ${fault}`),
    ...inner.flatMap((one) => (typeof one === "object" ? unportable(one, path) : [])),
  ];
}

siteSuite("MCP over HTTP", DESK, (test) => {
  test("every tool is portable, and every store tool tells its result", async (site) => {
    const { tools } = await (await site.mcpClient()).listTools();
    assert.ok(tools.length > 15 && tools.length <= 40);
    for (const { name, title, description, inputSchema, outputSchema, annotations } of tools) {
      assert.match(name, /^[A-Za-z_][\w-]{0,59}$/);
      assert.ok(title && description && Object.keys(annotations).length === 5, name);
      if (name.startsWith("store_")) assert.ok(outputSchema && !inputSchema.properties.display, name);
      for (const schema of [inputSchema, outputSchema].filter(Boolean)) {
        assert.ok(
          schema.type === "object" && schema.properties && !schema.anyOf && !schema.oneOf && !schema.allOf,
          name,
        );
        assert.equal(unportable(schema, name), []);
      }
    }
  });

  test("a read-only token sees no tool that writes, and can call none", async (site) => {
    const writes = (await (await site.mcpClient()).listTools()).tools.filter(
      ({ annotations }) => !annotations.readOnlyHint,
    );
    const client = await site.mcpClient(await site.token("admin", { readOnly: true }));
    assert.equal(
      (await client.listTools()).tools.filter(({ annotations }) => !annotations.readOnlyHint),
      [],
    );
    assert.ok(writes.length > 4);
    for (const { name } of writes) assert.match((await client.callTool({ name })).content[0].text, "read-only", name);
  });

  test("a page of long rows is made smaller, and its cursor leads to the rest", () =>
    withSite(DESK, async (site) => {
      for (let n = 0; n < 10; n++)
        await site.rpc()("store.insert", { store: "notes", values: { body: "x".repeat(30_000) } });
      const call = await site.mcp();
      const first = await call("store.list", { store: "notes", sort: "-id" });
      assert.equal([first.rows.map(({ id }) => id), first.total], [[12], 12]);
      assert.is((await call("store.list", { store: "notes", sort: "-id", after: first.next })).rows[0].id, 11);
      assert.is((await call("store.list", { store: "notes", limit: 12 })).rows.length, 12);
    }));

  test("a listener that changes results changes them in tools and resources alike", () => {
    const files = {
      ...DESK.files,
      "definitions/Mask.yaml": "listeners: [{ event: core.response, handler: Mask.hide }]",
      "handlers/Mask.ts": "export function hide(_ctx, { result }) { if (result.row) result.row.body = '***'; }",
    };
    return withSite({ ...DESK, files }, async (site) => {
      const { contents } = await (await site.mcpClient()).readResource({ uri: "festi://stores/notes/rows/1" });
      const { row } = await (await site.mcp())("store.get", { store: "notes", key: 1 });
      assert.equal([JSON.parse(contents[0].text).row.body, row.body], ["***", "***"]);
    });
  });

  test("a download is an image or an embedded resource, up to a size", () => {
    const options = {
      sql: "CREATE TABLE scans (id COUNTER, data BLOB)",
      files: { "definitions/A.yaml": "stores: { scans: { actions: [info] } }" },
    };
    return withSite(options, async (site) => {
      const client = await site.mcpClient();
      async function download(data) {
        await site.app.as(null, (ctx) => ctx.db.execute("REPLACE INTO scans VALUES (1, ?)", [data]));
        return (await client.callTool({ name: "store_download", arguments: { store: "scans", key: 1, field: "data" } }))
          .content;
      }
      const [about, image] = await download(PNG);
      assert.equal(
        [JSON.parse(about.text).size, image],
        [PNG.length, { type: "image", mimeType: "image/png", data: PNG.toString("base64") }],
      );
      assert.is((await download(Buffer.from("raw")))[1].resource.blob, "cmF3");
      assert.match((await download(Buffer.alloc(5 * 2 ** 20)))[0].text, /^too_large/);
    });
  });

  test("every older revision is spoken", async ({ url, tokens }) => {
    for (const protocolVersion of ["2024-11-05", "2025-03-26", "2025-06-18", "2025-11-25"]) {
      const params = { protocolVersion, capabilities: {}, clientInfo: { name: "old", version: "1" } };
      const { answer } = await send(url, bearer(tokens.admin), { ...LIST, method: "initialize", params });
      assert.is(answer.result.protocolVersion, protocolVersion);
      const listed = await send(url, { ...bearer(tokens.admin), "MCP-Protocol-Version": protocolVersion });
      assert.is(listed.answer.result.tools[0].name, "store_describe");
    }
  });

  test("two replicas take turns within one client's work", async (site) => {
    const other = await createApp({ dir: site.dir, database: site.db.url, log: createLog(() => {}) });
    const served = [0, 0];
    const balancer = await listenOn((incoming, response) => {
      const turn = (served[0] + served[1]) % 2;
      served[turn]++;
      [site.app, other][turn](incoming, response);
    });
    for (const options of Object.values(GENERATIONS)) {
      const client = await connectMcp(balancer.url, site.tokens.admin, options);
      for (const word of ["a", "b", "c", "d"])
        assert.is(
          (await client.callTool({ name: "a_shout", arguments: { word } })).content[0].text,
          word.toUpperCase(),
        );
      await client.close();
    }
    assert.ok(Math.min(...served) >= 4);
    balancer.close();
    await other.close();
  });

  test("it takes a token from the Authorization header alone", async (site) => {
    const refusal = async (headers, path) => {
      const { status, headers: answered } = await send(site.url, headers, LIST, "POST", path);
      return [status, answered["www-authenticate"]];
    };
    const cookie = `festi_session=${(await site.signedIn()).cookies.get("festi_session")}`;
    assert.equal(await refusal({ cookie }, `/mcp?token=${site.tokens.admin}`), [401, "Bearer"]);
    assert.equal(await refusal(bearer("wrong")), [401, 'Bearer error="invalid_token"']);
    assert.is((await fetch(`${site.url}/.well-known/oauth-protected-resource`, { redirect: "manual" })).status, 404);
  });

  test("what is not a message is refused", async ({ url, tokens }) => {
    for (const [body, method, expected] of [
      ["{", "POST", [400, -32700]],
      [{ hello: 1 }, "POST", [400, -32600]],
      [Array(101).fill(LIST), "POST", [413, -32013]],
      [" ".repeat(9 * 2 ** 20), "POST", [413, -32013]],
      ["", "GET", [405, -32600]],
      ["", "DELETE", [405, -32600]],
    ]) {
      const { status, answer } = await send(url, bearer(tokens.admin), body, method);
      assert.equal([status, answer.error.code], expected);
    }
  });

  test("only its own client can cancel a call", async (site) => {
    const [own, stranger] = ["one", "two"].map((id) => ({ ...bearer(site.tokens.admin), "Mcp-Session-Id": id }));
    const cancel = (headers) =>
      send(site.url, headers, { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } });
    const waiting = send(site.url, own, { ...LIST, method: "tools/call", params: { name: "wait" } });
    await eventually(async () => (await site.rpc()("waits")).begun === 1);
    for (const headers of [stranger, { ...own, ...bearer(site.tokens.clerk) }]) await cancel(headers);
    assert.is((await site.rpc()("waits")).cancelled, 0);
    await cancel(own);
    assert.is((await waiting).answer, null);
    await eventually(async () => (await site.rpc()("waits")).cancelled === 1);
  });

  test("a stream ends when its account is disabled, and when the server closes", () =>
    withSite(DESK, async (site) => {
      const listen = (login) => open(site.url, { ...bearer(site.tokens[login]), "Mcp-Session-Id": "s" }, "", "GET");
      const [clerk, admin] = [await listen("clerk"), await listen("admin")];
      await site.app.as(null, (ctx) => ctx.accounts.update(site.ids.clerk, { disabled: true }));
      await site.app.reload();
      assert.not.match((await clerk.toArray()).join(""), "list_changed");
      await site.app.close();
      assert.match((await admin.toArray()).join(""), "notifications/tools/list_changed");
    }));

  test("Host and Origin must be the server's own, unless the settings name them", async (site) => {
    const cases = [
      { Host: "desk.example" },
      { Host: "other.example" },
      { Origin: "https://app.example" },
      { Origin: "https://other.example" },
      { Origin: "null" },
      { Host: "localhost:1", Origin: "http://localhost:1" },
    ];
    const statuses = ({ url, tokens }) =>
      Promise.all(cases.map(async (headers) => (await send(url, { ...bearer(tokens.admin), ...headers })).status));
    assert.equal(await statuses(site), [403, 403, 403, 403, 403, 200]);
    await withSettings("{ allowedHosts: [desk.example], allowedOrigins: [https://app.example] }", async (named) => {
      assert.equal(await statuses(named), [200, 403, 200, 403, 403, 200]);
      const { status, headers } = await send(
        named.url,
        { ...cases[2], "Access-Control-Request-Headers": "authorization" },
        "",
        "OPTIONS",
      );
      assert.equal(
        [status, headers["access-control-allow-origin"], headers["access-control-allow-headers"]],
        [204, "https://app.example", "authorization"],
      );
    });
  });

  test("with mcp.anonymous a client without a token reaches what is public, and nothing else", () =>
    withSettings("{ anonymous: true }", async (site) => {
      const client = await site.mcpClient(null);
      assert.equal(
        (await client.listTools()).tools.map(({ name }) => name),
        ["a_shout"],
      );
      assert.equal((await client.listResources()).resources, []);
      assert.is((await client.callTool({ name: "a_shout", arguments: { word: "hi" } })).content[0].text, "HI");
      assert.match(
        (await client.callTool({ name: "store_list", arguments: { store: "notes" } })).content[0].text,
        "unauthenticated",
      );
      assert.is((await failureOf(client.readResource({ uri: "festi://stores/notes/rows/1" }))).code, -32001);
      assert.is((await send(site.url, { Host: "rebound.example", Origin: "http://rebound.example" })).status, 403);
    }));
});
