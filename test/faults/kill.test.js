// A process that is killed in the middle of its work.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { festi } from "../support/command.js";
import { DIALECTS } from "../support/databases.js";
import { writeFiles } from "../support/files.js";
import { withServed } from "../support/served.js";
import { eventually } from "../support/wait.js";
import { files, sql, times } from "./project.js";

for (const dialect of DIALECTS) {
  test(`kill -9 during writes leaves whole transactions, each with its audit entries, on ${dialect}`, () =>
    withServed({ dialect, sql, files }, async ({ db, start }) => {
      const acknowledged = [];
      for (const round of [1, 2]) {
        const server = await start();
        const writers = times(4, async (writer) => {
          for (let sent = 0; ; sent++) {
            const batch = `${round} ${writer} ${sent}`;
            await server.call("store.action", ["entries", "batchInsert", null, { rows: Array(10).fill({ batch }) }]);
            acknowledged.push(batch);
          }
        }).catch((error) => error);
        await eventually(() => acknowledged.length >= 6 * round, 60_000);
        await server.stop("SIGKILL");
        assert.instance(await writers, TypeError);
      }
      const kept = await db.rows("SELECT batch, COUNT(*) AS n FROM entries GROUP BY batch");
      assert.equal([...new Set(kept.map(({ n }) => n))], [10]);
      assert.equal(
        acknowledged.filter((batch) => !kept.some((row) => row.batch === batch)),
        [],
      );
      // In one statement, since a commit that was under way may still arrive.
      const [{ rows, logged }] = await db.rows(
        'SELECT (SELECT COUNT(*) FROM entries) AS "rows", (SELECT COUNT(*) FROM festi_audit_log) AS logged',
      );
      assert.is(logged, rows);
    }));

  test(`kill -9 during an import leaves nothing of it, on ${dialect}`, () => {
    const own = {
      "definitions/A.yaml":
        "stores: { entries: { actions: [insert], listeners: [{ event: store.insert, handler: A.die }] } }",
      "handlers/A.ts":
        'export const die = (_ctx, { values }) => values.batch === "150" && process.kill(process.pid, "SIGKILL");',
      "rows.csv": ["batch", ...Array(200).keys()].join("\n"),
    };
    return withServed({ dialect, sql, files: own }, async ({ db, dir }) => {
      const env = { FESTI_DATABASE_URL: db.url };
      const run = () => festi(["import", "entries", join(dir, "rows.csv"), "--dir", dir], { env });
      const counts = () =>
        Promise.all(["entries", "festi_audit_log"].map((table) => db.value(`SELECT COUNT(*) FROM ${table}`)));
      await run();
      assert.equal(await counts(), [0, 0]);
      writeFiles(dir, { "handlers/A.ts": "export function die() {}" });
      await run();
      assert.equal(await counts(), [200, 200]);
    });
  });
}

test.run();
