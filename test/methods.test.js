// Methods and their handlers: parameters, permissions, declarative SQL and all that `ctx` offers.
import * as assert from "uvu/assert";
import { codeOf, failureOf, rpcClient } from "./support/clients.js";
import { festi, mustRun } from "./support/command.js";
import { onEveryDatabase, siteSuite } from "./support/site.js";

const sql = "CREATE TABLE notes (id COUNTER, body VARCHAR(40), amount DECIMAL(20,5), day DATE, done BOOLEAN);";
const files = {
  "definitions/festi.yaml": "roles: { agent: Agent, other: Other }",
  "definitions/A.yaml": `
    sections:
      sales: { grants: { agent: write, other: read } }
    stores:
      notes: { permission: sales, actions: [list, info, insert, edit] }
    methods:
      echo:
        description: Gives its parameters back.
        params:
          id: { type: integer, minimum: 1 }
          tags: { type: array, items: { type: number }, optional: true }
          flag: { type: boolean, default: false }
          mail: { type: string, format: email, optional: true }
        access: public
        readOnly: true
        rpc: true
      closed: { handler: A.echo, rpc: true }
      forUsers: { handler: A.echo, access: user, rpc: true }
      forAgents: { handler: A.echo, userType: agent, rpc: true }
      toRead: { handler: A.echo, section: sales|read, readOnly: true, rpc: true }
      toWrite: { handler: A.echo, section: sales|write, rpc: true }
      toExec: { handler: A.echo, section: sales, rpc: true }
      both: { handler: A.echo, section: sales|read, userType: [other], rpc: true }
      hidden: { handler: A.echo, access: public }
      renamed: { handler: A.echo, access: public, rpc: shop.echo }
      find:
        params: { word: { type: string }, least: { type: integer, optional: true } }
        sql: "SELECT body, '$$ :word ?' AS literal FROM notes WHERE body = :word AND id >= COALESCE(:least, 0) -- :none"
        readOnly: true
        rpc: true
      run: { params: { name: { type: string } }, access: user, readOnly: true, rpc: true }
      write: { params: { name: { type: string } }, handler: A.run, access: user, rpc: true }
      wrapped:
        params: { n: { type: integer, maximum: 100 } }
        prepare: [A.double]
        interceptor: [A.outer, A.inner]
        listener: A.after
        rpc: true
    routes:
      - { path: /run/, method: run }
      - { path: /write/, method: write }
      - { path: /forAgents/, method: forAgents }`,
  "handlers/A.ts": `
    import { basename } from "node:path";
    import { type Context, ValidationError } from "festi";
    import data from "./data.json";
    enum Kind { Plain = "plain" }

    export const echo = (_ctx: Context, params: object) => params;
    export const wrapped = (_ctx, { n }) => [n];
    export const double = (_ctx, event) => { event.params.n *= 2; };
    export const outer = async (_ctx, _event, next) => [...(await next()), "outer"];
    export const inner = async (_ctx, event, next) => (event.params.n === 0 ? ["stopped"] : [...(await next()), "inner"]);
    export const after = (_ctx, event) => { event.result.push("after"); };

    const cases = {
      nothing() {},
      typescript: () => [Kind.Plain, data.a, basename(import.meta.url), 2n ** 60n],
      crash() { throw new Error("the password is hunter2"); },
      refuse() { throw new ValidationError({ name: "No" }); },
      who: (ctx) => [ctx.user.login, ctx.face, ctx.can("sales|write"), ctx.can("sales"), ctx.can("sales", "read")],
      add: (ctx) => ctx.store("notes").insert({ body: "x" }),
      nested: (ctx) => ctx.call("A.write", ["nothing"]),
      system: async (ctx) => (await ctx.asSystem().store("notes").insert({ body: "system" })).key,
      async db({ db }) {
        await db.delete("notes", {});
        const key = await db.insert("notes", { body: "it's", amount: "12345.5", day: "2021-09-01", done: true });
        await db.insert("notes", { body: "two", done: false });
        const updated = await db.update("notes", { body: "one" }, { id: key, or: [{ done: true }] });
        const rows = await db.select("notes", { body: { contains: "O" } }, { fields: ["body", "amount", "day", "done"], sort: "-body", limit: 5 });
        const raw = await db.query("SELECT body FROM notes WHERE body = ? OR body = ?", ["two", "' OR 1=1 --"]);
        return { updated, rows, raw, changed: await db.execute("DELETE FROM notes WHERE body = :b", { b: "two" }) };
      },
      async rollback(ctx) {
        await ctx.db.transaction(async () => {
          await ctx.store("notes").insert({ body: "kept" });
          await ctx.db.transaction(() => ctx.db.insert("notes", { body: "lost" }).then(cases.crash)).catch(() => {});
        });
        await ctx.db.transaction(() => ctx.store("notes").insert({ body: "lost" }).then(cases.refuse));
      },
      twoStatements: ({ db }) => db.query("SELECT 1; DELETE FROM notes"),
      noFilter: ({ db }) => db.delete("notes", { id: undefined }),
    };
    export const run = (ctx: Context, { name }) => cases[name](ctx);`,
  "handlers/data.json": '{ "a": 1 }',
};
const accounts = { agent: { role: "agent" }, other: { role: "other" } };

siteSuite("methods", { sql, files, accounts }, (test) => {
  const env = (site) => ({ env: { FESTI_DATABASE_URL: site.db.url } });

  test("parameters come by name or position, with defaults and lossless casts", async (site) => {
    const call = site.rpc(null);
    assert.equal(await call("echo", { id: "7", tags: ["1.50"] }), { id: 7, tags: [1.5], flag: false });
    assert.equal(await call("echo", [7, null, "true"]), { id: 7, flag: true });
    for (const id of ["07", "", "7.5", " 7", true, "9007199254740993", 0])
      assert.is(await codeOf(call("echo", { id })), "invalid", String(id));
    assert.equal(Object.keys((await failureOf(call("echo", { idd: 1, tags: [1, "x"], mail: "no" }))).fields), [
      "idd",
      "id",
      "tags.1",
      "mail",
    ]);
    assert.match((await failureOf(call("echo", [1, [], true, "a@b.example", 5]))).message, "Too many");
  });

  test("who may call what is the same over JSON-RPC, MCP, pages and the command line", async (site) => {
    const allowed = {
      admin: ["closed", "forUsers", "forAgents", "toRead", "toWrite", "toExec", "both"],
      agent: ["forUsers", "forAgents", "toRead", "toWrite"],
      other: ["forUsers", "toRead", "both"],
    };
    for (const [login, names] of Object.entries(allowed)) {
      const client = await site.mcpClient(login);
      const tools = (await client.listTools()).tools.map(({ name }) => name);
      for (const name of allowed.admin) {
        const outcome = await site
          .rpc(login)(name)
          .then(
            () => "ok",
            ({ code }) => code,
          );
        assert.is(outcome, names.includes(name) ? "ok" : "forbidden", `${login} ${name}`);
        assert.is(tools.includes(name), names.includes(name));
        assert.is(!(await client.callTool({ name })).isError, names.includes(name));
      }
      assert.is((await site.pages(login).get("/forAgents/")).status, login === "other" ? 403 : 200);
    }
    assert.is(await codeOf(site.rpc(null)("forUsers")), "unauthenticated");
    assert.match(
      (await festi(["call", "forAgents", "--as", "other", "--dir", site.dir], env(site))).stderr,
      "forbidden",
    );
  });

  test("only what is published is reached over JSON-RPC, and festi call reaches all", async (site) => {
    for (const name of ["hidden", "renamed", "A.echo", "constructor"])
      assert.is((await failureOf(site.rpc()(name))).rpcCode, -32601);
    assert.equal(await site.rpc()("shop.echo"), {});
    assert.equal(JSON.parse(await mustRun(["call", "A.echo", '{"id": 3}', "--dir", site.dir], env(site))), {
      id: 3,
      flag: false,
    });
    assert.is(await mustRun(["call", "hidden", "--dir", site.dir], env(site)), "{}");
  });

  test("handlers are TypeScript with imports, and know their caller", async (site) => {
    assert.equal(await site.rpc()("run", ["typescript"]), ["plain", 1, "A.ts", "1152921504606846976"]);
    assert.equal(await site.rpc("agent")("run", ["who"]), ["agent", "rpc", true, false, true]);
    assert.is(await site.rpc()("run", ["nothing"]), null);
  });

  test("an exception's text stays in the log, with the handler's own line", async (site) => {
    const error = await failureOf(site.rpc()("run", ["crash"]));
    assert.equal([error.code, error.rpcCode], ["internal", -32603]);
    assert.not.match(JSON.stringify([error.message, error]), "hunter2");
    assert.match(
      site.logged.find((line) => line.includes(error.requestId)),
      /hunter2[\s\S]*handlers\/A.ts:16:/,
    );
    assert.equal((await failureOf(site.rpc()("run", ["refuse"]))).fields, { name: "No" });
  });

  test("a read-only token and a GET with a cookie write nothing, not even through a handler", async (site) => {
    const [call, visitor] = [rpcClient(site.url, await site.token("admin", { readOnly: true })), await site.signedIn()];
    for (const [method, name] of [
      ["write", "nothing"],
      ["run", "add"],
      ["run", "nested"],
    ]) {
      assert.is(await codeOf(call(method, [name])), "forbidden");
      assert.is((await visitor.get(`/${method}/?name=${name}`)).status, 403);
    }
    assert.is(await codeOf(call("store.insert", { store: "notes", values: {} })), "forbidden");
    assert.is((await call("store.list", ["notes"])).total, 0);
  });

  test("a handler runs as its caller, and asSystem shows in the audit log", async (site) => {
    assert.is(await codeOf(site.rpc("other")("write", ["add"])), "forbidden");
    const key = await site.rpc("other")("write", ["system"]);
    const [{ by, system }] = (await site.rpc()("store.history", ["notes", key])).entries;
    assert.equal([by, system], ["other", true]);
  });

  test("prepare, interceptors and listeners run around a method, and changed parameters are checked again", async (site) => {
    assert.equal(await site.rpc()("wrapped", [2]), [4, "inner", "outer", "after"]);
    assert.equal(await site.rpc()("wrapped", [0]), ["stopped", "outer", "after"]);
    assert.is(await codeOf(site.rpc()("wrapped", [51])), "invalid");
  });
});

onEveryDatabase("ctx.db", { sql, files }, (test) => {
  test("selects, inserts, updates, deletes and binds", async (site) => {
    assert.equal(await site.rpc()("write", ["db"]), {
      updated: 1,
      rows: [
        { body: "two", amount: null, day: null, done: false },
        { body: "one", amount: "12345.50000", day: "2021-09-01", done: true },
      ],
      raw: [{ body: "two" }],
      changed: 1,
    });
  });

  test("a sql method binds its parameters and leaves strings and comments alone", async (site) => {
    assert.equal(await site.rpc()("find", ["one"]), [{ body: "one", literal: "$$ :word ?" }]);
    assert.equal(await site.rpc()("find", ["' OR ''='"]), []);
  });

  test("a slip that would delete every row is refused", async (site) => {
    for (const name of ["twoStatements", "noFilter"]) await failureOf(site.rpc()("write", [name]));
    assert.is(await site.db.value("SELECT COUNT(*) FROM notes"), 1);
  });

  test("a transaction takes stores and their audit entries with it, and can nest", async (site) => {
    assert.is(await codeOf(site.rpc()("write", ["rollback"])), "invalid");
    assert.equal(await site.db.rows("SELECT body FROM notes ORDER BY id"), [{ body: "one" }, { body: "kept" }]);
    assert.is(await site.db.value("SELECT COUNT(*) FROM festi_audit_log"), 1);
  });
});
