// One contract that every field type keeps, on every database, over JSON-RPC and MCP.
import { generateKeyPairSync } from "node:crypto";
import sharp from "sharp";
import { test as plainTest } from "uvu";
import * as assert from "uvu/assert";
import { FIELD_TYPES } from "../../engine/store/fields/index.ts";
import { codeOf } from "../support/clients.js";
import { onEveryDatabase } from "../support/site.js";
import { messagesOf, storeOf, storeOn, upload } from "../support/stores.js";

const png = (background) =>
  sharp({ create: { width: 2, height: 2, channels: 3, background } })
    .png()
    .toBuffer();
const [red, blue] = [await png("red"), await png("blue")];
const TEXT = "VARCHAR(600)";

/** `good` are two inputs, each with what is read back where that differs. Without them, the type cannot be written. */
const SAMPLES = [
  { field: { type: "text" }, column: TEXT, good: [[" 007 <b>'\"%_\\ "], ["Тест 😀"]], bad: {} },
  { field: { type: "textarea", maxChars: 9 }, column: "TEXT", good: [["a\r\nb\n"], [""]], bad: "0123456789" },
  { field: { type: "number" }, column: "BIGINT", good: [["9007199254740993"], ["-7", -7]], bad: "1.5" },
  { field: { type: "price" }, column: "DECIMAL(12,2)", good: [["1234567890.10"], [3, "3.00"]], bad: "1.234" },
  { field: { type: "datetime" }, column: "DATE", good: [["2021-09-01"], ["1999-12-31"]], bad: "2021-02-30" },
  { field: { type: "checkbox" }, column: "SMALLINT", good: [[true], ["0", false]], bad: "maybe" },
  { field: { type: "select", options: { a: "A", b: "B" } }, column: TEXT, good: [["a"], ["b"]], bad: "c" },
  { field: { type: "foreignKey", foreignTable: "tags" }, column: "INTEGER", good: [["1", 1], [2]], bad: 99 },
  {
    field: { type: "many2many", linkTable: "links", linkField: "own", linkForeignField: "tag", foreignTable: "tags" },
    empty: [],
    good: [
      [
        ["2", 1, 2],
        [1, 2],
      ],
      [[2]],
    ],
    bad: [99],
  },
  {
    field: { type: "wysiwyg" },
    column: "TEXT",
    good: [['<p onclick="x">a<script>b</script></p>', "<p>a</p>"], ["<b>c</b>"]],
    bad: {},
  },
  {
    field: { type: "json" },
    column: "TEXT",
    good: [['{ "a": [1.50, null] }', { a: [1.5, null] }], ['{"n":12345678901234567890}']],
    bad: "{a",
  },
  {
    field: { type: "handler", handler: "A.shout" },
    column: TEXT,
    good: [
      ["a", "A"],
      ["b", "B"],
    ],
    bad: {},
  },
  {
    field: { type: "file", fileName: "f-__NAME__.__EXT__" },
    column: TEXT,
    good: [
      [upload("a.txt", "1"), /^f-a.*txt$/],
      [upload("b.txt", "2"), /^f-b/],
    ],
    bad: "other.txt",
  },
  {
    field: { type: "image" },
    column: TEXT,
    good: [
      [upload("a.png", red), /-a\.png$/],
      [upload("b.exe", blue), /-b\.png$/],
    ],
    bad: upload("c.png", "<svg/>"),
  },
  {
    field: { type: "multiFile" },
    column: "TEXT",
    good: [[[upload("a.txt", "1"), upload("b.txt", "2")], /a\.txt,.*b\.txt$/], [[]]],
    bad: ["other.txt"],
  },
  {
    field: { type: "binary" },
    column: "BLOB",
    good: [
      [upload("a", [0, 255]), { bytes: 2 }],
      [upload("b", [1]), { bytes: 1 }],
    ],
    bad: { content: "!" },
  },
  {
    field: { type: "password" },
    column: TEXT,
    isSecret: true,
    good: [
      ["hunter2 one", undefined],
      ["hunter2 two", undefined],
    ],
    bad: {},
  },
  {
    name: "crypt",
    field: { type: "price", crypt: true },
    column: TEXT,
    isSecret: true,
    good: [["12.5"], ["99999999999999999999.01"]],
    bad: "x",
  },
  { name: "own", field: { type: "code" }, column: TEXT, good: [["ABC"], ["XYZ"]], bad: "abc" },
  { field: { type: "readonly" }, column: `${TEXT} DEFAULT 'kept'`, shows: "kept" },
  { field: { type: "composite", options: ["note", "note"], separator: "+" }, shows: "n+n" },
  { field: { type: "sql", query: "SELECT COUNT(*) FROM tags" }, shows: 2 },
  { field: { type: "virtual" }, shows: null, ignores: true },
].map((sample) => ({ name: sample.field.type, ...sample }));

const sql = `
  CREATE TABLE tags (id INTEGER PRIMARY KEY, name VARCHAR(9));
  INSERT INTO tags VALUES (1, 'one'), (2, 'two');
  CREATE TABLE links (own INTEGER, tag INTEGER);
  ${SAMPLES.map(({ name, column }) => `CREATE TABLE t_${name.toLowerCase()} (id COUNTER, note VARCHAR(9)${column ? `, v ${column}` : ""});`).join("\n")}`;
const storeFor = ({ name, field }) => ({
  table: `t_${name.toLowerCase()}`,
  access: "user",
  fields: [{ name: "note" }, { name: "v", permission: "private", ...field }],
  actions: ["list", "info", "insert", "edit", "remove"],
});
const files = {
  "key.pem": generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ type: "pkcs8", format: "pem" }),
  "definitions/festi.yaml": "{ roles: { clerk: Clerk }, crypt: { privateKey: key.pem } }",
  "definitions/A.json": JSON.stringify({
    sections: { private: {} },
    fieldTypes: [{ name: "code", type: "text", regexp: "^[A-Z]{3}$" }],
    stores: Object.fromEntries(SAMPLES.map((sample) => [sample.name, storeFor(sample)])),
  }),
  "handlers/A.ts": `export const shout = (ctx, { step, value }) => (step === "value" ? value?.toUpperCase?.() : undefined);`,
};

function assertReads(actual, pair) {
  const expected = pair.at(-1);
  if (expected instanceof RegExp) assert.match(String(actual), expected);
  else assert.equal(actual, expected);
}

plainTest("every field type has a sample", () => {
  assert.equal(
    Object.keys(FIELD_TYPES).filter((type) => !SAMPLES.some(({ field }) => field.type === type)),
    [],
  );
});
plainTest.run();

onEveryDatabase("the field contract", { sql, files, accounts: { clerk: { role: "clerk" } } }, (test) => {
  for (const { name, good, bad, empty = null, isSecret, shows, ignores } of SAMPLES) {
    const start = good ? { note: "n", v: good[0][0] } : { note: "n" };

    test(`${name}: gives back what was saved, on each face and in a list`, async (site) => {
      for (const store of [storeOf(site, name), storeOn(await site.mcp(), name)]) {
        const { key, row } = await store.add(start);
        assertReads(row.v, good?.[0] ?? [shows]);
        assert.equal(await store.row(key), row);
        assert.equal(await store.rows({ filter: { id: key } }), [row]);
        if (!good) continue;
        assertReads((await store.set(key, { v: good[1][0] })).row.v, good[1]);
        assert.equal((await store.set(key, { v: null })).row.v, name === "password" ? undefined : empty);
        assert.equal(await store.remove(key), { removed: true });
      }
    });

    test(`${name}: a row that is sent back whole changes nothing`, async (site) => {
      const store = storeOf(site, name);
      const { key, row, version } = await store.add(start);
      const stored = () => site.db.rows(`SELECT * FROM t_${name.toLowerCase()} WHERE id = ${key}`);
      const before = await stored();
      assert.is((await store.set(key, row, version)).version, version);
      await store.set(key, { ...row, note: "other" }, version);
      assert.equal(await stored(), [{ ...before[0], note: "other" }]);
      assert.equal(
        (await store.history(key)).map(({ changes }) => "v" in changes),
        [false, good !== undefined || name === "readonly"],
      );
    });

    test(`${name}: refuses what it cannot hold, by name, and writes nothing`, async (site) => {
      const store = storeOf(site, name);
      const { key, row } = await store.add(start);
      const change = store.set(key, { v: bad ?? "other", ...(!ignores && { note: "lost" }) });
      if (ignores) await change;
      else assert.equal(Object.keys(await messagesOf(change)), ["v"]);
      assert.equal(await store.row(key), row);
    });

    test(`${name}: is nowhere for a role that may not read it`, async (site) => {
      const { key } = await storeOf(site, name).add(start);
      const store = storeOf(site, name, "clerk");
      assert.equal(await store.row(key), { id: key, note: "n" });
      assert.not.ok((await store.history(key)).some(({ changes }) => "v" in changes));
      const asks = [
        ["list", { fields: ["v"] }],
        ["list", { filter: { v: { isNull: true } } }],
        ["list", { sort: "v" }],
        ["aggregate", { measures: { n: { count: "v" } } }],
        ["options", { field: "v" }],
        ["download", { key, field: "v" }],
        ["update", { key, values: { v: null } }],
      ];
      for (const [method, params] of asks) assert.is(await codeOf(store(method, params)), "invalid", method);
    });

    if (!good) continue;
    test(`${name}: a change is in the history, and conflicts with an older form`, async (site) => {
      const store = storeOf(site, name);
      const { key, row, version } = await store.add(start);
      const after = await store.set(key, { v: good[1][0] }, version);
      assert.equal((await store.history(key))[0].changes, { v: isSecret ? {} : { old: row.v, new: after.row.v } });
      await store.set(key, { note: "both" }, version);
      if (name !== "password") assert.is(await codeOf(store.set(key, { v: good[0][0] }, version)), "conflict");
      const everything = JSON.stringify([
        await site.db.rows(`SELECT * FROM t_${name.toLowerCase()}`),
        await site.db.rows(`SELECT changes FROM festi_audit_log WHERE store = 'A.${name}'`),
      ]);
      if (isSecret) assert.not.match(everything, good[1][0]);
    });
  }
});
