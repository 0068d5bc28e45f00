// From Chinook to a running project with `festi init`, and its known facts through every face.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { HAS_CHINOOK, loadChinook } from "./support/chinook.js";
import { failureOf } from "./support/clients.js";
import { mustRun } from "./support/command.js";
import { FACES, storeUrl } from "./support/faces.js";
import { onEveryDatabase } from "./support/site.js";

async function prepare(dir, db) {
  await loadChinook(db);
  await mustRun(["init", dir, "--database", db.url]);
}

const define = (test, dialect) => {
  /** PostgreSQL's copy has snake_case names. */
  const n = (name) => (dialect === "postgres" ? name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase() : name);
  const store = (name) => `App.${n(name)}`;

  test("init writes a store for each of the 11 tables, with captions, labels and filters", async ({ dir }) => {
    const folder = join(dir, "definitions/App/stores");
    assert.is(readdirSync(folder).length, 11);
    const customer = readFileSync(join(folder, `${n("Customer")}.yaml`), "utf8");
    assert.match(customer, `{ name: ${n("FirstName")}, caption: First name, sorting: true, filter: text }`);
    assert.match(
      customer,
      `caption: Support rep, type: foreignKey, foreignStore: ${n("Employee")}, foreignValueField: [ ${n("FirstName")}, ${n("LastName")} ]`,
    );
    assert.is(await mustRun(["check", "--dir", dir]), "");
  });

  test("every store is in the menu, and its list, record and forms open", async (site) => {
    const visitor = await site.signedIn();
    const links = (await visitor.get("/")).attributes(".menu a[href$='/App/']", "href");
    assert.is(links.length, 11);
    for (const link of links) {
      const list = await visitor.get(link);
      const paths = [
        ...list.attributes("tbody tr:first-child .row-actions a", "href"),
        ...list.attributes(".page-head a", "href"),
      ];
      assert.ok(paths.length >= 3, link);
      for (const path of paths) assert.is((await visitor.get(path)).status, 200, path);
    }
  });

  for (const [name, open] of Object.entries(FACES)) {
    test(`${name} gives the counts, and keeps artist 1`, async (site) => {
      const face = await open(site, "admin");
      const total = async (table, filter) => (await face.list(store(table), { filter })).total;
      assert.is(await total("Track"), 3503);
      assert.is(await total("Track", { [n("GenreId")]: 1 }), 1297);
      assert.is(await total("Track", { [n("Name")]: { contains: "%" } }), 2);
      assert.is(await total("PlaylistTrack"), 8715);
      assert.is(await total("Customer", { [n("SupportRepId")]: 3 }), 21);
      const refusal = await failureOf(face.remove(store("Artist"), 1));
      assert.is(refusal.code, "conflict");
      assert.match(refusal.message, "2 rows of Album");
    });
  }

  test("JSON-RPC and MCP give the tracks without a composer, and the sums", async (site) => {
    for (const call of [site.rpc(), await site.mcp()]) {
      assert.is(
        (await call("store.list", { store: n("Track"), filter: { [n("Composer")]: { isNull: true } } })).total,
        977,
      );
      const sums = { store: n("Invoice"), measures: { revenue: { sum: n("Total") } } };
      assert.equal((await call("store.aggregate", sums)).rows, [{ revenue: "2328.60" }]);
      const { rows } = await call("store.aggregate", {
        ...sums,
        groupBy: n("BillingCountry"),
        sort: "-revenue",
        limit: 2,
      });
      assert.equal(rows.map(Object.values), [
        ["USA", "523.06"],
        ["Canada", "303.96"],
      ]);
    }
  });

  test("an agent finds which country bought most in three calls, from what the answers say", async (site) => {
    const call = await site.mcp();
    const { stores } = await call("store.describe");
    const invoices = stores.find(({ fields }) =>
      [/total/i, /country/i].every((word) => fields.some((name) => word.test(name))),
    );
    const { fields } = await call("store.describe", { store: invoices.name });
    const [amount, country] = [({ kind }) => kind === "decimal", ({ caption }) => /country/i.test(caption)].map(
      (fits) => fields.find(fits).name,
    );
    const question = {
      store: invoices.name,
      measures: { spent: { sum: amount } },
      groupBy: country,
      sort: "-spent",
      limit: 1,
    };
    assert.equal(await call("store.aggregate", question), {
      rows: [{ [country]: "USA", spent: "523.06" }],
      more: true,
    });
  });

  test("a form holds a bounded list of tracks with its own among them, and saves untouched", async (site) => {
    const form = await site.pages().get(storeUrl(store("InvoiceLine"), { action: "edit" }, 500));
    const track = String(
      await site.db.value(`SELECT "${n("TrackId")}" FROM "${n("InvoiceLine")}" WHERE "${n("InvoiceLineId")}" = 500`),
    );
    assert.is(form.texts(`select[name=${n("TrackId")}] option`).length, 101);
    assert.is(new Map(form.entries()).get(n("TrackId")), track);
    assert.is((await form.submit()).text(".toasts"), "Saved");
    assert.is(await site.db.value("SELECT COUNT(*) FROM festi_audit_log"), 0);
  });
};

if (HAS_CHINOOK) onEveryDatabase("Chinook", { prepare }, define);
