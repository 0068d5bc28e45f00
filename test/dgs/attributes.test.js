// What a field's keys do to the values that are saved: formats, emptiness, defaults, checkboxes, dates and encryption.
import { generateKeyPairSync } from "node:crypto";
import * as assert from "uvu/assert";
import { codeOf } from "../support/clients.js";
import { onEveryDatabase } from "../support/site.js";
import { messagesOf, storeOf } from "../support/stores.js";

const sql = `
  CREATE TABLE forms (id COUNTER, mail VARCHAR(40), site VARCHAR(40), host VARCHAR(40), ip VARCHAR(40), whole VARCHAR(9), part VARCHAR(9),
    phone VARCHAR(20), code VARCHAR(9), zip VARCHAR(9), land VARCHAR(9), seen VARCHAR(9), must VARCHAR(9), may VARCHAR(9) NOT NULL);
  CREATE TABLE blanks (id COUNTER, nulled VARCHAR(9), kept VARCHAR(9), soft INTEGER, firm BOOLEAN, texty VARCHAR(1),
    made DATETIME, today DATE, midnight DATETIME, spelled VARCHAR(30));
  CREATE TABLE vault (id COUNTER, note TEXT, short VARCHAR(420), doc TEXT);`;
const pair = generateKeyPairSync("rsa", { modulusLength: 2048 });
const files = {
  "private.pem": pair.privateKey.export({ type: "pkcs1", format: "pem" }),
  "public.pem": pair.publicKey.export({ type: "spki", format: "pem" }),
  "definitions/festi.yaml": "crypt: { privateKey: private.pem, publicKey: public.pem }",
  "definitions/A.yaml": String.raw`
    stores:
      forms:
        actions: &all [list, info, insert, edit]
        fields:
          - { name: mail, valueFilter: FILTER_VALIDATE_EMAIL }
          - { name: site, valueFilter: url }
          - { name: host, valueFilter: domain }
          - { name: ip, valueFilter: ip }
          - { name: whole, valueFilter: int }
          - { name: part, valueFilter: float }
          - { name: phone, mask: "(99) a*-9" }
          - { name: code, regexp: '^[0-9\(\)\/\+ \-]*$' }
          - { name: zip, onValidateValue: A.zip }
          - { name: land }
          - { name: seen, onlyList: true }
          - { name: must, allowEmpty: false }
          - { name: may, allowEmpty: true }
      blanks:
        actions: *all
        fields:
          - { name: nulled, isnull: true }
          - { name: kept, isnull: false }
          - { name: soft, type: checkbox, isnull: true }
          - { name: firm, isbool: true }
          - { name: texty, type: checkbox, isbool: true }
          - { name: made, default: now }
          - { name: today, default: today }
          - { name: midnight, time: false }
          - { name: spelled, type: datetime, time: true }
      asked: { table: forms, actions: *all, filters: { land: "G%land%" }, fields: [{ name: may }] }
      vault:
        actions: *all
        fields: [{ name: note, crypt: true }, { name: short, crypt: true }, { name: doc, type: json, crypt: true }]`,
  "handlers/A.ts": `export const zip = (ctx, { value, values }) => value === "0" ? false : values.land === "de" && value?.length !== 5 ? "Five digits, 100%s" : true;`,
};

const GOOD = {
  mail: "a.b+c@x.example",
  site: "https://x.example/?a",
  host: "x.example",
  ip: "::1",
  whole: "-7",
  part: "1e3",
  phone: "(12) é4-5",
  code: "(0) +1",
  zip: "12345",
  land: "de",
  must: "x",
};
const BAD = {
  mail: "a@b",
  site: "javascript:alert(1)",
  host: "x..example",
  ip: "1.2.3",
  whole: "7.0",
  part: "1,5",
  phone: "(12) 34-5",
  code: "a",
  zip: "1",
  seen: "x",
  must: " ",
};

onEveryDatabase("attributes", { sql, files }, (test) => {
  test("each rule admits what it should, and all refusals come at once", async (site) => {
    const forms = storeOf(site, "forms");
    const { key, row } = await forms.add(GOOD);
    assert.equal(row, { ...GOOD, id: key, seen: null, may: "" });
    const messages = await messagesOf(forms.set(key, BAD));
    assert.equal([Object.keys(messages).sort(), messages.zip], [Object.keys(BAD).sort(), "Five digits, 100%s"]);
    assert.equal(await messagesOf(forms.add({ zip: "0" })), { must: "Is required", zip: "Is not valid" });
    assert.is((await forms.set(key, { mail: "", phone: null })).row.mail, "");
  });

  test("isnull and isbool decide what emptiness is stored as, and filters agree", async (site) => {
    const blanks = storeOf(site, "blanks");
    const { key } = await blanks.add({ nulled: "x", kept: "x", soft: true, firm: true, texty: true });
    const { row } = await blanks.set(key, { nulled: "", kept: null, soft: false, firm: false, texty: false });
    assert.equal([row.nulled, row.kept, row.soft, row.firm], [null, "", false, false]);
    assert.equal(await site.db.rows(`SELECT soft, texty FROM blanks WHERE id = ${key} AND NOT firm`), [
      { soft: null, texty: "0" },
    ]);
    const other = await blanks.add({});
    assert.equal([other.row.firm, other.row.texty], [false, false]);
    for (const name of ["soft", "firm", "texty"]) {
      assert.equal(await blanks.column("id", { filter: { [name]: false } }), [key, other.key]);
      assert.equal(await blanks.column("id", { filter: { [name]: { ne: false } } }), []);
    }
  });

  test("now and today are the moment of the save, and time says whether there is one", async (site) => {
    const blanks = storeOf(site, "blanks");
    const before = Math.floor(Date.now() / 1000) * 1000;
    const { key, row } = await blanks.add({ midnight: "2024-02-29", spelled: "2024-02-29" });
    const made = Date.parse(`${row.made}Z`);
    assert.ok(before <= made && made <= Date.now());
    assert.ok([before, made].some((time) => new Date(time).toISOString().startsWith(row.today)));
    assert.equal([row.midnight, row.spelled], ["2024-02-29 00:00:00", "2024-02-29 00:00:00"]);
    assert.equal(Object.keys(await messagesOf(blanks.set(key, { midnight: "2024-02-29 10:00" }))), ["midnight"]);
  });

  test("a request's value limits the rows and is forced on a save; without it there is neither", async (site) => {
    const { key } = await storeOf(site, "asked", "admin", { land: "o'k" }).add({ may: "x" });
    assert.is(await site.db.value(`SELECT land FROM forms WHERE id = ${key}`), "o'k");
    assert.equal(await storeOf(site, "asked", "admin", { land: "o'k" }).column("id"), [key]);
    assert.equal(
      [await storeOf(site, "asked").rows(), await codeOf(storeOf(site, "asked").add({ may: "x" }))],
      [[], "forbidden"],
    );
  });

  test("encryption takes any length, never repeats itself, and notices a change", async (site) => {
    const vault = storeOf(site, "vault");
    const note = "Тайна ".repeat(3000);
    const [first, second] = [await vault.add({ note, doc: { a: 1 } }), await vault.add({ note })];
    assert.equal([first.row.note, first.row.doc], [note, { a: 1 }]);
    const [one, two] = (await site.db.rows("SELECT note FROM vault ORDER BY id")).map((row) => row.note);
    assert.ok(one !== two && one.startsWith("festi1:"));
    assert.match((await messagesOf(vault.add({ short: "x".repeat(99) }))).short, "too long");
    for (const params of [{ filter: { note } }, { sort: "note" }])
      assert.is(await codeOf(vault("list", params)), "invalid");

    const altered = one.slice(0, 900) + (one[900] === "A" ? "B" : "A") + one.slice(901);
    await site.db.run(`UPDATE vault SET note = '${altered}', short = 'from before' WHERE id = ${second.key}`);
    const row = await vault.row(second.key);
    assert.equal([row.note, row.short], [{ undecryptable: true }, "from before"]);
    await vault.set(second.key, { ...row, short: "new" });
    assert.is(await site.db.value(`SELECT note FROM vault WHERE id = ${second.key}`), altered);
  });
});
