// MCP through the official client, over both transports and both generations of the protocol.
import { Client, LOG_LEVEL_META_KEY, specTypeSchemas } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { failureOf, GENERATIONS } from "./support/clients.js";
import { BIN } from "./support/command.js";
import { DESK, PNG } from "./support/desk.js";
import { startSite } from "./support/site.js";
import { eventually } from "./support/wait.js";

async function overStdio(site, login, options) {
  const client = new Client({ name: "test", version: "1" }, options);
  const env = { FESTI_TOKEN: site.tokens[login], FESTI_DATABASE_URL: site.db.url };
  const args = [BIN, "mcp", "--dir", site.dir];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, env, stderr: "ignore" }));
  return client;
}

const TRANSPORTS = { HTTP: (site, login, options) => site.mcpClient(login, options), stdio: overStdio };

const names = (list) => list.map(({ name }) => name);
const use = (client, name, given, options) => client.callTool({ name, arguments: given }, options);
const read = async (client, uri) => (await client.readResource({ uri })).contents[0];

function record(client, ...methods) {
  const heard = [];
  for (const method of methods)
    client.setNotificationHandler(
      `notifications/${method}`,
      ({ params }) => void heard.push(params?.uri ?? params?.data ?? method),
    );
  return heard;
}

function define(test, version) {
  const isModern = version === "2026-07-28";

  test("names the project and lists tools with their titles, hints and schemas", async ({ admin }) => {
    assert.equal([admin.getNegotiatedProtocolVersion(), admin.getServerVersion().name], [version, "Desk"]);
    assert.match(admin.getInstructions(), /store_describe.*Be brief\.$/s);
    const tools = Object.fromEntries((await admin.listTools()).tools.map((tool) => [tool.name, tool]));
    const hints = (name) =>
      ["readOnly", "destructive", "idempotent", "openWorld"].filter((hint) => tools[name].annotations[`${hint}Hint`]);
    assert.equal(
      [tools.a_shout.title, tools.a_shout.description, tools.a_shout.inputSchema.required],
      ["Shout", "Shouts.", ["word"]],
    );
    assert.equal(["a_shout", "add", "store_insert", "store_remove"].map(hints), [
      ["readOnly", "idempotent"],
      ["idempotent", "openWorld"],
      [],
      ["destructive"],
    ]);
    assert.equal(tools.add.outputSchema.properties.note, { anyOf: [{ type: "string" }, { type: "null" }] });
    assert.not.ok(tools.quiet);
  });

  test("gives text, structured results and images, whatever a handler prints", async ({ admin }) => {
    assert.is((await use(admin, "a_shout", { word: "hi" })).content[0].text, "HI");
    assert.equal((await use(admin, "add", { terms: [1, "2"] })).structuredContent, { sum: 3, note: null });
    assert.equal((await use(admin, "picture")).content, [
      { type: "text", text: "Look:" },
      { type: "image", mimeType: "image/png", data: "cG5n" },
      { type: "resource", resource: { uri: "desk://raw", blob: "cmF3" } },
    ]);
  });

  test("cuts a long list and says so", async ({ admin }) => {
    const { structuredContent, content } = await use(admin, "count", { to: 5 });
    assert.equal(
      [structuredContent, JSON.parse(content[0].text)],
      Array(2).fill({ result: [1, 2, 3], more: true, total: 5 }),
    );
    assert.equal((await use(admin, "count", { to: 3 })).structuredContent, { result: [1, 2, 3] });
  });

  test("an error says how to correct the call, and nothing of an exception", async ({ admin }) => {
    for (const [name, given, words] of [
      ["store_list", { store: "note" }, /Did you mean "A.notes"\? Use one of: .*A.pairs/],
      ["store_list", { store: "notes", sort: "bdy" }, /Did you mean "body"\? Use one of: id, body, desk/],
      ["store_list", { store: "notes", filter: { id: { over: 1 } } }, /gt, gte/],
      ["add", { terms: [] }, /^invalid: terms: Give some$/],
      ["crash", {}, /^internal: Something went wrong[^:]*$/],
      ["picture", { isBroken: true }, /^internal: /],
    ]) {
      const result = await use(admin, name, given);
      assert.ok(result.isError);
      assert.match(result.content[0].text, words);
    }
    assert.match((await failureOf(use(admin, "quiet"))).message, "store_list");
    assert.not.match((await failureOf(read(admin, "desk://files/crash"))).message, "hunter2");
  });

  test("reports progress, and logs from the level that was asked for", async ({ admin }) => {
    const [steps, logged] = [[], record(admin, "message")];
    if (!isModern) await admin.setLoggingLevel("warning");
    const _meta = isModern ? { [LOG_LEVEL_META_KEY]: "warning" } : {};
    await admin.callTool(
      { name: "work", _meta },
      { onprogress: ({ progress, total, message }) => steps.push([progress, total, message]) },
    );
    assert.equal(
      [steps, logged],
      [
        [
          [1, 2, "step"],
          [2, 2, "step"],
        ],
        [{ big: true }],
      ],
    );
  });

  test("cancelling a call fires its handler's signal", async ({ admin }) => {
    const controller = new AbortController();
    const seen = async () => (await use(admin, "waits")).structuredContent;
    const waiting = failureOf(use(admin, "wait", {}, { signal: controller.signal }));
    await eventually(async () => (await seen()).begun === 1);
    assert.is((await seen()).cancelled, 0);
    controller.abort();
    await waiting;
    await eventually(async () => (await seen()).cancelled === 1);
  });

  test("reads resources from text, files and methods", async ({ admin }) => {
    const { resources } = await admin.listResources();
    assert.equal(resources[0], {
      uri: "desk://motto",
      name: "motto",
      title: "Motto",
      description: "What we say.",
      mimeType: "text/plain",
    });
    for (const { uri } of resources) assert.is((await read(admin, uri)).uri, uri);
    assert.ok(resources.some(({ uri }) => uri === "desk://files/a/b"));
    for (const [uri, contents] of Object.entries({
      "desk://motto": { mimeType: "text/plain", text: "Onward" },
      "desk://rules": { mimeType: "text/markdown", text: "# Правила" },
      "desk://logo": { mimeType: "image/png", blob: PNG.toString("base64") },
      "desk://files/a/b%20c": { mimeType: "text/plain", text: "a/b c" },
      "desk://files/bytes": { mimeType: "application/octet-stream", blob: "Yg==" },
    }))
      assert.equal(await read(admin, uri), { uri, ...contents });
    for (const uri of [
      "desk://moto",
      "desk://files/none",
      "desk://files/%zz",
      "desk://narrow/a/b",
      "festi://stores/notes/rows/9",
    ]) {
      const { code, data } = await failureOf(read(admin, uri));
      assert.equal([code, data.uri], [-32602, uri]);
    }
  });

  test("has each store's schema and rows as resources", async ({ admin }) => {
    const data = async (path) => JSON.parse((await read(admin, `festi://stores/${path}`)).text);
    assert.equal(names((await data("A.notes/schema")).fields), ["id", "body", "desk"]);
    assert.is((await data("notes/rows")).total, 2);
    assert.is((await data("notes/rows/2")).row.body, "b");
    assert.equal((await data(`pairs/rows/${encodeURIComponent('{"a":"p/q","b":1}')}`)).row, { a: "p/q", b: 1 });
    assert.match((await failureOf(data("pairs/rows/x"))).message, "JSON object with: a, b");
  });

  test("fills prompts from Markdown, messages and methods, and takes arguments as text", async ({ admin }) => {
    const get = async (name, given) => (await admin.getPrompt({ name, arguments: given })).messages;
    assert.equal(
      (await admin.listPrompts()).prompts.find(({ name }) => name === "greet"),
      {
        name: "greet",
        title: "Greet",
        description: "Writes a greeting.",
        arguments: [
          { name: "name", description: "Whom to greet.", required: true },
          { name: "tone", required: false },
        ],
      },
    );
    assert.equal(await get("greet", { name: "<b>{{ 1 + 1 }}", tone: "" }), [
      { role: "user", content: { type: "text", text: "Greet <b>{{ 1 + 1 }} warmly." } },
    ]);
    assert.is((await get("loud", { word: "hi" }))[0].content.text, "HI");
    const [row, logo, last] = await get("brief", { id: "1" });
    assert.equal(
      [JSON.parse(row.content.resource.text).row.body, logo.content.type, last.role, last.content.text],
      ["a", "image", "assistant", "Read."],
    );
    assert.match((await failureOf(get("greet", {}))).message, "name: Is required");
    assert.match((await failureOf(get("gret", {}))).message, 'Did you mean "greet"?');
  });

  test("completes arguments from lists and methods", async ({ admin }) => {
    const complete = async (ref, name, value) => (await admin.complete({ ref, argument: { name, value } })).completion;
    const [prompt, template] = [(name) => ({ type: "ref/prompt", name }), (uri) => ({ type: "ref/resource", uri })];
    assert.equal((await complete(prompt("greet"), "tone", "OL")).values, ["old-style", "coldly"]);
    assert.equal((await complete(prompt("greet"), "name", "")).values, []);
    assert.equal((await complete(prompt("brief"), "id", "b")).values, ["b"]);
    const { values, total, hasMore } = await complete(prompt("brief"), "topic", "!");
    assert.equal([values[0], values.length, total, hasMore], ["0!", 100, 150, true]);
    assert.equal((await complete(template("desk://files/{+path}"), "path", "a")).values, ["a/b", "c/a"]);
    assert.equal((await complete(template("festi://stores/{store}/rows"), "store", "pai")).values, ["A.pairs"]);
  });

  test("answers a method that a plugin added to the protocol", async ({ admin, clerk }) => {
    const ask = (client, method, n) => client.request({ method, params: { n } }, specTypeSchemas.Result);
    const { login, n } = await ask(admin, "desk/status", "7");
    assert.equal([login, n], ["admin", 7]);
    const refusals = [ask(admin, "desk/status", "x"), ask(clerk, "desk/status", 1)].map(failureOf);
    assert.equal(
      (await Promise.all(refusals)).map(({ code }) => code),
      [-32602, -32003],
    );
    assert.match((await failureOf(ask(clerk, "desk/other"))).message, "Method not found");
  });

  test("a role is offered and given only what it may have, under its row rules", async ({ clerk }) => {
    const { tools } = await clerk.listTools();
    assert.equal(
      tools.filter(({ name, annotations }) => !annotations.readOnlyHint || name === "crash"),
      [],
    );
    assert.match((await use(clerk, "add", { terms: [1] })).content[0].text, /^forbidden/);
    assert.equal(names((await clerk.listResources()).resources), [
      "motto",
      "logo",
      "stores",
      "b",
      "A.notes schema",
      "A.notes rows",
    ]);
    assert.not.ok(names((await clerk.listResourceTemplates()).resourceTemplates).includes("narrowed"));
    assert.equal(names((await clerk.listPrompts()).prompts), ["loud", "brief"]);
    const argument = { name: "id", value: "" };
    for (const [work, code] of [
      [() => read(clerk, "desk://rules"), -32003],
      [() => read(clerk, "desk://narrow/a"), -32003],
      [() => read(clerk, "festi://stores/pairs/rows"), -32003],
      [() => read(clerk, "festi://stores/notes/rows/2"), -32602],
      [() => clerk.getPrompt({ name: "greet", arguments: { name: "a" } }), -32003],
      [() => clerk.getPrompt({ name: "brief", arguments: { id: "2" } }), -32004],
      [() => clerk.complete({ ref: { type: "ref/prompt", name: "greet" }, argument }), -32003],
    ])
      assert.is((await failureOf(work())).code, code, String(work));
    assert.equal(
      (await clerk.complete({ ref: { type: "ref/prompt", name: "brief" }, argument })).completion.values,
      [],
    );
  });

  test("tells a subscriber of a change that another program made, and of none that it may not see", async ({
    clerk,
    site,
  }) => {
    const heard = record(clerk, "resources/updated");
    const [hidden, seen] = ["festi://stores/notes/rows/2", "festi://stores/notes/rows/1"];
    const listening = isModern && (await clerk.listen({ resourceSubscriptions: [hidden, seen] }));
    if (!isModern) {
      await failureOf(clerk.subscribeResource({ uri: hidden }));
      await clerk.subscribeResource({ uri: seen });
    }
    await site.db.connection.script("UPDATE notes SET body = 'changed'");
    await eventually(() => heard.length > 0);
    assert.equal(heard, [seen]);
    await (listening ? listening.close() : clerk.unsubscribeResource({ uri: seen }));
  });

  test("bounds a client's subscriptions, and frees those that have ended", async ({ clerk }) => {
    const uris = (folder, length) => Array.from({ length }, (_, n) => `desk://files/${folder}/${n}`);
    async function subscribeAndEnd(resourceSubscriptions) {
      if (isModern) return (await clerk.listen({ resourceSubscriptions })).close();
      for (const uri of resourceSubscriptions) await clerk.subscribeResource({ uri });
      for (const uri of resourceSubscriptions) await clerk.unsubscribeResource({ uri });
    }
    for (const folder of ["a", "b"]) await subscribeAndEnd(uris(folder, 30));
    assert.match((await failureOf(subscribeAndEnd(uris("c", 51)))).message, "at most 50");
  });

  test("says that the lists have changed after a reload", async ({ admin, site }) => {
    const heard = record(admin, "tools/list_changed", "prompts/list_changed", "resources/list_changed");
    if (isModern) await admin.listen({ toolsListChanged: true, promptsListChanged: true, resourcesListChanged: true });
    site.write({ "definitions/B.yaml": "methods: { fresh: { handler: A.waits, rpc: true } }" });
    assert.is((await use(admin, "syncRpcMethods")).structuredContent.reloaded, true);
    await eventually(() => heard.length === 3);
    assert.ok(names((await admin.listTools()).tools).includes("fresh"));
  });

  test("all of that went without a fault in the protocol", ({ faults }) => assert.equal(faults, []));
}

for (const [version, options] of Object.entries(GENERATIONS)) {
  for (const [transport, connect] of Object.entries(TRANSPORTS)) {
    const test = suite(`MCP ${version} over ${transport}`);
    const state = { faults: [] };
    test.before(async () => {
      state.site = await startSite(DESK);
      [state.admin, state.clerk] = await Promise.all(
        ["admin", "clerk"].map((login) => connect(state.site, login, options)),
      );
      state.admin.onerror = (error) => state.faults.push(error.message);
    });
    test.after(async () => {
      for (const part of ["admin", "clerk", "site"]) await state[part]?.close();
    });
    define((name, work) => test(name, () => work(state)), version);
    test.run();
  }
}
