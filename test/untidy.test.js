// No name, key or column type stops a table from opening, and opening and saving a row changes nothing.
import * as assert from "uvu/assert";
import { mustRun } from "./support/command.js";
import { storeUrl } from "./support/faces.js";
import { onEveryDatabase } from "./support/site.js";
import { exportFrom, importInto } from "./support/transfer.js";

const NAMES = [
  "order",
  "a b",
  "x/y",
  "..",
  "~t",
  "Ünï ☃",
  'q"uo`te',
  "${HOME}",
  "a?b#c%d",
  "__proto__",
  "007",
  "true",
  "<b>",
  "$1:x",
  "t.u",
];
const COLUMNS = [
  "or",
  "and",
  "_labels",
  "-x",
  "__proto__",
  "constructor",
  "_csrf",
  "a.b",
  "a[b]",
  "1",
  "a?",
  "$1",
  ":id",
  "${X}",
  'q"`',
  "key",
  "é",
];
const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

const COMMON = `
  ${NAMES.map((name) => `CREATE TABLE ${quoted(name)} (id COUNTER, v VARCHAR(9)); INSERT INTO ${quoted(name)} (v) VALUES ('x');`).join("\n")}
  CREATE TABLE columns (id COUNTER, ${COLUMNS.map((name) => `${quoted(name)} VARCHAR(9) DEFAULT 'x'`)});
  INSERT INTO columns (id) VALUES (1);
  CREATE TABLE only_key (id COUNTER); INSERT INTO only_key VALUES (1);
  CREATE TABLE days (day DATE, at DATETIME, amount DECIMAL(6,2), flag BOOLEAN, v VARCHAR(9), PRIMARY KEY (day, at, amount, flag));
  INSERT INTO days VALUES ('2020-02-29', '2020-02-29 00:00:00', 1.50, TRUE, 'x');
  CREATE TABLE computed (id COUNTER, a INTEGER, twice INTEGER GENERATED ALWAYS AS (a * 2) STORED, v VARCHAR(9));
  INSERT INTO computed (a, v) VALUES (2, 'x');
  CREATE TABLE categories (id COUNTER, title VARCHAR(9)); INSERT INTO categories (title) VALUES ('Tools');
  CREATE TABLE loose (id COUNTER, category_id INTEGER, v VARCHAR(9)); INSERT INTO loose (category_id, v) VALUES (1, 'x'), (77, 'x');
  CREATE TABLE texts (id COUNTER, line VARCHAR(40), blank VARCHAR(9) NOT NULL, nothing_here VARCHAR(9), flag BOOLEAN, day DATE, v VARCHAR(9));
  INSERT INTO texts (line, blank, v) VALUES ('\n a\r\nb\rc </textarea> &amp; ', '', 'x');
  CREATE TABLE keyless (a INTEGER, b BLOB); INSERT INTO keyless VALUES (1, NULL);
  CREATE VIEW a_view AS SELECT a, a + 1 AS b FROM computed;`;

const OWN = {
  sqlite: `
    CREATE TABLE types (id COUNTER, untyped, n INTEGER, d DATE, t DATETIME, b BOOLEAN, p DECIMAL(5,2), f REAL, j JSON, bytes BLOB, odd "MY TYPE", v TEXT);
    INSERT INTO types VALUES (1, 1.5, 'abc', '31/12/99', 1700000000, 'maybe', 1.23456, 1e999, '{oops', x'00ff', x'01', 'x'),
      (2, 'a', 9223372036854775807, '2021-02-30', '2021-09-01T10:00:00.123456Z', 2, 'n/a', 0.1, '[1, 2]', 'text', NULL, 'x');
    CREATE TABLE no_type (k PRIMARY KEY, v TEXT); INSERT INTO no_type VALUES (7, 'x'), ('a', 'x');
    CREATE TABLE raw_key (k BLOB PRIMARY KEY, v TEXT) WITHOUT ROWID; INSERT INTO raw_key VALUES (x'00ff', 'x');
    CREATE TABLE to_raw (id COUNTER, k BLOB REFERENCES RAW_KEY, lost INTEGER REFERENCES gone (id), v TEXT);
    CREATE TABLE gone (id COUNTER); INSERT INTO to_raw VALUES (1, x'00ff', NULL, 'x');
    CREATE TABLE temp_one (a); CREATE VIEW broken AS SELECT a FROM temp_one; DROP TABLE temp_one;
    CREATE VIRTUAL TABLE words USING fts5(body); INSERT INTO words VALUES ('x');`,
  mysql: `
    SET sql_mode = '';
    CREATE TABLE types (id COUNTER, e ENUM('a', 'b''c'), s SET('a', 'b'), y YEAR, bits BIT(5), one BIT(1), big BIGINT UNSIGNED, f FLOAT,
      zero DATETIME, t TIME(3), stamp TIMESTAMP(6) NULL, micro DATETIME(6), j JSON, g POINT, bytes LONGBLOB, wide DECIMAL(20,5),
      latin VARCHAR(9) CHARACTER SET latin1, tiny TINYINT(1), v TEXT);
    INSERT INTO types VALUES (1, 'b''c', 'a,b', 2020, 21, 1, 18446744073709551615, 0.1, '0000-00-00', '-100:00:00.5', '2021-09-01 10:00:00.123456',
      '2021-09-01 10:00:00.000001', '{"a": 1}', POINT(1, 2), x'00ff', 123456789123456.12345, 'é', 5, 'x');
    CREATE TABLE raw_key (k BINARY(2) PRIMARY KEY, v TEXT) ENGINE = MyISAM; INSERT INTO raw_key VALUES (x'00ff', 'x');
    CREATE TABLE temp_one (a INT); CREATE VIEW broken AS SELECT a FROM temp_one; DROP TABLE temp_one;`,
  postgres: `
    CREATE TYPE mood AS ENUM ('ok', 'so so'); CREATE DOMAIN code AS VARCHAR(3);
    CREATE TABLE types (id INTEGER GENERATED ALWAYS AS IDENTITY PRIMARY KEY, m mood, c code, u UUID, j JSON, jb JSONB, list INTEGER[], span INTERVAL,
      ip INET, cash MONEY, g POINT, x XML, r INT4RANGE, ts TSVECTOR, stamp TIMESTAMPTZ, micro TIMESTAMP, tz TIMETZ, never DATE, nan NUMERIC,
      wide DECIMAL(20,5), bits BIT(3), pad CHAR(4), bytes BYTEA, v TEXT);
    INSERT INTO types VALUES (DEFAULT, 'so so', 'abc', gen_random_uuid(), '{"a":  1}', '[1]', '{1,2}', '1 day', '10.0.0.1', 1.5, '(1,2)', '<a/>', '[1,3)', 'a b',
      '2021-09-01 10:00:00.123456+02', '2021-09-01 10:00:00.000001', '10:00+02', 'infinity', 'NaN', 123456789123456.12345, '101', 'a', '\\x00ff', 'x');
    CREATE TABLE raw_key (k BYTEA PRIMARY KEY, v TEXT); INSERT INTO raw_key VALUES ('\\x00ff', 'x');
    CREATE SCHEMA other; CREATE TABLE other.things (k UUID PRIMARY KEY DEFAULT gen_random_uuid(), v TEXT); INSERT INTO other.things (v) VALUES ('x');
    CREATE TABLE parts (id INTEGER PRIMARY KEY, v TEXT) PARTITION BY RANGE (id); CREATE TABLE parts_low PARTITION OF parts DEFAULT; INSERT INTO parts VALUES (1, 'x');
    CREATE TABLE no_columns (); CREATE MATERIALIZED VIEW kept AS SELECT 1 AS a;`,
};

const sql = Object.fromEntries(Object.entries(OWN).map(([dialect, own]) => [dialect, COMMON + own]));
const prepare = (dir, db) => mustRun(["init", dir, "--database", db.url]);

async function storesOf(site) {
  const { stores } = await site.rpc()("store.describe");
  return stores.filter(({ name }) => name.startsWith("App."));
}

onEveryDatabase("an untidy schema", { sql, prepare }, (test) => {
  test("has a store for each table, named exactly as the table is, with a field for each column", async (site) => {
    const stores = await storesOf(site);
    for (const name of [...NAMES, "types", "keyless", "a_view"])
      assert.ok(
        stores.some((store) => store.name === `App.${name}`),
        name,
      );
    assert.is(stores.find(({ name }) => name === "App.columns").fields.length, COLUMNS.length + 1);
    for (const name of ["keyless", "a_view"])
      assert.equal(stores.find((store) => store.name === `App.${name}`).actions, ["list", "csv", "xlsx", "json"]);
  });

  test("lists, searches, sorts, groups and filters by every field", async (site) => {
    const call = site.rpc();
    for (const { name: store } of await storesOf(site)) {
      const { rows, total } = await call("store.list", { store });
      await call("store.list", { store, search: "é☃ 1" });
      for (const { name, type } of (await call("store.describe", { store })).fields.filter(
        (field) => field.type !== "binary",
      )) {
        const paged = [];
        for (let after; after !== null; ) {
          const page = await call("store.list", { store, sort: `-${name}`, limit: 1, after });
          paged.push(...page.rows);
          after = page.next;
        }
        assert.equal(
          new Set(paged.map((row) => JSON.stringify(row))),
          new Set(rows.map((row) => JSON.stringify(row))),
          `${store} ${name} ${type}`,
        );
        const groups = await call("store.aggregate", { store, groupBy: name, measures: { count_of: { count: "*" } } });
        assert.is(
          groups.rows.reduce((sum, group) => sum + group.count_of, 0),
          total,
        );
        await call("store.list", { store, filter: { [name]: { contains: "1", isNull: false } } });
        await call("store.options", { store, field: name, search: "1" });
      }
    }
  });

  test("exports every store, and importing that changes nothing", async (site) => {
    const changed = [];
    for (const { name, actions } of await storesOf(site)) {
      for (const format of ["csv", "xlsx", "json"]) {
        const { bytes } = await exportFrom(site, name, { format });
        const counts = actions.includes("csvImport") && (await importInto(site, name, bytes, { mode: "check" })).counts;
        if (counts && !counts.startsWith("0/0/")) changed.push(`${name} ${format} ${counts}`);
      }
    }
    assert.equal(changed, []);
  });

  test("opens every page, and a form that changes one field leaves the others as they were", async (site) => {
    const visitor = await site.signedIn();
    const links = (await visitor.get("/")).attributes(".menu a[href$='/App/']", "href");
    const stores = await storesOf(site);
    assert.is(links.length, stores.length);
    for (const link of links) {
      const list = await visitor.get(link);
      assert.is(list.status, 200, link);
      for (const path of list.attributes(".row-actions a, .page-head a", "href")) {
        const page = await visitor.get(path);
        assert.is(page.status, 200, `${path} ${site.logged}`);
        if (!path.includes("action=edit")) continue;
        const saved = await page.submit(page.entries().some(([name]) => name === "v") ? { v: "changed" } : {});
        assert.is(saved.text(".toasts"), "Saved", `${path}: ${saved.text()}`);
      }
    }
    const changed = await site.db.rows("SELECT changes FROM festi_audit_log");
    assert.ok(changed.length > NAMES.length + 5);
    assert.equal([...new Set(changed.map(({ changes }) => changes))], ['{"v":{"old":"x","new":"changed"}}']);
    assert.equal(site.logged, []);
  });

  test("takes back a row that was read, and writes to every oddly named column", async (site) => {
    const call = site.rpc();
    for (const values of (await call("store.list", { store: "types" })).rows) {
      assert.equal((await call("store.update", { store: "types", key: values.id, values })).row, values);
    }
    const form = await site.pages().get(storeUrl("App.columns", { action: "edit" }, 1));
    const names = form.attributes(".form-fields [name]", "name");
    await form.submit(Object.fromEntries(names.map((name, index) => [name, `n${index}`])));
    const expected = COLUMNS.map((name, index) => `${quoted(name)} = 'n${index}'`).join(" AND ");
    assert.is(await site.db.value(`SELECT id FROM columns WHERE ${expected}`), 1);
  });

  test("labels a reference that has no constraint, computes a generated column and inserts a bare key", async (site) => {
    const call = site.rpc();
    assert.equal(
      (await call("store.list", { store: "loose" })).rows.map((row) => row._labels.category_id),
      ["Tools", null],
    );
    assert.is((await call("store.insert", { store: "computed", values: { a: 4 } })).row.twice, 8);
    await site.db.run("DELETE FROM only_key");
    assert.type((await call("store.insert", { store: "only_key", values: {} })).key, "number");
  });
});
