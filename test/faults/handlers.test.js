// Handlers that hang, throw or leave something behind.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { codeOf, failureOf } from "../support/clients.js";
import { DIALECTS } from "../support/databases.js";
import { withServed } from "../support/served.js";
import { withSite } from "../support/site.js";
import { eventually } from "../support/wait.js";
import { sql } from "./project.js";

for (const dialect of DIALECTS) {
  test(`a handler that never settles gives up its transaction, and can write no more, on ${dialect}`, () => {
    const state = {};
    const woken = new Promise((resolve) => Object.assign(state, { wake: resolve }));
    const afterwards = [];
    async function hang(ctx) {
      const { signal } = ctx;
      await woken;
      const tries = [ctx.db.insert("entries", { batch: "late" }), ctx.store("entries").insert({ batch: "late" })];
      afterwards.push([signal.aborted, ...(await Promise.all(tries.map(codeOf)))]);
    }
    const handlers = {
      hang,
      inTransaction: (ctx) => ctx.db.transaction(() => ctx.db.insert("entries", { batch: "x" }).then(() => hang(ctx))),
    };
    const own = {
      "definitions/festi.yaml": "limits: { handlerSeconds: 0.5 }",
      "definitions/A.yaml": `
        methods: { inTransaction: { rpc: true } }
        stores:
          entries: { actions: [list, insert] }
          counters: { actions: [edit], listeners: [{ event: store.update, handler: A.hang }] }`,
    };
    return withSite({ dialect, sql, files: own, handlers: { A: handlers } }, async (site) => {
      for (const call of [["inTransaction"], ["store.update", ["counters", 1, { n: 7 }]]]) {
        assert.match((await failureOf(site.rpc()(...call))).message, "longer than the 0.5 seconds");
        await site.rpc()("store.insert", ["entries", { batch: "other" }]);
      }
      state.wake();
      await eventually(() => afterwards.length === 2);
      assert.equal(afterwards, Array(2).fill([true, "unavailable", "unavailable"]));
      assert.equal(await site.db.rows("SELECT batch FROM entries"), Array(2).fill({ batch: "other" }));
      assert.is(await site.db.value("SELECT SUM(n) + 0 FROM counters").then(Number), 0);
      assert.match(site.logged.join(), "A.hang took longer than limits.handlerSeconds");
    });
  });
}

test("a handler that throws, leaves a rejected promise or a timer that throws harms nobody, and SIGTERM drains", () => {
  const own = {
    "definitions/A.yaml": "methods: { throws: &m { rpc: true }, rejects: *m, later: *m, slow: *m }",
    "handlers/A.ts": `
      export function throws() { throw undefined; }
      export function rejects() { Promise.reject(new Error("left behind")); }
      export function later() { setTimeout(() => { throw new Error("from a timer"); }); }
      export async function slow(ctx) {
        ctx.log.info("slow has begun");
        await new Promise((resolve) => process.once("SIGTERM", () => setTimeout(resolve, 300)));
        return ctx.db.insert("entries", { batch: "drained" });
      }`,
  };
  return withServed({ sql, files: own }, async ({ start }) => {
    const server = await start();
    const slow = server.call("slow");
    assert.is(await codeOf(server.call("throws")), "internal");
    await Promise.all([server.call("rejects"), server.call("later")]);
    await eventually(() =>
      ["left behind", "from a timer", "slow has begun"].every((text) => server.output.includes(text)),
    );
    assert.equal([await server.stop("SIGTERM"), await slow], [0, 1]);
    await failureOf(server.call("slow"));
  });
});

test.run();
