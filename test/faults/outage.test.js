// A database that goes away and comes back.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { codeOf } from "../support/clients.js";
import { relayTo } from "../support/relay.js";
import { withServed } from "../support/served.js";
import { PASSWORD } from "../support/site.js";
import { Visitor } from "../support/visitor.js";
import { eventually } from "../support/wait.js";
import { files, SERVERS, sql, times } from "./project.js";

for (const dialect of SERVERS) {
  test(`while the database is away every face says unavailable, and no restart is needed after, on ${dialect}`, () =>
    withServed({ dialect, sql, files }, async ({ db, start }) => {
      const relay = await relayTo(db.url);
      try {
        const server = await start([], { env: { FESTI_DATABASE_URL: relay.url } });
        const visitor = new Visitor(server.url);
        await visitor.signIn("admin", PASSWORD);
        const statuses = () =>
          Promise.all(
            ["/healthz", "/readyz", "/festi/entries/A/"].map(async (path) => (await visitor.get(path)).status),
          );
        const insert = (batch) => server.call("store.insert", ["entries", { batch }]);
        await times(5, () => insert("before"));

        const underWay = times(10, () => insert("during").catch(({ code }) => assert.is(code, "unavailable")));
        relay.down();
        await underWay;
        assert.equal(await statuses(), [200, 503, 503]);
        assert.is(await codeOf(insert("away")), "unavailable");
        relay.up();
        await eventually(async () => (await statuses()).every((status) => status === 200));
        await times(15, () => insert("after"));

        // Nobody can know whether this one was kept, so it must not be sent again.
        relay.cutsAnswerTo = "COMMIT";
        assert.is(await codeOf(insert("in doubt")), "unavailable");
        assert.is(await db.value("SELECT COUNT(*) FROM entries WHERE batch IN ('away', 'in doubt')"), 1);
        assert.not.match(server.output, /nothing awaited|outside any request/);
      } finally {
        relay.close();
      }
    }));
}

test.run();
