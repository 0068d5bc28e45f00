// Read replicas and spare hosts. A second database stands for the replica, so that a test decides how far it lags.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Database } from "../engine/database/database.ts";
import { upgradeSystemTables } from "../engine/database/system-tables.ts";
import { parseAddress } from "../engine/database/url.ts";
import { codeOf, failureOf, rpcClient } from "./support/clients.js";
import { mustRun } from "./support/command.js";
import { createDatabase, DIALECTS } from "./support/databases.js";
import { relayTo } from "./support/relay.js";
import { withServed } from "./support/served.js";
import { problemsOf } from "./support/site.js";
import { eventually } from "./support/wait.js";

const sql = "CREATE TABLE notes (id COUNTER, body VARCHAR(20))";
const files = {
  "definitions/festi.yaml": "readReplicas: ${REPLICA:-sqlite:none}",
  "definitions/A.yaml": "stores: { notes: { actions: [list, insert] } }\nmethods: { raw: { rpc: true } }",
  "handlers/A.ts": `
    export async function raw(ctx) {
      await ctx.db.insert("notes", { body: "raw" });
      return (await ctx.store("notes").list()).total;
    }`,
};
const bodies = async (call) => (await call("store.list", ["notes"])).rows.map(({ body }) => body);

for (const dialect of DIALECTS.filter((name) => name !== "sqlite")) {
  test(`reads go to a replica, unless it lacks the reader's own write from any process, or is down, on ${dialect}`, () =>
    withServed({ dialect, sql, files }, async ({ db, dir, start }) => {
      const replica = await createDatabase(dialect, `${sql}; INSERT INTO notes (body) VALUES ('from the replica')`);
      const relay = await relayTo(replica.url);
      try {
        await upgradeSystemTables(replica.connection);
        const env = { REPLICA: relay.url, FESTI_DATABASE_URL: db.url };
        const [one, two] = await Promise.all([start([], { env }), start([], { env })]);
        await mustRun(["user", "add", "bob", "--role", "admin", "--dir", dir], { env });
        const bob = rpcClient(two.url, await mustRun(["token", "create", "bob", "--dir", dir], { env }));
        const catchUp = async () => {
          const [{ account_id: id, writes }] = await db.rows("SELECT * FROM festi_write_counters");
          await replica.run(
            `DELETE FROM festi_write_counters; INSERT INTO festi_write_counters VALUES (${id}, ${writes})`,
          );
        };
        assert.equal(await bodies(two.call), ["from the replica"]);

        await one.call("store.insert", ["notes", { body: "mine" }]);
        assert.equal([await bodies(two.call), await bodies(bob)], [["mine"], ["from the replica"]]);
        await catchUp();
        assert.equal(await bodies(two.call), ["from the replica"]);

        assert.is(await one.call("raw"), 2);
        assert.equal(await bodies(two.call), ["mine", "raw"]);
        assert.is(await replica.value("SELECT COUNT(*) FROM notes"), 1);

        relay.down();
        assert.equal(await bodies(bob), ["mine", "raw"]);
        // It comes back, and goes again while a connection is being set up.
        relay.cutsAnswerTo = "statement_time";
        relay.up();
        await eventually(async () => (await bodies(bob))[0] === "from the replica", 60_000);
        assert.equal([relay.cutsAnswerTo, /error/.test(two.output)], [undefined, false]);
      } finally {
        relay.close();
        await replica.drop();
      }
    }));

  test(`a URL with several hosts moves on to the next when one goes, on ${dialect}`, () =>
    withServed({ dialect, sql, files: { ...files, "definitions/festi.yaml": "" } }, async ({ db, start }) => {
      const [first, second] = [await relayTo(db.url), await relayTo(db.url)];
      try {
        const url = first.url.replace(first.host, `${first.host},${second.host}`);
        const { call } = await start([], { env: { FESTI_DATABASE_URL: url } });
        await call("store.insert", ["notes", { body: "a" }]);
        assert.equal([first.connections() > 0, second.connections()], [true, 0]);
        first.down();
        assert.equal(await eventually(() => bodies(call).catch(() => false)), ["a"]);
        second.down();
        assert.is(await codeOf(bodies(call)), "unavailable");
        first.up();
        assert.equal(await eventually(() => bodies(call).catch(() => false)), ["a"]);
      } finally {
        for (const relay of [first, second]) relay.close();
      }
    }));
}

if (DIALECTS.includes("postgres")) {
  test("of several hosts, one that takes no writes is passed over", async () => {
    const db = await createDatabase("postgres");
    const { host, pathname } = new URL(db.url);
    await db.run(`ALTER DATABASE ${pathname.slice(1)} SET default_transaction_read_only = on`);
    const opening = Database.open(parseAddress(db.url.replace(host, `${host},${host}`), "."));
    assert.match((await failureOf(opening).finally(db.drop)).message, "takes no writes");
  });
}

test("replicas of SQLite, or of another kind of database, are refused at their line", async () => {
  const settings = (database) => ({
    "definitions/festi.yaml": `database: ${database}\nreadReplicas: ["postgres://u:secret@127.0.0.1:1/a"]`,
  });
  const [file] = await problemsOf(settings("sqlite:a.sqlite"), { database: undefined });
  const [other] = await problemsOf(settings("mysql://127.0.0.1:1/a"), { database: undefined });
  assert.match(file, "festi.yaml:2:16  only MySQL, MariaDB and PostgreSQL have read replicas");
  assert.match(other, "festi.yaml:2:16  a replica's URL must be for mysql too");
});

test.run();
