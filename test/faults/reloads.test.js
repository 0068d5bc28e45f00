// Many reloads while requests keep coming: none fails, and neither connections nor memory pile up.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DIALECTS } from "../support/databases.js";
import { relayTo } from "../support/relay.js";
import { withServed } from "../support/served.js";

const RELOADS = 200;
const dialect = DIALECTS.at(-1);
/** The ballast is a megabyte that each load makes anew, so that a load which is kept shows. */
const handlersAt = (round) => `
  import { getHeapStatistics } from "node:v8";
  const ballast = new Array(2 ** 17).fill(${round}.5);
  export const round = () => Math.floor(ballast[0]);
  export const heap = () => (gc(), gc(), getHeapStatistics().used_heap_size / 2 ** 20);`;
const project = {
  dialect,
  sql: "CREATE TABLE notes (id COUNTER, body TEXT)",
  files: {
    "definitions/A.yaml":
      "stores: { notes: { actions: [list, insert] } }\nmethods: { round: &m { rpc: true }, heap: *m }",
    "handlers/A.ts": handlersAt(0),
  },
};

test(`${RELOADS} reloads under load fail no request, and leak neither connections nor memory, on ${dialect}`, () =>
  withServed(project, async ({ db, dir, start }) => {
    const relay = db.file ? undefined : await relayTo(db.url);
    const server = await start([], { node: ["--expose-gc"], env: { FESTI_DATABASE_URL: relay?.url ?? db.url } });
    let [isLoading, written, mostConnections, warm] = [true, 0, 0, 0];
    const load = async () => {
      for (; isLoading; written++) {
        await server.call("store.insert", ["notes", { body: "a" }]);
        await server.call("store.list", { store: "notes", limit: 1 });
        mostConnections = Math.max(mostConnections, relay?.connections() ?? 0);
      }
    };
    async function reload() {
      for (let round = 1; round <= RELOADS; round++) {
        const edit = round % 10 === 0;
        if (edit) writeFileSync(join(dir, "handlers/A.ts"), handlersAt(round));
        assert.ok((await server.call("syncRpcMethods")).reloaded);
        assert.is(await server.call("round"), round - (round % 10));
        if (round === RELOADS / 4) warm = await server.call("heap");
      }
    }
    try {
      await Promise.all([load(), load(), reload().finally(() => (isLoading = false))]);
      const growth = (await server.call("heap")) - warm;
      assert.ok(growth < 25, `the heap grew by ${growth} MB`);
      assert.ok(mostConnections <= 10, `${mostConnections} connections`);
      assert.is(await db.value("SELECT COUNT(*) FROM notes"), written);
    } finally {
      relay?.close();
    }
  }));

test.run();
