// Festi inside someone's own Express application, and `festi/testing`.
import { readFileSync } from "node:fs";
import express from "express";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { createLog } from "../engine/core/log.ts";
import { createApp, ForbiddenError } from "../engine/index.ts";
import { createTestApp } from "../engine/testing.ts";
import { codeOf, connectMcp, failureOf, rpcClient, toolCaller } from "./support/clients.js";
import { createDatabase } from "./support/databases.js";
import { copyDemo, temporaryFolder } from "./support/files.js";
import { listenOn, PASSWORD } from "./support/site.js";
import { Visitor } from "./support/visitor.js";

const NOTES = "CREATE TABLE notes (id INTEGER PRIMARY KEY, body TEXT)";

test("definitions and handlers as objects mount under a path, behind the host's own parsers", async () => {
  const db = await createDatabase("sqlite", NOTES);
  const festi = await createApp({
    dir: temporaryFolder(),
    log: createLog(() => {}),
    definitions: {
      festi: { name: "Inside", database: db.url },
      A: { stores: { notes: { actions: ["list", "insert"] } }, methods: { refuse: { rpc: true } } },
    },
    handlers: { A: { refuse: () => Promise.reject(new ForbiddenError("No")) } },
  });
  const host = express().use(express.json(), express.urlencoded()).use("/org/3", festi);
  const server = await listenOn(host.get("/org/3/own", (_request, response) => response.send("the host's")));
  const [visitor, url] = [new Visitor(server.url), `${server.url}/org/3`];

  const home = await (await visitor.get(`/org/3${await festi.setupPath()}`)).submit({
    login: "root",
    password: PASSWORD,
  });
  const list = await (await (await home.follow(".tile")).follow(".page-head a")).submit({ body: "a & b" });
  assert.equal(
    [list.path, list.text("tbody .is-text"), (await list.follow("link[rel=stylesheet]")).status],
    ["/org/3/festi/notes/A/", "a & b", 200],
  );
  assert.is((await visitor.get("/org/3/own")).body, "the host's");
  assert.is(await festi.setupPath(), undefined);

  const { token } = await festi.as("root", (ctx) => ctx.accounts.createToken(ctx.user.id));
  const client = await connectMcp(url, token);
  assert.equal(
    [await codeOf(rpcClient(url, token)("refuse")), (await toolCaller(client)("store.list", { store: "notes" })).total],
    ["forbidden", 1],
  );
  assert.is(await festi.reload(), true);
  await client.close();
  server.close();
  await festi.close();
  await db.drop();
});

test("wrong definitions reject with their problems", async () => {
  const error = await failureOf(createApp({ dir: temporaryFolder(), definitions: { A: { rotes: [] } } }));
  assert.match(error.message, 'did you mean "routes"?');
});

test("festi/testing calls the demo as a role, on a database of its own", async () => {
  const shop = await createTestApp({ dir: copyDemo(temporaryFolder()) });
  const agent = shop.as("agent", { region: "north" });
  const { rows } = await agent.store("orders").list({ filter: { status: "paid" } });
  assert.equal([...new Set(rows.map(({ region }) => region))], ["north"]);
  assert.is((await agent.store("orders").action("ship", [rows[0].id])).message, "The order has been shipped");
  assert.equal(await shop.db.select("orders", { id: rows[0].id }, { fields: ["status"] }), [{ status: "shipped" }]);
  assert.equal(
    [await codeOf(agent.call("Shop.topProducts")), await codeOf(shop.as(null).call("Shop.topProducts"))],
    ["forbidden", "unauthenticated"],
  );
  assert.is((await shop.as("admin").call("Shop.topProducts", { limit: 2 })).length, 2);
  await shop.close();
});

test("festi/testing starts from a copy of a file and from statements, and leaves the file alone", async () => {
  const db = await createDatabase("sqlite", NOTES);
  const before = readFileSync(db.file);
  const definitions = { A: { stores: { notes: {} } } };
  const app = await createTestApp({
    dir: temporaryFolder(),
    definitions,
    copyOf: db.file,
    sql: "INSERT INTO notes (body) VALUES ('x')",
  });
  assert.is((await app.as("admin").store("notes").list()).total, 1);
  assert.equal(readFileSync(db.file), before);
  await app.close();
  await db.drop();
});

test.run();
