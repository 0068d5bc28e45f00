// Writers who collide.
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { failureOf } from "../support/clients.js";
import { DIALECTS } from "../support/databases.js";
import { withServed } from "../support/served.js";
import { withSite } from "../support/site.js";
import { eventually } from "../support/wait.js";
import { files, SERVERS, sql, times } from "./project.js";

for (const dialect of DIALECTS) {
  test(`50 writers on two processes raise one counter with its version and lose no update, on ${dialect}`, () =>
    withServed({ dialect, sql, files }, async ({ db, start }) => {
      const servers = await times(2, () => start());
      await times(50, async (writer) => {
        const { call } = servers[writer % 2];
        let { row, version } = await call("store.get", ["counters", 1]);
        // The inserts are for SQLite, where each of them needs the one lock too.
        await call("store.insert", ["entries", { batch: "a" }]);
        for (let pause = 100; ; pause *= 1.5) {
          const refusal = await call("store.update", ["counters", 1, { n: row.n + 1 }, version]).then(
            () => undefined,
            (error) => error,
          );
          if (!refusal) return;
          assert.is(refusal.code, "conflict", refusal.message);
          await sleep(Math.random() * pause);
          ({ row, version } = await call("store.get", ["counters", 1]));
        }
      });
      assert.is(await db.value("SELECT n FROM counters WHERE id = 1"), 50);
      assert.is(await db.value("SELECT COUNT(*) FROM festi_audit_log"), 100);
      for (const { output } of servers) assert.not.match(output, /locked|error/);
    }));
}

for (const dialect of SERVERS) {
  test(`a deadlock is retried where no handler has run, and is a whole conflict where one has, on ${dialect}`, () => {
    let [arrived, runs] = [0, 0];
    const handlers = {
      async cross(ctx, { first }) {
        await ctx.db.transaction(async () => {
          runs++;
          await ctx.db.update("counters", { n: 100 }, { id: first });
          arrived++;
          await eventually(() => arrived === 2);
          // Careless code: the database has undone the transaction, and the next statement must not be kept.
          await ctx.db.update("counters", { n: 100 }, { id: 3 - first }).catch(() => {});
          await ctx.db.insert("entries", { batch: "crossed" });
        });
      },
    };
    const own = { ...files, "definitions/B.yaml": "methods: { cross: { rpc: true, params: { first: integer } } }" };
    return withSite({ dialect, sql, files: own, handlers: { B: handlers } }, async (site) => {
      const results = await Promise.allSettled([1, 2].map((first) => site.rpc()("cross", [first])));
      assert.equal(results.map(({ reason }) => reason?.code ?? "done").sort(), ["conflict", "done"]);
      assert.equal([runs, await site.db.value("SELECT COUNT(*) FROM entries")], [2, 1]);

      const retries = async () => Number(/retries_total (\d+)/.exec((await site.pages().get("/metrics")).body)[1]);
      let n = 0;
      const edit = (keys) => site.rpc()("store.action", ["counters", "edit", keys, { n: ++n }]);
      await eventually(
        async () => (await times(2, (first) => edit([first + 1, 2 - first]))) && (await retries()) > 0,
        60_000,
      );
      assert.is(await site.db.value("SELECT COUNT(DISTINCT n) FROM counters"), 1);
      assert.is(await site.db.value("SELECT COUNT(*) FROM festi_audit_log"), 2 * n);
    });
  });
}

test("SQLite's own rollback ends the transaction, even for a handler that swallows the error", () => {
  const handlers = {
    careless: (ctx) =>
      ctx.db.transaction(async () => {
        await ctx.db.execute("INSERT OR ROLLBACK INTO counters VALUES (1, 0)").catch(() => {});
        await ctx.db.insert("entries", { batch: "half" });
      }),
  };
  const own = { "definitions/A.yaml": "methods: { careless: { rpc: true } }" };
  return withSite({ sql, files: own, handlers: { A: handlers } }, async (site) => {
    await failureOf(site.rpc()("careless"));
    assert.is(await site.db.value("SELECT COUNT(*) FROM entries"), 0);
  });
});

test.run();
