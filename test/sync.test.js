// `festi sync`: handlers' doc comments and types become definitions that serve.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse, stringify } from "yaml";
import { createLog } from "../engine/core/log.ts";
import { formatProblem } from "../engine/definitions/problems.ts";
import { applyChanges, planSync } from "../engine/workbench/sync/sync.ts";
import { festi, mustRun } from "./support/command.js";
import { ROOT, temporaryFolder, writeFiles } from "./support/files.js";
import { codeBlocks } from "./support/markdown.js";
import { withSite } from "./support/site.js";

const FILE = "definitions/Shop/annotations.yaml";
const SETTINGS = { "definitions/festi.yaml": "roles: { agent: Agent, clerk: Clerk }" };
const read = (dir, name = FILE) => readFileSync(join(dir, name), "utf8");
const project = (files) => writeFiles(temporaryFolder(), { ...SETTINGS, ...files });

/** Returns the warnings. */
async function sync(dir) {
  const { changes, warnings } = await planSync(
    dir,
    createLog(() => {}),
  );
  applyChanges(changes);
  return warnings.map(formatProblem);
}

async function synced(handlers, files) {
  const dir = project({ "handlers/Shop.ts": handlers, ...files });
  const warnings = await sync(dir);
  return { ...parse(read(dir)), ...(warnings.length > 0 && { warnings }) };
}

const withSyncedSite = (files, options, work) =>
  withSite(
    {
      ...options,
      prepare: async (dir, db) => {
        writeFiles(dir, { ...SETTINGS, ".env": `FESTI_DATABASE_URL=${db.url}`, ...files });
        assert.equal(await sync(dir), []);
      },
    },
    work,
  );

const refusal = (promise) => promise.then(assert.unreachable, (error) => error.code);

test("every tag has its effect on a running site", async () => {
  const files = {
    "definitions/Base.yaml": "stores: { notes: { actions: [list, insert] } }",
    "definitions/Shop/templates/card.njk": "<p id=card>{{ id }}</p>",
    "handlers/Shop/index.ts": `
      /**
       * Sells things.
       *
       * @pluginName Shop
       * @pluginVersion 1.10
       * @pluginUrl https://example.com/shop
       * @pluginSource https://example.com/shop.git
       * @pluginDependency Base <https://example.com/base.git>
       */
      export * from "./orders.js";
      export { stamp as onNote } from "./notes";

      /** @hook */
      export const onHookOffer = (ctx, text) => \`offered \${text}\`;

      /** @rpc @access user */
      export const offer = (ctx) => ctx.hook("onHookOffer", "tea");`,
    "handlers/Shop/notes.ts": `
      /** @event Store::EVENT_BEFORE_INSERT */
      export function stamp(ctx, event) { event.values.body += "!"; }`,
    "handlers/Shop/orders.ts": `
      export const double = (ctx, event) => { event.params.id *= 2; };
      export const mark = (ctx, event) => { event.result.marked = true; };
      export const wrap = async (ctx, event, next) => ({ ...(await next()), wrapped: true });

      /**
       * Shows one order,
       * with its lines.
       * @rpc getOrder
       * @urlRule ~^/orders/([0-9]+)/$~
       * @urlRule /o/:id/
       * @area backend
       * @template card.njk
       * @section orders|read
       * @userType agent
       * @prepare Shop::double
       * @listener mark
       * @interceptor Shop.wrap
       * @mcpReadOnly
       * @mcpTitle One order
       * @throws Nothing.
       */
      export async function order(ctx, { id }: { id: number }) { return { id }; }

      /**
       * @mcpTool
       * @mcpDestructive
       * @mcpIdempotent
       * @mcpOpenWorld false
       */
      export function purge() {}

      /** @mcpResource shop://terms/{topic} */
      export const terms = (ctx, { topic }: { topic: string }) => \`On \${topic}\`;

      /** Asks for a reply. @mcpPrompt reply */
      export const draft = (ctx, { tone = "kind" }) => \`Be \${tone}\`;`,
  };
  const accounts = { ann: { role: "agent" }, bob: { role: "agent" }, cy: { role: "clerk" } };
  await withSyncedSite(files, { sql: "CREATE TABLE notes (id COUNTER, body TEXT)", accounts }, async (site) => {
    for (const login of ["ann", "cy"]) {
      const values = { account_id: site.ids[login], section: "orders", mask: 2 };
      await site.rpc()("store.insert", { store: "festi_personal_grants", values });
    }
    assert.equal(await site.rpc("ann")("getOrder", [4]), { id: 8, marked: true, wrapped: true });
    for (const login of ["bob", "cy"]) assert.is(await refusal(site.rpc(login)("getOrder", [4])), "forbidden");
    assert.is(await refusal(site.rpc("ann")("purge")), "forbidden");
    for (const path of ["/orders/3/", "/o/3/"]) assert.is((await site.pages("ann").get(path)).text("#card"), "6");
    assert.equal(await site.rpc("cy")("offer"), ["offered tea"]);
    assert.is((await site.rpc()("store.insert", { store: "notes", values: { body: "hi" } })).row.body, "hi!");

    const client = await site.mcpClient();
    const tools = new Map((await client.listTools()).tools.map((tool) => [tool.name, tool]));
    const { title, description, annotations } = tools.get("getOrder");
    assert.equal(
      [title, description, annotations.readOnlyHint],
      ["One order", "Shows one order, with its lines.", true],
    );
    const { destructiveHint, idempotentHint, openWorldHint } = tools.get("purge").annotations;
    assert.equal([destructiveHint, idempotentHint, openWorldHint], [true, true, false]);
    assert.is((await client.readResource({ uri: "shop://terms/returns" })).contents[0].text, "On returns");
    assert.is((await client.getPrompt({ name: "reply", arguments: {} })).messages[0].content.text, "Be kind");

    const plugins = JSON.parse(await mustRun(["list", "plugins", "--json", "--dir", site.dir]));
    assert.equal(
      plugins.find(({ plugin }) => plugin === "Shop"),
      {
        ...{ plugin: "Shop", version: "1.10", dependencies: "Base", description: "Sells things." },
        ...{ url: "https://example.com/shop", source: "https://example.com/shop.git" },
      },
    );
    assert.is(parse(read(site.dir)).routes[0].area, "backend");
  });
});

test("the manual's examples sync, and their types bind callers", async () => {
  const blocks = codeBlocks(read(ROOT, "docs/annotations.md")).filter(({ path }) => path);
  const files = {
    ...Object.fromEntries(blocks.map(({ path, text }) => [path, text])),
    "handlers/Shop.ts": "/**\n * Ships.\n * @rpc\n * @cost 3 credits\n */\nexport function ship() {}",
  };
  await withSyncedSite(files, {}, async (site) => {
    const call = site.rpc();
    assert.equal(await call("quote", [[{ sku: "A-1", quantity: 2 }]]), { currency: "EUR", pieces: 2 });
    for (const line of [
      { sku: "a", quantity: 1 },
      { sku: "A-1", quantity: 1.5 },
      { sku: "A-1" },
      { sku: "A-1", quantity: 1, x: 1 },
    ])
      assert.is(await refusal(call("quote", { lines: [line] })), "invalid");
    const { tools } = await (await site.mcpClient()).listTools();
    assert.is(tools.find(({ name }) => name === "ship").description, "Ships. Costs 3 credits.");
    site.write({ "handlers/Shop.ts": "/** @rpc @cots 3 */\nexport function ship() {}" });
    assert.match(
      (await sync(site.dir).catch((error) => error)).message,
      "Shop.ts:1:10  there is no tag @cots; did you mean @cost?",
    );
  });
});

test("each kind of type becomes its schema", async () => {
  const [text, number] = [{ type: "string" }, { type: "number" }];
  const object = (properties, ...required) => ({
    type: "object",
    properties,
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  });
  const cases = {
    "readonly string[]": { type: "array", items: text },
    "Array<Array<number>>": { type: "array", items: { type: "array", items: number } },
    "string | null": { type: ["string", "null"] },
    "string | number": { type: ["string", "number"] },
    "string | undefined": { ...text, optional: true },
    "true | false": { type: "boolean" },
    '"a" | "b" | null': { type: ["string", "null"], enum: ["a", "b", null] },
    '("a" | null) | "b"': { type: ["string", "null"], enum: ["a", "b", null] },
    "-1 | 2": { ...number, enum: [-1, 2] },
    "string | string[]": { anyOf: [text, { type: "array", items: text }] },
    "Point | null": { ...object({ x: number, y: number }, "x"), type: ["object", "null"] },
    "[number, number, string?]": { type: "array", items: { type: ["number", "string"] }, minItems: 2, maxItems: 3 },
    "[string, ...string[]]": { type: "array", items: text, minItems: 1 },
    Named: object({ x: number, y: number, name: text }, "x", "name"),
    "Point & { z: number }": object({ x: number, y: number, z: number }, "x", "z"),
    "string & { brand: true }": text,
    "`id-${number}`": text,
    "Partial<Point>": object({ x: number, y: number }),
    "Required<Point>": object({ x: number, y: number }, "x", "y"),
    'Pick<Named, "name">': object({ name: text }, "name"),
    'Omit<Named, "name" | "x">': object({ y: number }),
    "keyof Point": { ...text, enum: ["x", "y"] },
    'Named["name"]': text,
    "Record<string, number>": { type: "object", additionalProperties: number },
    'Record<"a", number>': object({ a: number }, "a"),
    "Box<string>": object({ item: text }, "item"),
    Box: object({ item: number }, "item"),
    Colour: { ...text, enum: ["red", "blue"] },
    "Colour.Red": { ...text, enum: ["red"] },
    "shapes.Level": { ...number, enum: [0, 5, 6] },
    "(typeof SIZES)[number]": { ...text, enum: ["s", "m"] },
    'Exclude<Colour, "red">': { ...text, enum: ["blue"] },
    "NonNullable<string | null>": text,
    Tree: object({ children: { type: "array", items: { type: "object" } } }, "children"),
    Email: { ...text, description: "An address.", format: "email" },
    unknown: {},
  };
  const { methods } = await synced(
    `import type { Point, Named, Box } from "./lib/shapes.ts";
    import * as shapes from "./lib/shapes.ts";
    enum Colour { Red = "red", Blue = "blue" }
    const SIZES = ["s", "m"] as const;
    interface Tree { children: Tree[] }
    /** An address. @format email */
    type Email = string;
    /** @rpc */
    export function all(ctx, params: { ${Object.keys(cases).map((type, index) => `p${index}: ${type}`)} }) {}`,
    {
      "handlers/lib/shapes.ts": `
        export interface Point { x: number; y?: number }
        export interface Named extends Point { name: string }
        export type Box<T = number> = { item: T };
        export enum Level { Low, Mid = 5, High }`,
    },
  );
  for (const [index, [type, schema]] of Object.entries(cases).entries())
    assert.equal(methods.all.params[`p${index}`], schema, type);
});

test("defaults, @param tags and return types are read; prose and code that mention a tag are not", async () => {
  const { methods } = await synced(`
    const LIMIT = 20;
    /**
     * Costs \${PRICE}. Never add @section here.
     * \`\`\`
     * @userType agent
     * \`\`\`
     * @rpc
     * @param ctx Unused.
     * @param params.since - The first day.
     */
    export async function a(ctx, { limit = LIMIT, since = Date.now(), tags = [] }: {
      limit?: number; since: number;
      /** @maxLength 3 @maxItems 2 */
      tags?: string[];
    } = {}): Promise<{ total: number } | undefined> {}
    /**
     * @rpc
     * @param {integer} id Which one.
     * @param {{ a: string }[]} [rows]
     * @param string $ident
     */
    const inner = function (ctx, params): Date {};
    export { inner as b };`);
  assert.equal(methods.a, {
    description: "Costs $${PRICE}. Never add @section here. ``` @userType agent ```",
    params: {
      limit: { type: "number", default: 20 },
      since: { type: "number", description: "The first day.", optional: true },
      tags: { type: "array", items: { type: "string", maxLength: 3 }, maxItems: 2, default: [] },
    },
    result: { type: ["object", "null"], properties: { total: { type: "number" } }, required: ["total"] },
    rpc: true,
  });
  const { id, rows, ident } = methods.b.params;
  assert.equal(
    [id, rows.optional, rows.items.required, ident, methods.b.result],
    [{ type: "integer", description: "Which one." }, true, ["a"], { type: "string" }, undefined],
  );
});

test("each mistake is reported at its line in the handler, and nothing is written", async () => {
  const cases = [
    ["/** @rpc @sectoin a */", "()", "2:10  there is no tag @sectoin; did you mean @section?"],
    ["/** @rcp */", "()", "2:5  there is no tag @rcp; did you mean @rpc?"],
    ["/** @section a|reed */", "()", '2:5  there is no mask "reed"; did you mean "read"?'],
    ["/** @section a @section b */", "()", "2:16  this function already has @section"],
    ["/** @rpc @section */", "()", "2:10  @section needs a value"],
    ["/** @rpc @userType agnet */", "()", '2:10  role "agnet" is not under "roles"'],
    ["/** @urlRule ~^/(a/$~ */", "()", "2:5  invalid regular expression"],
    ["/** @urlRule ~^/(a)/$~ */", "()", "2:5  this captures 1 values"],
    ["/** @rpc @area backend */", "()", "2:10  @area chooses where"],
    ["/** @rpc first */", "()", '2:5  Shop.first already has the RPC name "first"'],
    ["/** @rpc @prepare gone */", "()", '2:10  handlers/Shop.ts does not export "gone"'],
    ["/** @event store.beforeInsrt */", "()", '2:5  there is no event "store.beforeInsrt"'],
    ["/** @event Store::EVENT_NONE */", "()", '2:5  there is no event "Store::EVENT_NONE"'],
    ["/** @event store.insert @section a */", "()", "2:25  @section is for a method"],
    ["/** @hook onOther */", "()", "2:5  a hook calls the export of its own name"],
    ["/** @rpc @mcpReadOnly @mcpDestructive */", "()", "2:23  a method that only reads"],
    ["/** @rpc @mcpReadOnly maybe */", "()", "2:10  @mcpReadOnly takes no value"],
    ["/** @pluginDependency Gone */", "()", '2:5  there is no plugin "Gone"'],
    ["/** @rpc */", "(ctx, id: number)", "3:27  a method's parameters come second"],
    ["/** @rpc */", "({ id }: { id: number })", "3:20  a method's parameters come second"],
    ["/** @rpc */", "(ctx, params)", "3:25  give this a type"],
    ["/** @rpc */", "(ctx, p: { at: Date })", "3:34  JSON cannot carry a Date"],
    ["/** @rpc */", "(ctx, p: Foreign)", '3:28  "Foreign" is not an interface'],
    ["/** @rpc */", "(ctx, p: { a: { [K in 1]: 1 } })", "3:33  only the compiler"],
    ["/** @rpc */", "(ctx, p: { /** @minimum x */ a: number })", "3:34  @minimum needs a number"],
    ["/** @rpc */", "(ctx, { ib }: { id: number })", '3:27  the type has no "ib"; did you mean "id"?'],
    ["/** @rpc */", "(ctx, {", "unexpected"],
  ];
  const wrong = [];
  for (const [comment, signature, expected] of cases) {
    const dir = project({
      "handlers/Fine.ts": "/** @rpc */ export function fine() {}",
      "handlers/Shop.ts": `/** @rpc */ export function first() {}\n${comment}\nexport function it${signature} {}`,
    });
    const { message = "" } = await sync(dir).catch((error) => error);
    if (!message.startsWith("handlers/Shop.ts:") || !message.includes(expected)) wrong.push([expected, message]);
    assert.equal(readdirSync(join(dir, "definitions")), ["festi.yaml"]);
  }
  assert.equal(wrong, []);
});

test("a tag that can have no effect is a warning, and an unknown section or area is declared once", async () => {
  const { warnings, sections, areas } = await synced(
    `/** @pluginName Other */
    /** @rpc */
    function hidden() {}
    /** @urlRule /a/ @area office @section order @whatever */
    export function a() {}
    /** @section orders */
    export function b() {}
    /** @section order|2 */
    export function c() {}`,
    { "definitions/Base.yaml": "sections: { orders: {} }" },
  );
  assert.equal([sections, areas], [{ order: {} }, { office: {} }]);
  const expected = [
    'this one is "Shop"',
    "@rpc counts only on a function that",
    'did you mean "orders"?',
    "nothing reads the tag @whatever",
  ];
  assert.equal(
    warnings.map((warning, index) => warning.includes(expected[index]) || warning),
    expected.map(() => true),
  );
});

test("hand-written YAML stands, is never touched, and adds up with the annotations", async () => {
  const written = `
    # Mine.
    description: By hand.
    routes: [{ path: /x/, method: old }]
    hooks: { onHookOffer: Mail }
    methods:
      old: { sql: SELECT 1 AS one, readOnly: true }
      both: { userType: clerk, params: { at: { type: string } } }`;
  const files = {
    "definitions/Shop.yaml": written,
    "definitions/Mail.yaml": "",
    "handlers/Mail.ts": 'export const onHookOffer = () => "mail";',
    "handlers/Shop.ts": `
      /** By tag. @pluginVersion 2 */
      /** @hook */
      export const onHookOffer = () => "shop";
      /** @rpc @userType agent @urlRule /x/ @urlRule /y/ @mcpReadOnly */
      export const both = (ctx, { at }: { at: Date }) => ctx.hook("onHookOffer");`,
  };
  const dir = project(files);
  const before = read(dir, "definitions/Shop.yaml");
  const [overruled, hidden] = (await sync(dir)).map((line) => line.replace(/.*warning: /, ""));
  assert.is(overruled, 'definitions/Shop.yaml:7 gives "userType" another value, which stands; keep one');
  assert.match(hidden, "this route is never reached");
  assert.is(read(dir, "definitions/Shop.yaml"), before);
  const accounts = { ann: { role: "agent" }, cy: { role: "clerk" } };
  await withSite({ files: { ...SETTINGS, ...files, [FILE]: read(dir) }, accounts, watch: true }, async (site) => {
    assert.equal(await site.rpc("cy")("both", ["now"]), ["mail", "shop"]);
    assert.is(await refusal(site.rpc("ann")("both", ["now"])), "forbidden");
    assert.match((await site.pages().get("/x/")).body, '"one"');

    // The panel adds to the hand-written file, and leaves the generated one alone.
    const routes = { store: "festi_url_rules" };
    await site.rpc()("store.insert", { ...routes, values: { plugin: "Shop", path: "/z/", method: "old" } });
    assert.match(read(site.dir, "definitions/Shop.yaml"), "/z/");
    assert.is(await refusal(site.rpc()("store.remove", { ...routes, key: "Shop:4" })), "forbidden");
    assert.is(read(site.dir), read(dir));
  });
});

test("--check fails only while stale, needs no database, and an edited file is never overwritten", async () => {
  const handlers = (name) => ({ "handlers/Shop.ts": `/** @rpc ${name} */ export function a() {}` });
  const dir = project({
    ...handlers("one"),
    "definitions/festi.yaml": "database: sqlite:absent.sqlite",
    "definitions/Base/stores/orders.yaml": "",
  });
  const run = async (...flags) => {
    const { code, stdout } = await festi(["sync", ...flags, "--dir", dir]);
    return [code, stdout.trim()];
  };
  assert.equal([await run("--check"), existsSync(join(dir, FILE))], [[1, `${FILE} is stale`], false]);
  assert.equal(await run(), [0, FILE]);
  assert.equal(await run("--check"), [0, ""]);
  assert.equal(readdirSync(dir), ["definitions", "handlers"]);

  const [header] = /^(#.*\n)+/.exec(read(dir));
  writeFileSync(join(dir, FILE), `${header}${stringify(parse(read(dir)), { indent: 4 })}`.replaceAll("\n", "\r\n"));
  writeFiles(dir, handlers("two"));
  assert.equal(await run("--check"), [1, `${FILE} is stale`]);
  await sync(dir);
  assert.is(parse(read(dir)).methods.a.rpc, "two");

  const generated = read(dir);
  for (const edited of [`${generated}    access: user\n`, "version: mine\n"]) {
    writeFiles(dir, { [FILE]: edited });
    assert.match((await sync(dir).catch((error) => error)).message, "changed by hand");
    assert.is(read(dir), edited);
  }
  writeFiles(dir, { [FILE]: generated, "handlers/Shop.ts": "export function a() {}" });
  assert.equal([await run(), existsSync(join(dir, "definitions/Shop"))], [[0, `removed ${FILE}`], false]);
});

test.run();
