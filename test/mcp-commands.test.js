// The commands around MCP, and what `festi check` says of resources, prompts and tools.
import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { connectMcp, rpcClient } from "./support/clients.js";
import { festi, mustRun, serve } from "./support/command.js";
import { DESK } from "./support/desk.js";
import { problemsOf, siteSuite, withSite } from "./support/site.js";
import { eventually } from "./support/wait.js";

siteSuite("commands", DESK, (test) => {
  const envOf = (site, more) => ({ env: { FESTI_DATABASE_URL: site.db.url, ...more } });

  test("festi list tools shows what a client sees, for an admin or an account", async (site) => {
    const list = (...args) => mustRun(["list", ...args, "--dir", site.dir], envOf(site));
    const toolsOf = async (login) => (await (await site.mcpClient(login)).listTools()).tools;
    assert.equal(
      JSON.parse(await list("tools", "add")),
      (await toolsOf("admin")).find(({ name }) => name === "add"),
    );
    assert.equal(
      JSON.parse(await list("tools", "--json", "--as", "clerk")).map(({ tool }) => tool),
      (await toolsOf("clerk")).map(({ name }) => name),
    );
    assert.match(await list("resources"), /logo +desk:\/\/logo +notes\|read/);
    assert.match(await list("prompts"), /greet +Greet +admin/);
  });

  test("festi mcp answers all that was piped to it, and writes nothing else to stdout", async (site) => {
    const call = (id, name, given) =>
      JSON.stringify({ jsonrpc: "2.0", id, method: "tools/call", params: { name, arguments: given } });
    const input = ["{", "", '{"id":9}', call(1, "work"), call(2, "a_shout", { word: "hi" })].join("\n");
    const { code, stdout, stderr } = await festi(["mcp", "--trace", "--dir", site.dir], {
      input,
      ...envOf(site, { FESTI_TOKEN: site.tokens.admin }),
    });
    const answers = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .filter((message) => "id" in message);
    assert.equal(
      Object.fromEntries(answers.map(({ id, error, result }) => [id, error?.code ?? result.content[0].text])),
      { null: -32700, 9: -32600, 1: "null", 2: "HI" },
    );
    assert.is(code, 0);
    for (const words of ["more noise", /mcp <- .*a_shout/, /mcp -> .*"HI"/]) assert.match(stderr, words);
  });

  test("festi mcp does not start without a good token", async (site) => {
    for (const [FESTI_TOKEN, words] of [
      ["", "FESTI_TOKEN is not set"],
      ["wrong", "token is wrong"],
    ]) {
      const { code, stdout, stderr } = await festi(["mcp", "--dir", site.dir], envOf(site, { FESTI_TOKEN }));
      assert.equal([code, stdout, stderr.includes(words)], [1, "", true]);
    }
  });

  test("--trace logs both faces' messages, and no token or password reaches the log", async (site) => {
    const server = await serve(site.dir, ["--trace"], envOf(site));
    const { admin, clerk } = site.tokens;
    try {
      const client = await connectMcp(server.url, admin);
      await client.callTool({
        name: "store_list",
        arguments: { store: "notes", filter: { password: "sesame" }, search: clerk },
      });
      await client.close();
      await fetch(`${server.url}/rpc/?token=${admin}&rawRequest={"jsonrpc":"2.0","id":1,"method":"crash"}`);
      await eventually(() => /rpc -> .*-32603/.test(server.output));
    } finally {
      await server.stop();
    }
    for (const words of [/mcp <- .*store_list/, /mcp -> \{.*isError/, /rpc <- .*crash/, "hunter2"])
      assert.match(server.output, words);
    for (const secret of [admin, clerk, "sesame"]) assert.not.match(server.output, secret);
  });

  test("syncRpcMethods reloads every worker", async (site) => {
    const server = await serve(site.dir, ["--workers", "2"], envOf(site));
    try {
      const reloads = () => server.output.match(/reloaded in/g)?.length ?? 0;
      // The second worker starts after the first, and then each call makes two reloads.
      await eventually(async () => {
        const before = reloads();
        await rpcClient(server.url, site.tokens.admin)("syncRpcMethods");
        return eventually(() => reloads() - before >= 2, 2_000).catch(() => false);
      }, 60_000);
    } finally {
      await server.stop();
    }
  });
});

const PLUGIN = `
methods:
  look: { params: { id: string }, readOnly: true, sql: SELECT 1 }
  change: { sql: SELECT 1 }
`;
const FAULTS = [
  ['resources: { r: { uri: "a://b" } }', 'needs one of "text", "file" and "method"'],
  ['resources: { r: { uri: "a://{b}", text: x } }', 'variables needs a "method"'],
  ['resources: { r: { uri: "a://b{?id}", text: x } }', "write a variable as {name}"],
  ['resources: { r: { uri: "a://{id}-{id}", method: look } }', "put a / between variables"],
  ['resources: { r: { uri: "a://{di}", method: look } }', 'the method has no parameter "di"'],
  ['resources: { r: { uri: "a://b", method: look } }', 'the method needs "id"'],
  ['resources: { r: { uri: "a://b", method: change } }', '"change" may change data'],
  ['resources: { r: { uri: "a://{id}", method: look, complete: { di: [a] } } }', 'the URI has no variable "di"'],
  ['resources: { r: { uri: "a://b", text: x, list: store.describe } }', "listed as it is"],
  ['resources: { r: { uri: "a://b", file: ../../.env, mimeType: text/plain } }', "inside the plugin's folder"],
  ['resources: { r: { uri: "a://b", file: none.txt, mimeType: text/plain } }', "there is no file"],
  ['resources: { r: { uri: "a://b", file: plugin.yaml } }', 'needs a "mimeType"'],
  ['resources: { r: { uri: "a://b", text: x }, s: { uri: "a://b", text: y } }', 'the URI "a://b" is also in'],
  ["prompts: { p: { text: a, method: look } }", "keep one of"],
  ['prompts: { p: { arguments: { name: {} }, text: "{{ nam }}" } }', 'did you mean "name"?'],
  ['prompts: { p: { arguments: 1, text: "{{ name }}" } }', '"arguments" must be'],
  ['prompts: { p: { text: "{% if %}" } }', "this template cannot be read"],
  ["prompts: { p: { arguments: { id: { optional: true } }, method: look } }", 'the method needs "id"'],
  ["prompts: { p: { arguments: { a: { complete: change } }, text: a } }", "may change data"],
  ["  own: { sql: SELECT 1, mcpMethod: tools/call }", "belongs to the protocol"],
  ["  one: { sql: SELECT 1, mcpMethod: a/b }\n  two: { sql: SELECT 1, mcpMethod: a/b }", 'A.one already answers "a/b"'],
];

for (const [text, words] of FAULTS) {
  plain(`${text} is refused with: ${words}`, async () => {
    const problems = await problemsOf({ "definitions/A/plugin.yaml": PLUGIN + text });
    assert.is(problems.length, 1, problems.join("\n"));
    assert.match(problems[0], /^definitions\/A\/plugin.yaml:[45]:\d+ /);
    assert.match(problems[0], words);
  });
}

plain("a fault in a prompt's Markdown is reported at its line", async () => {
  const problems = await problemsOf({
    "definitions/A/prompts/open.md": "---\ntitle: Open\n\nText",
    "definitions/A/prompts/typo.md": "---\ntitle: Typo\ndescripton: x\n---\nText",
  });
  assert.equal(
    problems.map((line) => line.split(/ {2}|;/, 2)),
    [
      ["definitions/A/prompts/open.md:1:1", "the front matter never ends"],
      ["definitions/A/prompts/typo.md:3:1", 'unknown key "descripton" in this prompt'],
    ],
  );
});

plain("festi check warns of names and schemas that clients refuse, and only for tools", async () => {
  const odd = {
    list: "array",
    any: {},
    pair: { type: "array", items: ["string"] },
    head: { type: "number", "x-mcp-header": "H" },
    ["p".repeat(61)]: "string",
  };
  const method = (more) => ({ sql: "SELECT 1", rpc: true, ...more });
  const methods = {
    long: method({ rpc: "n".repeat(61) }),
    odd: method({ params: odd }),
    hidden: method({ params: odd, mcp: false }),
    ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`m${n}`, method()])),
  };
  await withSite({ files: { "definitions/A.json": JSON.stringify({ methods }, null, 2) } }, async (site) => {
    const lines = (await mustRun(["check", "--dir", site.dir], { env: { FESTI_DATABASE_URL: site.db.url } })).split(
      "\n",
    );
    const expected = [
      "a tool's name of more than 60",
      'an array without "items"',
      'a value without a "type"',
      'a list of "items"',
      'this "x-mcp-header"',
      "a name as long as",
      "more than 40 tools",
    ];
    assert.is(lines.length, expected.length, lines.join("\n"));
    for (const [index, words] of expected.entries())
      assert.match(lines[index], `warning: some MCP clients refuse ${words}`);
    const { properties } = (await (await site.mcpClient()).listTools()).tools.find(
      ({ name }) => name === "odd",
    ).inputSchema;
    assert.equal([properties.list.items, properties.pair.prefixItems], [{}, [{ type: "string" }]]);
  });
});

plain.run();
