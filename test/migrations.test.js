// Migrations, and Festi's own tables.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { createLog } from "../engine/core/log.ts";
import { createApp } from "../engine/index.ts";
import { failureOf } from "./support/clients.js";
import { mustRun } from "./support/command.js";
import { createDatabase, DIALECTS } from "./support/databases.js";
import { temporaryFolder, writeFiles } from "./support/files.js";

const FIRST = {
  "definitions/A/plugin.yaml": "dependencies: B",
  "definitions/B/migrations/1-teams.yaml": `
    - createTable:
        name: teams
        columns:
          id: { type: id }
          name: { type: string, length: 9, required: true, unique: true }
          parent: { type: integer, references: teams, onDelete: setNull }
    - insert: { table: teams, rows: [{ id: 7, name: "it's" }] }`,
  "definitions/A/migrations/2-things.yaml": `
    - createTable:
        name: stuff
        primaryKey: [team, n]
        columns:
          team: { type: integer, references: teams, onDelete: cascade }
          n: { type: bigint }
          price: { type: decimal, precision: 6, scale: 3, default: 1.5 }
          ratio: { type: float }
          flag: { type: boolean, default: true }
          note: { type: text }
          day: { type: date }
          at: { type: datetime }
          clock: { type: time }
          bytes: { type: binary }
    - renameTable: { from: stuff, to: things }
    - addColumns: { table: things, columns: { tag: { type: string, default: "a'b" }, other: { type: integer, references: teams } } }
    - renameColumn: { table: things, from: tag, to: label }
    - createIndex: { name: one_day, table: things, columns: [day], unique: true }
    - createIndex: { name: spare, table: things, columns: ratio }
    - dropIndex: { name: spare, table: things }`,
  "definitions/A/migrations/10-seed.sql":
    "-- DROP nothing; here\nINSERT INTO things (team, n, note) VALUES (7, 1, 'a;b');\nINSERT INTO things (team, n) VALUES (7, 2);",
  ...Object.fromEntries(
    ["sqlite", "mysql", "postgres"].map((name) => [
      `definitions/A/migrations/11-own.${name}.sql`,
      `UPDATE things SET note = '${name}' WHERE n = 2`,
    ]),
  ),
};

for (const dialect of DIALECTS) {
  const test = suite(`migrations on ${dialect}`);
  const using = (files, work) => async () => {
    const db = await createDatabase(dialect);
    const dir = writeFiles(temporaryFolder(), files);
    const start = async () => (await createApp({ dir, database: db.url, log: createLog(() => {}) })).close();
    const run = (...args) => mustRun([...args, "--dir", dir], { env: { FESTI_DATABASE_URL: db.url } });
    await work({ db, dir, start, run }).finally(db.drop);
  };

  test(
    "apply once, in the order of dependencies and numbers, when replicas start together",
    using(FIRST, async ({ db, start, run }) => {
      assert.match(await run("migrate", "--status"), /B\/1-teams +pending\nA\/2-things +pending\nA\/10-seed/);
      await Promise.all([start(), start(), run("migrate")]);
      assert.equal(await db.rows("SELECT note, label FROM things ORDER BY n"), [
        { note: "a;b", label: "a'b" },
        { note: dialect, label: "a'b" },
      ]);
      assert.match(await run("migrate", "--status"), /A\/11-own +applied 20/);

      const things = (await db.connection.readCatalog()).get("things");
      const kinds = "integer integer decimal float boolean text date datetime time binary text integer";
      assert.equal(
        [things.primaryKey, things.columns.map(({ kind }) => kind).join(" "), things.foreignKeys.length],
        [["team", "n"], kinds, 2],
      );
      assert.equal(
        [things.columns[2].precision, things.columns[2].scale, Number(things.columns[2].defaultValue)],
        [6, 3, 1.5],
      );
      for (const broken of [
        "UPDATE things SET day = '2020-01-01'",
        "INSERT INTO teams (name) VALUES ('it''s')",
        "INSERT INTO teams (name) VALUES (NULL)",
      ])
        await failureOf(db.run(broken));
      await db.run("INSERT INTO teams (name, parent) VALUES ('next', 7); DELETE FROM teams WHERE id = 7");
      assert.equal(
        [
          await db.rows("SELECT id > 7 AND parent IS NULL AS ok FROM teams"),
          await db.value("SELECT COUNT(*) FROM things"),
        ],
        [[{ ok: dialect === "postgres" || 1 }], 0],
      );
    }),
  );

  test(
    "one that was edited is refused, and one that loses data waits to be asked for",
    using(FIRST, async ({ db, dir, start, run }) => {
      const [seed, teams] = ["definitions/A/migrations/10-seed.sql", "definitions/B/migrations/1-teams.yaml"];
      await start();
      writeFiles(dir, { [seed]: FIRST[seed].replaceAll("\n", "\r\n"), [teams]: `${FIRST[teams]} # a comment` });
      await start();
      writeFiles(dir, { [seed]: "SELECT 1" });
      assert.match(
        (await failureOf(start())).message,
        "10-seed.sql:1:1  this migration has changed since it was applied",
      );
      writeFiles(dir, { [seed]: FIRST[seed] });

      const losses = {
        ...(db.dialect !== "mysql" && {
          "10b.sql": "WITH old AS (SELECT 1 AS n)\nDELETE FROM things WHERE n IN (SELECT n FROM old)",
        }),
        ...(db.dialect !== "postgres" && { "11.sql": "REPLACE INTO things (team, n) VALUES (7, 3)" }),
        "12.yaml": "- dropColumn: { table: things, name: note }",
        "13.sql": "DELETE FROM things",
        "14.yaml": "- dropTable: things",
      };
      for (const [name, text] of Object.entries(losses)) {
        writeFiles(dir, { [`definitions/A/migrations/${name}`]: text });
        assert.match((await failureOf(start())).message, "can lose data");
        assert.is(await run("migrate"), `applied A/${name.split(".")[0]}`);
      }
      assert.not.ok((await db.connection.readCatalog()).has("things"));
    }),
  );

  test(
    "one that fails names its step and is not recorded",
    using(
      {
        "definitions/A/migrations/1.yaml":
          "- createTable: { name: a, columns: { n: { type: integer } } }\n- insert: { table: a, rows: [{ n: x }] }",
      },
      async ({ db, start }) => {
        assert.match((await failureOf(start())).message, "1.yaml:2:3  the migration failed: n: Must be a whole number");
        assert.is(await db.value("SELECT COUNT(*) FROM festi_applied_migrations"), 0);
        assert.is((await db.connection.readCatalog()).has("a"), dialect === "mysql");
      },
    ),
  );

  const STORES = `
    stores:
      books:
        fields:
          - { name: title, required: true, maxChars: 80 }
          - { name: author, foreignStore: writers }
          - { name: price, type: price }
          - { name: state, options: [new, old], default: new }
          - { name: read, type: checkbox }
          - { name: bought, type: datetime }
        actions: [list, insert]
      writers:
        primaryKey: code
        fields: [{ name: code, type: text }, { name: name }]
        actions: [list, insert]`;
  test(
    "a new app needs no SQL: its stores' migration is written for it, and later only what is new",
    using({ "definitions/A.yaml": STORES }, async ({ dir, run }) => {
      assert.is(await run("migrate", "--generate"), "definitions/A/migrations/001-writers-books.yaml");
      await run("call", "store.insert", '["writers", { "code": "ab", "name": "A. B." }]');
      const { row } = JSON.parse(
        await run("call", "store.insert", '["books", { "title": "T", "author": "ab", "price": 2 }]'),
      );
      assert.equal(row, {
        id: 1,
        title: "T",
        author: "ab",
        price: "2.00",
        state: "new",
        read: false,
        bought: null,
        _labels: { author: "A. B.", state: "new" },
      });
      writeFiles(dir, {
        "definitions/A.yaml": STORES.replace(
          "name: title, required: true, maxChars: 80",
          "name: pages, type: number, required: true",
        ),
      });
      const written = readFileSync(join(dir, await run("migrate", "--generate")), "utf8");
      assert.is(written, "- addColumns:\n    table: books\n    columns:\n      pages: { type: integer }\n");
    }),
  );

  test(
    "a database that a newer Festi has upgraded is refused untouched",
    using({ "definitions/festi.yaml": "" }, async ({ db, start }) => {
      await start();
      await db.run("UPDATE festi_meta SET value = '9999' WHERE name = 'version'");
      assert.match((await failureOf(start())).message, "a newer Festi");
      assert.is(await db.value("SELECT value FROM festi_meta"), "9999");
    }),
  );
  test.run();
}
