// What `festi check` says of resources, prompts and tools.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { mustRun } from "./support/command.js";
import { problemsOf, withSite } from "./support/site.js";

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
  test(`${text} is refused with: ${words}`, async () => {
    const problems = await problemsOf({ "definitions/A/plugin.yaml": PLUGIN + text });
    assert.is(problems.length, 1, problems.join("\n"));
    assert.match(problems[0], /^definitions\/A\/plugin.yaml:[45]:\d+ /);
    assert.match(problems[0], words);
  });
}

test("a fault in a prompt's Markdown is reported at its line", async () => {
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

test("festi check warns of names and schemas that clients refuse, and only for tools", async () => {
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

test.run();
