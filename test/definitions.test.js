// Reading definitions as users save them, and refusing wrong ones with the place, the cause and the cure.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { festi } from "./support/command.js";
import { createDatabase } from "./support/databases.js";
import { ROOT, temporaryFolder, writeFiles } from "./support/files.js";
import { problemsOf, withSite } from "./support/site.js";

const sql = `
  CREATE TABLE customers (id COUNTER, name VARCHAR(20), photo BLOB);
  CREATE TABLE orders (id COUNTER, total DECIMAL(8,2), customer INTEGER REFERENCES customers (id));
  CREATE TABLE log (line TEXT);
  CREATE VIEW big AS SELECT * FROM orders;`;

const STORE = "definitions/A/stores/orders.yaml";
const PLUGIN = "definitions/A/plugin.yaml";
const SETTINGS = "definitions/festi.yaml";
const field = (text) => `fields:\n  - { ${text} }`;

/** The file, its text, and the one problem: where it is and what it says. */
const MISTAKES = [
  [STORE, field("name: total, sortng: true"), "2:20", 'unknown key "sortng" in field "total"; did you mean "sorting"?'],
  [STORE, "table: order", "1:8", 'table "order" does not exist; did you mean "orders"?'],
  [STORE, field("name: totl"), "2:13", 'table "orders" has no column "totl"; did you mean "total"?'],
  [STORE, field("name: total, type: prise"), "2:26", 'did you mean "price"?'],
  [STORE, field("name: total, type: datetime"), "2:26", 'cannot use column "total"'],
  [STORE, field("name: total, type: number, currency: EUR"), "2:44", '"currency" is for price fields'],
  [STORE, field("name: total, type: select"), "2:5", 'a select needs "options"'],
  [STORE, field("name: total, options: [1, x]"), "2:33", 'option "x" does not fit'],
  [STORE, field("name: total, default: lots"), "2:29", "the default does not fit"],
  [STORE, field("name: total, type: foreignKey"), "2:5", "has no foreign key constraint"],
  [STORE, field("name: customer, foreignStore: order"), "2:37", 'did you mean "orders"?'],
  [STORE, field("name: customer, foreignValueField: nam"), "2:42", 'did you mean "name"?'],
  [STORE, field("name: or, column: total"), "2:13", '"or" cannot name a field'],
  [STORE, field("name: id, permission: festi_settings"), "2:29", "a key is part of every row"],
  [STORE, "fields: [{ name: total }, { name: total }]", "1:35", "already has this name"],
  [STORE, "table: customers\nfields: [{ name: photo, sorting: true }]", "2:34", "cannot be sorted"],
  [STORE, "table: customers\nfields: [{ name: name, maxChars: 21 }]", "2:34", "holds only 20"],
  [STORE, "rowsForPage: many", "1:14", "must be a whole number"],
  [STORE, "caption: a\ncaption: b", "2:1", 'duplicate key "caption", first on line 1'],
  [STORE, "caption: %m/%d", "1:10", "put it in quotes"],
  [STORE, "fields:\n\t- name: id", "2:1", "a tab indents this line"],
  [STORE, "caption:\u00a0a\ntable: orders", "1:1", "a no-break space"],
  [STORE, "```yaml\ncaption: a\n```", "1:1", "Markdown's fence"],
  [STORE, "// orders\ncaption: a", "1:1", "a comment starts with #"],
  [STORE, "caption: *gone", "1:10", "no anchor &gone"],
  [STORE, "caption: ${NOT_SET_ANYWHERE}", "1:10", "variable NOT_SET_ANYWHERE is not set"],
  [STORE, "defaultOrderField: totl", "1:20", 'did you mean "total"?'],
  [STORE, "primaryKey: [id, nr]", "1:18", 'no column "nr"'],
  [STORE, "actions: [list, delete]", "1:17", 'action "delete" is not built in'],
  [STORE, "actions: [{ type: edit, permission: exec }]", "1:37", "a mask alone needs"],
  [STORE, "table: log\nactions: [edit]", "2:11", "has no key"],
  [STORE, "table: big\nprimaryKey: id\nactions: [remove]", "3:11", "a view cannot be written"],
  [STORE, "permission: sails", "1:13", 'there is no section "sails"'],
  [STORE, "userType: admn", "1:11", 'did you mean "admin"?'],
  [STORE, "access: public\nuserType: admin", "1:9", "keep one"],
  [STORE, "search: { totl: 1 }", "1:11", 'Did you mean "total"?'],
  [STORE, "filters: { total: { gtee: 1 } }", "1:12", 'Did you mean "gte"?'],
  [STORE, "externalValues: { total: lots }", "1:19", "Must be a number"],
  [STORE, "rowRules: [{ userType: admin }]", "1:12", 'this rule needs "search"'],
  [STORE, 'rowRules: [{ userType: admin, search: { id: "G%id%" } }]', "1:45", "G%id%"],
  [STORE, "listeners: [{ event: store.beforInsert, handler: A.run }]", "1:22", 'did you mean "store.beforeInsert"?'],
  [PLUGIN, "listeners: [{ event: core.reqest, handler: A.run }]", "1:22", 'did you mean "core.request"?'],
  [PLUGIN, "listeners: [{ event: mine, handler: B.run }]", "1:37", 'there is no plugin "B"'],
  [PLUGIN, "hooks: { onHookOffer: A }", "1:23", 'does not export "onHookOffer"'],
  [PLUGIN, "methods: { rum: {} }", "1:12", 'handlers/A.ts does not export "rum"; did you mean "run"?'],
  [PLUGIN, "methods: { run: { section: festi_settings|rite } }", "1:28", 'did you mean "write"?'],
  [PLUGIN, "methods: { run: { params: { a: { type: integer, minimun: 1 } } } }", "1:49", 'did you mean "minimum"?'],
  [PLUGIN, "methods: { run: { params: { a: { type: integer, default: x } } } }", "1:58", "the default must be integer"],
  [PLUGIN, "methods: { run: { params: { a: { type: string, minLength: x } } } }", "1:32", "not a valid JSON Schema"],
  [PLUGIN, "methods: { run: { sql: 'SELECT :id' } }", "1:24", ':id is not under "params"'],
  [PLUGIN, "methods: { run: { sql: 'SELECT 1; SELECT 2' } }", "1:24", "exactly one statement"],
  [PLUGIN, "methods: { run: { sql: DELETE FROM log, readOnly: true } }", "1:24", "cannot be readOnly"],
  [PLUGIN, "methods: { run: { template: gone.njk } }", "1:29", "create definitions/A/templates/gone.njk"],
  [PLUGIN, "methods: { run: { mcp: { title: Run } } }", "1:19", 'add "rpc: true"'],
  [PLUGIN, "methods: { run: { rpc: store_list } }", "1:24", 'already has the tool name "store_list"'],
  [
    PLUGIN,
    "methods: { run: { rpc: true }, b: { handler: A.run, rpc: run } }",
    "1:58",
    'already has the RPC name "run"',
  ],
  [PLUGIN, "sections: { festi_settings: {} }", "", "is also in"],
  [PLUGIN, "sections: { s: { grants: { ghost: read } } }", "1:28", 'role "ghost" is not under "roles"'],
  [PLUGIN, "routes: [{ path: /a/ }]", "1:10", "this needs one of"],
  [PLUGIN, "routes: [{ path: /a/, store: orders, redirect: /b/ }]", "1:38", "keep one of"],
  [PLUGIN, 'routes: [{ pattern: "^/a/$", redirect: / }]', "1:21", "between ~ and ~"],
  [PLUGIN, 'routes: [{ pattern: "~^/(a$~", redirect: / }]', "1:21", "Unterminated group"],
  [PLUGIN, "routes: [{ pattern: '~\\A/a/$~', redirect: / }]", "1:21", "does not know PHP's \\A"],
  [PLUGIN, "routes: [{ pattern: '~^/[[:alpha:]]/$~', redirect: / }]", "1:21", "does not know PHP's [:alpha:]"],
  [PLUGIN, "routes: [{ pattern: '~^/[\\p{L}]/$~', redirect: / }]", "1:21", "needs the flag u"],
  [PLUGIN, "methods: { run: {} }\nroutes: [{ path: /a/:id/, method: run }]", "2:18", 'no parameter "id"'],
  [PLUGIN, "routes: [{ path: /a/, redirect: /, area: backnd }]", "1:42", 'did you mean "backend"?'],
  [PLUGIN, "areas: { a: { prefix: /x }, b: { prefix: /x/ } }", "1:29", "the same host and prefix"],
  [PLUGIN, "areas: { a: { theme: dark } }", "1:22", "no folder themes/dark"],
  [PLUGIN, "menu: [{ url: /a/ }]", "1:8", 'needs a "caption"'],
  [PLUGIN, "menu: [{ caption: a, url: 'javascript:x' }]", "1:27", "start the address with"],
  [PLUGIN, "dependencies: [Jimbi]", "1:16", 'did you mean "Jimbo"?'],
  [SETTINGS, "language: xx", "1:11", "no catalogue"],
  [SETTINGS, "systemPlugin: B", "1:15", 'no plugin "B"'],
  [SETTINGS, "plugins: { B: { package: not-installed } }", "1:26", "npm install not-installed"],
  ["definitions/A/rutes.yaml", "[]", "1:1", 'did you mean "routes"?'],
  ["definitions/A/templates/a.njk", "ok\n{% if %}", "2:7", "unexpected token"],
  [
    "definitions/A/migrations/1.yaml",
    "- addColumns: { table: log, columns: { a: { type: text, scale: 2 } } }",
    "1:57",
    "is for decimal columns",
  ],
  ["handlers/A.ts", "export function run() {\n  return 1 +;\n}", "2:13", "unexpected"],
  ["handlers/A.ts", 'import { Oops } from "festi";\nexport const run = () => Oops;', "1:10", '"Oops"'],
  ["handlers/A.ts", 'import x from "left-out";\nexport const run = () => x;', "1:15", 'cannot find "left-out"'],
  ["locale/english.po", "", "1:1", "name it like uk.po"],
];

for (const [file, text, position, message] of MISTAKES) {
  test(`${JSON.stringify(text)} is refused with ${message}`, async () => {
    const problems = await problemsOf(
      { [STORE]: "", "handlers/A.ts": "export function run() {}", [file]: text },
      { sql },
    );
    assert.is(problems.length, 1, problems.join("\n"));
    assert.match(problems[0], message);
    if (position) assert.is(problems[0].split("  ")[0], `${file}:${position}`);
  });
}

test("festi check reports all problems at once, also as JSON, and changes no table", async () => {
  const db = await createDatabase("sqlite", sql);
  const dir = writeFiles(temporaryFolder(), {
    [SETTINGS]: `database: ${db.url}\nnam: x`,
    [STORE]: "fields: [{ name: totl }, { name: id, hid: true }]",
    "definitions/B.yaml": "routes: [",
    "definitions/C.json": '{ "stores": { "gone": {} } }',
  });
  const plain = await festi(["check", "--dir", dir]);
  const { ok, problems } = JSON.parse((await festi(["check", "--json", "--dir", dir])).stdout);
  assert.is(plain.code, 1);
  assert.is(ok, false);
  assert.equal(
    problems.map(({ file }) => file),
    [STORE, STORE, "definitions/B.yaml", "definitions/C.json", SETTINGS],
  );
  assert.equal(
    plain.stdout.trim().split("\n"),
    problems.map(({ file, line, column, message }) => `${file}:${line}:${column}  ${message}`),
  );
  assert.is((await festi(["serve", "--port", "0", "--dir", dir])).stderr, plain.stdout);
  assert.equal(await db.rows("SELECT name FROM sqlite_master WHERE name LIKE 'festi%'"), []);
  await db.drop();
});

const TEXT = "caption: Заказы é\nfields:\n  - &base { name: id, caption: 007 }\n  - { <<: *base, name: total }\n";
const ENCODINGS = {
  "a byte-order mark": Buffer.from(`\uFEFF${TEXT}`),
  CRLF: Buffer.from(TEXT.replaceAll("\n", "\r\n")),
  "UTF-16 little-endian": Buffer.from(`\uFEFF${TEXT}`, "utf16le"),
  "UTF-16 big-endian": Buffer.from(`\uFEFF${TEXT}`, "utf16le").swap16(),
  "UTF-16 without a mark": Buffer.from(TEXT, "utf16le"),
  JSON: Buffer.from(
    '\uFEFF{\n\t"caption": "Заказы \\u00e9",\n\t"fields": [{"name": "id", "caption": "007"}, {"name": "total", "caption": "007"}]\n}',
  ),
};

for (const [name, bytes] of Object.entries(ENCODINGS)) {
  test(`a file with ${name} reads like a clean one`, () =>
    withSite(
      { sql, files: { [name === "JSON" ? STORE.replace("yaml", "json") : STORE.replace("yaml", "yml")]: bytes } },
      async (site) => {
        const { caption, fields } = await site.rpc()("store.describe", { store: "orders" });
        assert.equal([caption, ...fields.map((described) => described.caption)], ["Заказы é", "007", "007"]);
      },
    ));
}

test("a file in a Windows code page is refused at the first such character", async () => {
  const [problem] = await problemsOf({ [STORE]: Buffer.from("table: orders\ncaption: Café", "latin1") }, { sql });
  assert.match(problem, /orders.yaml:2:13 .*UTF-8/);
});

for (const password of ["!a: b #c", "0123"]) {
  test(`a variable with the value ${password} stays exactly that text`, () => {
    const files = {
      ".env": `PW='${password}'`,
      "definitions/A.yaml": "# x: ${UNSET}\nsettings:\n  password: ${PW}\n  other: ${UNSET:-none} $${PW}",
    };
    return withSite({ files }, async ({ app }) => {
      assert.equal(await app.as(null, (ctx) => [ctx.setting("A.password"), ctx.setting("A.other")]), [
        password,
        "none ${PW}",
      ]);
    });
  });
}

test("a number with a trailing zero or an exponent is a number in settings and parameters, and 007 is text", () => {
  const files = {
    "definitions/A.yaml": `
      settings: { tax: 0.20, most: { default: 1e3 }, code: 007, release: "1.10" }
      methods:
        read:
          rpc: true
          params: { rate: { type: number, minimum: 0.50, default: 1.50 }, tag: { type: string, default: 1.10 } }`,
    "handlers/A.ts":
      'export const read = (ctx, given) => [given, ["tax", "most", "code", "release"].map(ctx.setting)];',
  };
  return withSite({ files }, async (site) => {
    assert.equal(await site.rpc()("read"), [{ rate: 1.5, tag: "1.10" }, [0.2, 1000, "007", "1.10"]]);
  });
});

test("a plugin's metadata shows on the Plugins screen and in festi list", () => {
  const about = { version: "1.0", url: "https://example.com/a", source: "https://example.com/a.git" };
  return withSite({ files: { "definitions/A.json": JSON.stringify(about) } }, async (site) => {
    const { row } = await site.rpc()("store.get", ["festi_plugins", "A"]);
    const listed = await festi(["list", "plugins", "--json", "--dir", site.dir]);
    assert.equal([row.version, row.url, row.code], Object.values(about));
    assert.equal(JSON.parse(listed.stdout)[0], { plugin: "A", dependencies: "", ...about });
  });
});

test("every key of every schema has a description", () => {
  const undescribed = [];
  const walk = (node, path) => {
    for (const [key, property] of Object.entries(node.properties ?? {}))
      if (!property.description && !property.$ref) undescribed.push(`${path}.${key}`);
    for (const [key, child] of Object.entries(node))
      if (child && typeof child === "object") walk(child, `${path}.${key}`);
  };
  for (const file of readdirSync(join(ROOT, "schema")))
    walk(JSON.parse(readFileSync(join(ROOT, "schema", file), "utf8")), file);
  assert.equal(undescribed, []);
});

test.run();
