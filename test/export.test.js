// An export holds what its caller may list, and importing it again changes nothing.
import { generateKeyPairSync } from "node:crypto";
import * as assert from "uvu/assert";
import { onEveryDatabase, siteSuite } from "./support/site.js";
import { exportFrom, importInto } from "./support/transfer.js";
import { partOf } from "./support/workbooks.js";

const FORMATS = ["csv", "xlsx", "json"];

const THINGS = `(
  id BIGINT PRIMARY KEY, name VARCHAR(60), amount DECIMAL(12,3), ratio DOUBLE, flag BOOLEAN DEFAULT true, day DATE,
  at DATETIME(6), clock TIME, state VARCHAR(9), kind_id INTEGER, doc TEXT, hidden TEXT, pass VARCHAR(200), bytes BLOB,
  paper VARCHAR(99))`;

const sql = `
  CREATE TABLE kinds (id COUNTER, name VARCHAR(20)); INSERT INTO kinds (name) VALUES ('2'), ('=Big');
  CREATE TABLE things ${THINGS}; CREATE TABLE copies ${THINGS};
  CREATE TABLE notes (id BIGINT PRIMARY KEY, note VARCHAR(20));
  CREATE TABLE links (thing_id BIGINT, kind_id INTEGER, PRIMARY KEY (thing_id, kind_id));
  INSERT INTO things (id, name, amount, ratio, flag, day, at, clock, state, kind_id, doc, pass, bytes, paper) VALUES
    (1, '=1+1', -5, 0.30000000000000004, true, '2021-09-01', '2026-03-31 14:30:00.123456', '09:05:00', 'a', 1, '[1, 2]', 'hash', 'ab', 'a.pdf'),
    (2, '', 1.234, 1e-7, false, '1899-12-31', '2026-03-31 00:00:00', NULL, 'b', 2, '{"n": 12345678901234567890}', NULL, NULL, NULL),
    (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    (9007199254740992, '007', 0, 1e20, true, NULL, NULL, NULL, NULL, NULL, '{"a": ["x"]}', NULL, NULL, NULL),
    (9007199254740993, '''-a,"b";\r\nü', 999999999.999, -2.5, true, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
  INSERT INTO notes VALUES (1, 'joined'); INSERT INTO links VALUES (1, 1), (1, 2), (2, 2);
  CREATE TABLE legacy (id VARCHAR(9) PRIMARY KEY, name VARCHAR(20), state VARCHAR(9), kind_id INTEGER);
  INSERT INTO legacy VALUES (' a', ' padded ', 'retired', 99), ('e\u0301', 'e\u0301', NULL, NULL), ('-1', '', '', NULL);
  CREATE TABLE sales (id COUNTER, who VARCHAR(9), email VARCHAR(20), total DECIMAL(8,3), kind_id INTEGER);
  INSERT INTO sales (who, email, total, kind_id) VALUES ('ann', 'a@a.test', 1.234, 2), ('bob', 'b@a.test', 30, NULL), ('ann', 'c@a.test', 20, 1);
  CREATE TABLE many (n INTEGER, tie INTEGER);
  INSERT INTO many VALUES ${Array.from({ length: 6000 }, (_, n) => `(${n}, ${n % 3})`)};`;

const ACTIONS = "[list, insert, edit, csvImport, csv, xlsx, json]";
const named = (names) => names.split(" ").map((name) => `{ name: ${name} }`);
const CHOICES = "{ name: state, options: { a: Open, b: Shut } }, { name: kind_id, foreignTable: kinds }";
const PLAIN = `${named("id name amount ratio flag day at clock")}, ${CHOICES}, { name: doc, type: json }`;
const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

const files = {
  "key.pem": privateKey.export({ type: "pkcs8", format: "pem" }),
  "definitions/festi.yaml": "{ roles: { agent: Agent, guest: Guest }, crypt: { privateKey: key.pem } }",
  "definitions/Ex/plugin.yaml": "sections: { sales: { grants: { agent: read } }, mail: {} }",
  "definitions/Ex/stores/things.yaml": `
    routers: [{ joinStore: notes, on: notes.id = things.id }]
    fields: [${PLAIN}, { name: hidden, crypt: true, hide: true }, { name: pass, type: password }, { name: bytes },
      { name: paper, type: file }, { name: note, store: notes }, { name: twice, expression: things.amount * 2 },
      { name: kinds, type: many2many, foreignTable: kinds, linkTable: links, linkField: thing_id, linkForeignField: kind_id, hide: true }]
    actions: ${ACTIONS}`,
  "definitions/Ex/stores/plain.yaml": `{ table: things, fields: [${PLAIN}], actions: ${ACTIONS} }`,
  "definitions/Ex/stores/copies.yaml": `{ fields: [${PLAIN}], actions: ${ACTIONS} }`,
  "definitions/Ex/stores/legacy.yaml": `{ fields: [${named("id name")}, ${CHOICES}], actions: ${ACTIONS} }`,
  "definitions/Ex/stores/sales.yaml": `
    permission: sales
    fields: [${named("id who")}, { name: email, permission: mail }, { name: total }]
    actions: [list, csv, json]
    rowRules: [{ userType: agent, filters: { who: ann } }]`,
  "definitions/Ex/stores/german.yaml": `
    table: sales
    fields: [{ name: id, caption: who }, { name: who, caption: Name }, { name: email, caption: Name }, { name: total },
      { name: kind_id, foreignTable: kinds }]
    listeners: [{ event: store.loadActionRows, handler: Ex.mask }]
    actions: [csvImport, { type: csv, fileName: umsatz-, delimiter: ";", decimal: comma, labels: true }]`,
  "definitions/Ex/stores/many.yaml": `{ fields: [${named("n tie")}], actions: [csv] }`,
  "definitions/Ex/stores/keyed.yaml": `{ table: many, primaryKey: n, fields: [${named("n tie")}], actions: [csv] }`,
  "handlers/Ex.ts": 'export const mask = (ctx, { rows }) => rows.forEach((row) => (row.email = "***"));',
};

const accounts = { agent: { role: "agent" }, guest: { role: "guest" } };
const failure = (promise) => promise.then(String, ({ code, message }) => `${code}: ${message}`);

onEveryDatabase("export", { sql, files, accounts }, (test) => {
  async function roundTrip(site, store, format, params) {
    const { bytes } = await exportFrom(site, store, { format, ...params });
    return (await importInto(site, store, bytes)).counts;
  }

  test("exporting and importing again writes nothing, whatever the fields", async (site) => {
    await site.rpc()("store.update", { store: "things", key: 1, values: { hidden: "-secret" } });
    const state = () =>
      Promise.all(["things", "notes", "links", "festi_audit_log"].map((name) => site.db.rows(`SELECT * FROM ${name}`)));
    const before = await state();
    for (const format of FORMATS) {
      assert.is(await roundTrip(site, "things", format), "0/0/5", format);
      assert.is(await roundTrip(site, "things", format, { labels: true }), "0/0/5", format);
    }
    assert.is(await roundTrip(site, "things", "csv", { delimiter: ";" }), "0/0/5");
    assert.equal(await state(), before);
  });

  test("values that would be refused or tidied today pass through untouched", async (site) => {
    for (const format of FORMATS) assert.is(await roundTrip(site, "legacy", format), "0/0/3", format);
  });

  test("text is inert, a number is still a number, and no secret or binary column is there", async (site) => {
    const { lines, contentType } = await exportFrom(site, "things", { filter: { id: 1 } });
    assert.equal(lines, [
      "ID,Name,Amount,Ratio,Flag,Day,At,Clock,State,Kind,Doc,Hidden,Paper,Note,Twice,Kinds",
      `1,'=1+1,-5.000,0.30000000000000004,true,2021-09-01,2026-03-31 14:30:00.123456,09:05:00,a,1,"[1,2]",'-secret,a.pdf,joined,${site.db.file ? "-10" : "-10.000"},"1, 2"`,
    ]);
    assert.is(contentType, "text/csv; charset=utf-8");
    assert.match(await failure(exportFrom(site, "things", { fields: "pass" })), '"pass" cannot be exported');
    const sheet = await partOf(
      (await exportFrom(site, "things", { format: "xlsx" })).bytes,
      "xl/worksheets/sheet1.xml",
    );
    for (const part of [">=1+1</t>", "<v>-5.000</v>", ">9007199254740993</t>"]) assert.match(sheet, part);
  });

  test("an export fills an empty table with the same rows", async (site) => {
    const rows = async (store) => (await site.rpc()("store.list", { store, sort: "id" })).rows;
    for (const format of FORMATS) {
      await site.db.run("DELETE FROM copies");
      const { bytes } = await exportFrom(site, "plain", { format });
      assert.is((await importInto(site, "copies", bytes)).counts, "5/0/0");
      // Only JSON tells empty text from NULL.
      const expected = (await rows("plain")).map((row) =>
        format === "json" ? row : { ...row, name: row.name || null },
      );
      assert.equal(await rows("copies"), expected);
    }
  });

  test("joined, encrypted, linked and JSON values that were edited in the file are saved", async (site) => {
    const text = 'id,note,hidden,kinds,doc,twice,paper\n3,new,sesame,=Big,"{""a"":1}",8,../x';
    assert.is((await importInto(site, "things", text)).counts, "0/1/0");
    const { row } = await site.rpc()("store.get", { store: "things", key: 3 });
    assert.equal(
      [row.note, row.hidden, row.kinds, row.doc, row.twice, row.paper],
      ["new", "sesame", [2], { a: 1 }, null, null],
    );
    assert.not.match(await site.db.value("SELECT hidden FROM things WHERE id = 3"), "sesame");
  });

  test("the filter, the search, the sort and the fields are the list's", async (site) => {
    const params = { filter: { total: { gt: 5 } }, sort: "-total", fields: ["total", "who"] };
    assert.equal((await exportFrom(site, "sales", params)).lines, ["Total,Who", "30.000,bob", "20.000,ann"]);
    assert.equal(JSON.parse((await exportFrom(site, "sales", { format: "json", search: "bob" })).text), [
      { id: 2, who: "bob", email: "b@a.test", total: "30.000" },
    ]);
    assert.is((await exportFrom(site, "sales", { format: "json", search: "nobody" })).text, "[]\n");
  });

  test("a role exports only the rows and fields that it may read", async (site) => {
    const as = "agent";
    assert.equal((await exportFrom(site, "sales", { as })).lines, ["ID,Who,Total", "1,ann,1.234", "3,ann,20.000"]);
    for (const params of [{ fields: "email" }, { sort: "email" }, { filter: { email: "a@a.test" } }])
      assert.match(await failure(exportFrom(site, "sales", { as, ...params })), /^invalid: .*no field "email"/);
    assert.match(await failure(exportFrom(site, "sales", { as: "guest" })), /^forbidden/);
    assert.match(await failure(exportFrom(site, "sales", { format: "xlsx" })), /^forbidden: .*no action "xlsx"/);
  });

  test("the action's keys shape the file, which still comes back unchanged", async (site) => {
    const { lines, fileName } = await exportFrom(site, "german", { filter: { id: 1 } });
    assert.equal(lines, ["id;who;email;Total;Kind;Kind (label)", "1;ann;***;1,234;2;'=Big"]);
    assert.match(fileName, /^umsatz-20\d{6}\.csv$/);
    assert.is(await roundTrip(site, "german", "csv", { filter: { id: 1 } }), "0/0/1");
  });

  test("rows that tie come once each across batches, with a key and without", async (site) => {
    for (const store of ["keyed", "many"]) {
      const { lines } = await exportFrom(site, store, { sort: "tie" });
      assert.equal([lines.length, new Set(lines).size, lines.at(-1)], [6001, 6001, "5999,2"]);
    }
  });
});

const HUGE = `CREATE VIEW huge AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1048576) SELECT i FROM n;
  CREATE TABLE loose (id COUNTER, n INTEGER, price DECIMAL(8,2), day DATE, flag BOOLEAN);
  INSERT INTO loose VALUES (1, '=cmd()', '1,5', '03/04/2026', 'maybe'), (2, 1.5, 1.234, '2026-03-31 00:00:00', 2);`;

const odd = {
  "definitions/Ex/stores/huge.yaml": "{ fields: [{ name: i }], actions: [xlsx] }",
  "definitions/Ex/stores/loose.yaml": `{ fields: [${named("id n price day flag")}], actions: ${ACTIONS} }`,
};

siteSuite("export of odd tables", { sql: HUGE, files: odd }, (test) => {
  test("more rows than a sheet holds are refused before any is sent", async (site) => {
    assert.match(await failure(exportFrom(site, "huge", { format: "xlsx" })), /^too_large: .*export CSV/);
  });

  test("what SQLite holds against its column's type is inert, and comes back unchanged", async (site) => {
    assert.match((await exportFrom(site, "loose")).text, "1,'=cmd(),");
    for (const format of FORMATS) {
      const { bytes } = await exportFrom(site, "loose", { format });
      assert.is((await importInto(site, "loose", bytes)).counts, "0/0/2", format);
    }
  });
});
