// No value is damaged on its way through a form, the API or a server in another time zone.
import * as assert from "uvu/assert";
import { bearer, rpcClient } from "../support/clients.js";
import { serve } from "../support/command.js";
import { storeUrl } from "../support/faces.js";
import { onEveryDatabase } from "../support/site.js";
import { queriesOn, storeOf, storeOn } from "../support/stores.js";
import { Visitor } from "../support/visitor.js";

const INSTANT = { sqlite: "TEXT", mysql: "TIMESTAMP(6) NULL", postgres: "TIMESTAMPTZ" };
const tables = (dialect) => `
  CREATE TABLE digits (n INTEGER); INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
  CREATE TABLE clients (id INTEGER PRIMARY KEY, name VARCHAR(20));
  INSERT INTO clients SELECT id, CONCAT('Client ', id) FROM (SELECT 1 + a.n + 10 * b.n + 100 * c.n + 1000 * d.n + 10000 * e.n AS id
    FROM digits a, digits b, digits c, digits d, digits e) AS ids;
  CREATE TABLE things (id INTEGER PRIMARY KEY, note VARCHAR(20), line VARCHAR(40), prose TEXT, rich TEXT, doc TEXT, big BIGINT,
    wide DECIMAL(20,5), ratio DOUBLE, flag BOOLEAN, tick INTEGER, born DATE, micro DATETIME(6), stamp ${INSTANT[dialect]}, clock TIME,
    state VARCHAR(9), client INTEGER, paper VARCHAR(40), raw BLOB);
  CREATE TABLE links (thing INTEGER, client INTEGER);`;
const sql = Object.fromEntries(Object.keys(INSTANT).map((dialect) => [dialect, tables(dialect)]));

const files = {
  "definitions/A.yaml": `
    stores:
      clients: { fields: [{ name: name }, { name: size, expression: LENGTH(name), filter: select }] }
      things:
        actions: [list, info, edit]
        fields:
          - { name: note }
          - { name: line, isnull: true, mask: "999" }
          - { name: prose, type: textarea }
          - { name: rich, type: wysiwyg }
          - { name: doc, type: json }
          - { name: big }
          - { name: wide, type: price }
          - { name: ratio, format: number, decimals: 1 }
          - { name: flag }
          - { name: tick, type: checkbox, isnull: true }
          - { name: born }
          - { name: micro }
          - { name: stamp, type: datetime }
          - { name: clock }
          - { name: state, options: { a: A } }
          - { name: client, foreignStore: clients, filter: select }
          - { name: paper, type: file }
          - { name: raw }
          - { name: friends, linkTable: links, linkField: thing, linkForeignField: client, foreignStore: clients }`,
};

const TEXTS = ["", " ", " a ", "a\nb", "a\r\nb\r", "\n", "\t", "<b>&amp;\"''", "007", "1e5", "null", "Тест 😀", "\\"];
const quoted = (...texts) => texts.map((text) => `'${text}'`);
/** As SQL, and much of it such as today's rules would refuse. */
const POOLS = {
  line: quoted(...TEXTS),
  prose: quoted(...TEXTS),
  rich: quoted(...TEXTS, "<p style=x>a<script>b</script>", "<P>A"),
  doc: quoted("", "{ }", '{"b": 1.0,  "1": [1e2]}', "12345678901234567890", '"text"', "null", "{broken"),
  big: ["0", "-1", "9007199254740993", "-9223372036854775807"],
  wide: ["0", "1.5", "-0.00001", "1234567890.12345"],
  ratio: ["0.1", "1e-7", "1e21", "0.30000000000000004"],
  flag: ["TRUE", "FALSE"],
  tick: ["0", "1", "2"],
  born: quoted("2021-09-01", "1000-01-01", "9999-12-31"),
  micro: quoted("2021-03-14 02:30:00", "2021-09-01 10:00:00.000001", "2021-09-01 23:59:59.5"),
  stamp: quoted("2021-11-07 01:30:00", "2021-09-01 10:00:00.123456"),
  clock: quoted("00:00:00", "23:59:59"),
  state: quoted("a", "A", "gone", ""),
  client: ["1", "99999", "0"],
  paper: quoted("", "lost.txt", "../up"),
  raw: quoted("", "abc"),
};

function randomFrom(seed) {
  let state = seed;
  return (list) => {
    state = (state * 48271) % 2147483647;
    return list[state % list.length];
  };
}

async function saveForm(visitor, key, changes) {
  const page = await (await visitor.get(storeUrl("A.things", { action: "edit" }, key))).submit(changes);
  assert.is(page.status, 200, page.text());
}

onEveryDatabase("values", { sql, files }, (test, dialect) => {
  const stored = async ({ db }, id) => [
    ...(await db.rows(`SELECT * FROM things WHERE id = ${id}`)),
    await db.rows(`SELECT client FROM links WHERE thing = ${id} ORDER BY 1`),
  ];

  test("any row that is saved untouched, or with one other change, keeps every value (cases 2 and 6)", async (site) => {
    const [pick, visitor, things] = [randomFrom(20261), await site.signedIn(), storeOf(site, "things")];
    for (let id = 100; id < 130; id++) {
      const values = Object.values(POOLS).map((pool) => (id === 100 ? "NULL" : pick([...pool, "NULL"])));
      await site.db.run(`INSERT INTO things (id, ${Object.keys(POOLS)}) VALUES (${id}, ${values});
        INSERT INTO links VALUES (${id}, ${pick([0, 5, 77777])}), (${id}, ${pick([5, 6])})`);
      const before = await stored(site, id);
      const { row, version } = await things("get", { key: id });
      await saveForm(visitor, id, {});
      await things.set(id, row, version);
      assert.equal([await stored(site, id), await things.history(id)], [before, []], values.join());
      await saveForm(visitor, id, { note: "changed" });
      assert.equal(await stored(site, id), [{ ...before[0], note: "changed" }, before[1]], values.join());
    }
  });

  test("a date is the same in the list, the form, the API and the database, in any time zone (case 1)", async (site) => {
    await site.db.run("INSERT INTO things (id, born, micro) VALUES (1, '2021-09-01', '2021-03-14 02:30:00')");
    for (const TZ of ["America/Los_Angeles", "Pacific/Auckland"]) {
      const server = await serve(site.dir, [], { env: { TZ, FESTI_DATABASE_URL: site.db.url } });
      try {
        const visitor = new Visitor(server.url, bearer(site.tokens.admin));
        const things = storeOn(rpcClient(server.url, site.tokens.admin), "things");
        for (const born of ["2021-09-02", "2021-09-01"]) await saveForm(visitor, 1, { born });
        const form = await visitor.get(storeUrl("A.things", { action: "edit" }, 1));
        const { born, micro } = await things.row(1);
        assert.equal(
          [
            born,
            form.attributes("[name=born]", "value")[0],
            await site.db.value("SELECT born FROM things WHERE id = 1"),
          ],
          Array(3).fill("2021-09-01"),
        );
        assert.match(micro, "2021-03-14 02:30:00");
        assert.match((await visitor.get(storeUrl("A.things", { "filter.id": 1 }))).text("tbody"), "2021-09-01");
      } finally {
        await server.stop();
      }
    }
  });

  test("a long decimal comes back with its digits, or is refused where it would be rounded (case 4)", async (site) => {
    await site.db.run("INSERT INTO things (id) VALUES (2)");
    const wide = "123456789123456.12345";
    const answer = await storeOf(site, "things")
      .set(2, { wide })
      .then(
        ({ row }) => row.wide,
        ({ fields }) => fields.wide,
      );
    assert.is(answer, dialect === "sqlite" ? "Has more digits than this database keeps in a number (15)" : wide);
  });

  test("a form and a filter stay small beside 100,000 rows to choose from, and keep the choice (case 14)", async (site) => {
    await site.db.run("INSERT INTO things (id, client) VALUES (3, 98765)");
    const visitor = await site.signedIn();
    const pages = [];
    const queries = await queriesOn("clients", async () => {
      pages.push(await visitor.get(storeUrl("A.things", { action: "edit" }, 3)));
      pages.push(await visitor.get(storeUrl("A.things", { "filter.client": 98765 })));
    });
    assert.ok(queries.length > 0 && queries.every(({ rows }) => rows <= 1001));
    for (const page of pages) assert.ok(page.body.length < 200_000 && page.body.includes("Client 98765"));
    await saveForm(visitor, 3, { note: "kept" });
    assert.is(await site.db.value("SELECT client FROM things WHERE id = 3"), 98765);
  });

  test("the first page of a large table does not count all of it (case 15)", async (site) => {
    const queries = await queriesOn("clients", async () =>
      assert.match((await site.pages().get(storeUrl("A.clients"))).text("tbody"), "Client 1"),
    );
    assert.equal(
      queries.filter(
        ({ text }) => !/LIMIT \d{1,5}\b/.test(text) || (/DISTINCT|GROUP BY/.test(text) && !/LIMIT \d+\s*\)/.test(text)),
      ),
      [],
    );
    const sizes = (scanLimit) => storeOf(site, "clients")("options", { field: "size", scanLimit });
    const [few, all] = [await sizes(5), await sizes(100_000)];
    assert.equal([few.more, all.more, all.options.map(({ value }) => value)], [true, false, [8, 9, 10, 11, 12, 13]]);
  });
});
