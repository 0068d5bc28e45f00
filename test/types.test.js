// `festi types`: what the compiler accepts and refuses in a project's handlers, and what editors are given.
import { spawn } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BIN, festi, mustRun, run, serve } from "./support/command.js";
import { createDatabase, DIALECTS } from "./support/databases.js";
import { dedent, ROOT, temporaryFolder, writeFiles } from "./support/files.js";
import { codeBlocks } from "./support/markdown.js";
import { withSite } from "./support/site.js";
import { eventually } from "./support/wait.js";

const read = (dir, name) => readFileSync(join(dir, name), "utf8");

/** The errors, as `file(line)`, with their text. */
async function compile(dir) {
  const { stdout } = await run(join(ROOT, "node_modules/.bin/tsc"), ["--pretty", "false"], { cwd: dir });
  return [...stdout.matchAll(/^(?:(\S+\(\d+),\d+\): )?error (.*)/gm)].map(([, place, text]) => ({
    at: `${place})`,
    text,
  }));
}

const SQL = `
  CREATE TABLE customers (id COUNTER, name VARCHAR(50) NOT NULL, city VARCHAR(50), credit_limit DECIMAL(8,2), secret VARCHAR(200), "First */ Name" TEXT, made_by TEXT);
  CREATE TABLE tags (id COUNTER, name TEXT);
  CREATE TABLE links (order_id INTEGER, tag_id INTEGER, PRIMARY KEY (order_id, tag_id));
  CREATE TABLE orders (
    id COUNTER, customer_id INTEGER, state VARCHAR(10) NOT NULL, paid BOOLEAN, flag INTEGER, big BIGINT, weight DOUBLE,
    day DATE, data TEXT, bytes BLOB, files TEXT
  );
  INSERT INTO customers (name, city, credit_limit) VALUES ('Ann', 'Lviv', 12.5);
  INSERT INTO tags (name) VALUES ('red');
  INSERT INTO links VALUES (1, 1);
  INSERT INTO orders (customer_id, state, paid, flag, big, weight, day, data, bytes) VALUES
    (1, 'new', TRUE, 1, 9007199254740993, 1.5, '2026-01-02', '{"a":1}', 'ab'), (NULL, 'sent', NULL, NULL, NULL, NULL, NULL, NULL, NULL);`;

const FILES = {
  "definitions/Other.yaml": "stores: { tags: {} }",
  "definitions/Shop.yaml": `
    sections: { money: {} }
    types: { Line: { type: object, required: [sku], properties: { sku: string, note: string } } }
    methods:
      bestBuyers: { params: { city: string, most: { type: integer, default: 5 } } }
      quote: { handler: More.quote, params: { lines: "Line[]", mode: { enum: [a, b], optional: true } }, result: number }
      typo: { handler: More.typo, params: { id: integer } }
    stores:
      tags: {}
      links: {}
      customers:
        actions: [list, insert, edit]
        fields: [{ name: name }, { name: city }, { name: credit_limit, permission: money }, { name: secret, type: password }, { name: "First */ Name" }]
      orders:
        actions: [list, { type: refund, handler: More.quote, form: [{ name: why, required: true }] }]
        fields:
          - { name: customer_id, foreignStore: customers }
          - { name: state, options: [new, sent] }
          - { name: paid }
          - { name: flag, type: checkbox }
          - { name: big }
          - { name: weight }
          - { name: day }
          - { name: data, type: json }
          - { name: bytes }
          - { name: files, type: multiFile }
          - { name: twice, type: number, expression: id * 2 }
          - { name: tags, type: many2many, linkTable: links, linkField: order_id, linkForeignField: tag_id, foreignTable: tags }`,
  "definitions/More.yaml": "",
  "handlers/Shop.ts": codeBlocks(read(ROOT, "docs/types.md")).find(({ path }) => path).text,
  "handlers/More.ts": "export const quote = () => 1;\nexport const typo = (_: unknown, { id }: { id: number }) => id;",
};

/** Each line that ends in a comment must fail, and no other. */
const USES = dedent(`
  import type { ActionEvent, Context, MethodEvent, MethodParams, MethodResult, RemoveEvent, RowsEvent, SaveEvent, StoreName } from "festi";
  import { createTestApp } from "festi/testing";
  export async function stores(ctx: Context, chosen: string) {
    const [customers, orders] = [ctx.store("customers"), ctx.store("Shop.orders")];
    const { rows } = await orders.list({ filter: { or: [{ state: "new" }, { weight: { gte: 1 } }] }, sort: ["-day", "_labels.customer_id"] });
    const state: "new" | "sent" | undefined = rows[0]?.state;
    await customers.insert({ name: "Bo", credit_limit: 5, secret: "x", "First */ Name": null });
    await customers.get("1");
    await ctx.store("links").get({ order_id: 1, tag_id: 1 });
    await orders.aggregate({ measures: { n: { count: "*" }, w: { sum: "weight" } }, groupBy: "state" });
    await orders.action("refund", [1], { why: "late" });
    await ctx.store(chosen as StoreName).describe();
    (await ctx.store("tags").get(1)).row.anything;
    await ctx.store("festi_accounts").list({ sort: chosen });
    ctx.store("custmers"); //
    (await createTestApp()).as("admin").store("custmers"); //
    rows[0]?.wieght; //
    rows[0]?._labels.weight; //
    rows[0]?.state === "snet"; //
    (await customers.get(1)).row.secret; //
    (await customers.get(1)).row.credit_limit?.length;
    (await customers.get(1)).row.city.length; //
    (await ctx.store("Shop.tags").get(1)).row.anything; //
    await customers.insert({ nmae: "Bo" }); //
    await customers.update(1, { name: 5 }); //
    await orders.update(1, { twice: 2 }); //
    await orders.list({ filter: { and: [{ stat: "new" }] } }); //
    await orders.list({ filter: { weight: { gtee: 1 } } }); //
    await orders.list({ sort: "-dya" }); //
    await orders.list({ fields: ["dya"] }); //
    await orders.aggregate({ measures: { w: { sum: "wieght" } } }); //
    await orders.options("custmer_id"); //
    await orders.action("refnd"); //
    await orders.action("refund", [1], { wyh: "late" }); //
    await ctx.store("links").get({ order_id: 1 }); //
    return state;
  }
  export async function methods(ctx: Context, params: MethodParams<"bestBuyers">, event: MethodEvent<"Shop.quote">) {
    const total: number = await ctx.call<MethodResult<"quote">>("quote", { lines: [{ sku: "a" }] });
    const inferred: string = await ctx.call("Shop.bestBuyers", { city: "Lviv" });
    await ctx.call("store.list", { store: "orders" });
    params.most + total + inferred + event.params.lines[0]?.sku + event.plugin;
    await ctx.call("Shop.qoute"); //
    await ctx.call("bestBuyers", { cty: "Lviv" }); //
    await ctx.call("quote", { lines: [], mode: "c" }); //
    params.cty; //
    event.params.lines[0]?.skuu; //
  }
  export function events(save: SaveEvent<"customers">, gone: RemoveEvent<"orders">, act: ActionEvent<"orders", "refund">, read: RowsEvent<"orders">, any: SaveEvent) {
    save.values.made_by = act.values.why.trim() + gone.row.day + act.rows[0]?.big + read.rows[0]?.paid + any.values.whatever;
    save.isUpdated = true;
    save.values.nmae = "x"; //
    save.row?.nmae; //
    gone.row.dya; //
    act.values.wyh; //
    read.rows[0]?.dya; //
  }`);

async function typedProject(db, files) {
  const dir = writeFiles(temporaryFolder(), { ...FILES, "definitions/festi.yaml": `database: ${db.url}`, ...files });
  assert.is(await mustRun(["types", "--dir", dir]), ".festi/types.ts");
  return dir;
}

test("a misspelt store, field, action, method or parameter fails tsc, and nothing else does", async () => {
  const db = await createDatabase("sqlite", SQL);
  const more = FILES["handlers/More.ts"].replace("{ id }: { id: number }) => id", "{ ib }: { ib: number }) => ib");
  const dir = await typedProject(db, { "handlers/uses.ts": USES, "handlers/More.ts": more }).finally(() => db.drop());
  const [handler, ...errors] = await compile(dir);
  assert.match(`${handler.at} ${handler.text}`, /^\.festi\/types\.ts.*"ib".*"id"/);
  const marked = USES.split("\n").flatMap((line, index) =>
    line.endsWith("//") ? `handlers/uses.ts(${index + 1})` : [],
  );
  assert.equal([...new Set(errors.map(({ at }) => at))], marked);
});

for (const dialect of DIALECTS) {
  test(`the rows that ${dialect} really gives have the types that are written for them`, () =>
    withSite({ dialect, sql: SQL, files: FILES }, async ({ db, rpc }) => {
      const lines = ['import type { StoreRow } from "festi";'];
      for (const store of ["customers", "orders", "links"]) {
        const { rows } = await rpc()("store.list", { store });
        assert.ok(rows.length > 0);
        lines.push(`export const ${store}: StoreRow<"${store}">[] = ${JSON.stringify(rows)};`);
      }
      assert.equal(await compile(await typedProject(db, { "handlers/rows.ts": lines.join("\n") })), []);
    }));
}

test("a new project has schemas for its YAML, and the demo compiles under its own types", async () => {
  const dir = temporaryFolder();
  await mustRun(["init", dir, "--demo"]);
  const schemas = JSON.parse(read(dir, ".vscode/settings.json"))["yaml.schemas"];
  const schemaFor = (pattern) => Object.keys(schemas).find((path) => schemas[path].includes(pattern));
  for (const [pattern, name] of [
    ["definitions/*/stores/*.yaml", "store"],
    ["definitions/*/routes.yaml", "routes"],
    ["definitions/festi.yaml", "festi"],
  ])
    assert.is(read(dir, schemaFor(pattern)), read(ROOT, `schema/${name}.json`));

  assert.match((await festi(["types", "--dir", dir])).stderr, "festi migrate");
  await mustRun(["migrate", "--dir", dir]);
  await mustRun(["types", "--dir", dir]);
  assert.match(read(dir, ".festi/types.ts"), "Shop_orders_Row");
  assert.equal(await compile(dir), []);
});

test("the settings that a project has stay, and a broken project keeps its last types", async () => {
  const own = { "tsconfig.json": "{} // Mine.", ".vscode/settings.json": "{}" };
  const dir = writeFiles(temporaryFolder(), { ...own, "definitions/A.yaml": "methods: { one: { sql: SELECT 1 } }" });
  assert.match(
    (await festi(["types", "--dir", dir])).stderr,
    /add ".festi\/types.ts" to "include".*settings.json is yours/s,
  );
  for (const [name, text] of Object.entries(own)) assert.is(read(dir, name), text);
  writeFiles(dir, { "definitions/A.yaml": "methds: {}" });
  assert.is((await festi(["types", "--dir", dir])).code, 1);
  assert.match(read(dir, ".festi/types.ts"), "A.one");
});

test("serve --watch keeps them fresh, in a project that uses them and in no other", async () => {
  const method = (name) => ({ "definitions/A.yaml": `methods: { ${name}: { sql: SELECT 1 } }` });
  const dir = writeFiles(temporaryFolder(), method("one"));
  const has = (name) => existsSync(join(dir, ".festi/types.ts")) && read(dir, ".festi/types.ts").includes(`A.${name}`);
  const server = await serve(dir, ["--watch"]);
  try {
    writeFiles(dir, method("two"));
    await eventually(() => server.output.includes("reloaded"));
    await fetch(`${server.url}/readyz`);
    assert.not.ok(existsSync(join(dir, ".festi")));
    writeFiles(dir, { "tsconfig.json": '{ "extends": "./.festi/tsconfig.json" }', ...method("three") });
    await eventually(() => has("three"));
    writeFiles(dir, method("four"));
    await eventually(() => has("four"));
  } finally {
    await server.stop();
  }

  rmSync(join(dir, ".festi"), { recursive: true });
  const watcher = spawn(process.execPath, [BIN, "types", "--watch", "--dir", dir]);
  try {
    await eventually(() => has("four"), 60_000);
    writeFiles(dir, method("five"));
    await eventually(() => has("five"), 60_000);
  } finally {
    watcher.kill();
  }
});

test.run();
