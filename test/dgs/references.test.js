// Foreign keys and many2many fields: their labels, their options, and what may be saved in them.
import * as assert from "uvu/assert";
import { codeOf } from "../support/clients.js";
import { onEveryDatabase } from "../support/site.js";
import { messagesOf, queriesOn, storeOf } from "../support/stores.js";

const many = Array.from({ length: 60 }, (_, index) => index + 100);
const sql = `
  CREATE TABLE lands (id INTEGER PRIMARY KEY, name VARCHAR(9), desk VARCHAR(9));
  INSERT INTO lands VALUES (1, 'Peru', 'a'), (2, 'Chad', 'b'), (3, 'Fiji', 'a');
  CREATE TABLE towns (id INTEGER PRIMARY KEY, name VARCHAR(9), land INTEGER, size INTEGER);
  INSERT INTO towns VALUES (1, 'Lima', 1, 9), (2, 'Ica', 1, 2), (3, 'Mao', 2, 1), (4, 'Lima', 1, 1), (5, 'Cusco', 1, 5);
  CREATE TABLE trips (id COUNTER, land INTEGER, town INTEGER, other INTEGER, mood VARCHAR(9), next INTEGER, note VARCHAR(9));
  INSERT INTO trips (land, town, other, mood, next, note) VALUES (1, 1, 1, 'up', 2, 'first'), (2, 3, 3, NULL, NULL, 'second'), (77, NULL, NULL, NULL, NULL, 'lost');
  CREATE TABLE goods (id INT PRIMARY KEY, name VARCHAR(9));
  INSERT INTO goods VALUES (1, 'all'), (2, 'one'), (3, 'none'), ${many.map((id) => `(${id}, 'many')`)};
  CREATE TABLE sold (good INTEGER, land INTEGER, note VARCHAR(9), value INTEGER, PRIMARY KEY (good, land),
    FOREIGN KEY (good) REFERENCES goods (id), FOREIGN KEY (land) REFERENCES lands (id));
  INSERT INTO sold VALUES (1, 1, 'old', 6), (1, 2, 'old', 2), (1, 3, 'old', 1), (2, 2, 'old', 4), ${many.map((id) => `(${id}, 3, NULL, 0)`)};`;

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk, guest: Guest }",
  "definitions/A.yaml": `
    stores:
      lands:
        userType: clerk
        rowRules: [{ userType: clerk, search: { desk: "S%desk%" } }]
      trips:
        access: user
        actions: &all [list, info, insert, edit, remove]
        fields:
          - { name: land, foreignTable: lands, ajaxChild: "town|other", ajaxFormFields: note }
          - { name: town, foreignTable: towns, foreignOrderBy: size DESC, foreignLimit: 3 }
          - { name: other, foreignTable: towns, unique: true, valuesWhere: "towns.land = G%land% AND size < 9 + 1" }
          - { name: mood, valuesHandler: A.moods }
          - { name: next, foreignTable: trips, alias: later, foreignValueField: "UPPER(later.note)" }
          - { name: note }
      column:
        table: trips
        search: { land: 1 }
        actions: *all
        fields:
          - { name: country, column: land, foreignTable: lands }
          - { name: town, foreignTable: towns, ajaxParent: country, ajaxParentColumn: towns.land, valuesWhere: { size: { gt: 1 } } }
          - { name: other, foreignTable: towns, valuesWhere: "land = C%land% AND size = G%size%" }
      inner: { table: trips, fields: [{ name: land, foreignTable: lands, joinType: INNER }] }
      heard:
        table: trips
        actions: *all
        fields: [{ name: land, foreignTable: lands }, { name: town, foreignTable: towns, ajaxParent: land }]
        listeners:
          - { event: store.loadChildFieldValues, handler: A.addCapital }
          - { event: store.prepareForeignFieldValues, handler: A.dropLima }
      goods:
        access: user
        actions: *all
        fields: [{ name: name }, { name: lands, linkTable: sold, foreignStore: lands, filter: multiple }]
      masks:
        table: goods
        actions: *all
        fields: [{ name: lands, linkTable: sold, options: { 1: View, 2: Edit }, valuesOrderBy: id, hide: true }]
      some:
        table: goods
        actions: *all
        fields: [{ name: lands, linkTable: sold, condition: "desk = 'a'", required: true }]`,
  "handlers/A.ts": `
    export const moods = () => ({ up: "Cheerful", down: "Glum" });
    export const addCapital = (ctx, { options, values, parent }) => options.push({ value: 50, label: parent + values.land });
    export function dropLima(ctx, event) { event.options = event.options.filter(({ label }) => label !== "Lima"); }`,
};
const accounts = { clerk: { role: "clerk", attributes: { desk: "a" } }, guest: { role: "guest" } };

onEveryDatabase("references", { sql, files, accounts }, (test) => {
  test("labels come from columns, from SQL under an alias, and from a handler", async (site) => {
    const trips = storeOf(site, "trips");
    assert.equal((await trips.row(1))._labels, {
      land: "Peru",
      town: "Lima",
      other: "Lima",
      mood: "Cheerful",
      next: "SECOND",
    });
    assert.equal(await trips.column("id", { filter: { next: { contains: "sec" } } }), [1]);
    assert.equal(await trips.labels("mood", { search: "glu" }), ["Glum"]);
    assert.equal(Object.keys(await messagesOf(trips.add({ mood: "flat" }))), ["mood"]);
    const { rows } = await trips("aggregate", {
      measures: { n: { count: "*" } },
      groupBy: "mood",
      filter: { mood: "up" },
    });
    assert.equal(rows, [{ mood: "up", n: 1, _labels: { mood: "Cheerful" } }]);
  });

  test("joinType INNER leaves out the rows that refer to nothing", async (site) => {
    assert.equal(await storeOf(site, "inner").column("land"), [1, 2]);
  });

  test("options follow their parent, their order, their limit and unique", async (site) => {
    const trips = storeOf(site, "trips");
    const found = await trips("options", { field: "town", values: { land: 1 } });
    assert.equal([found.options.map(({ value }) => value), found.more], [[1, 5, 2], true]);
    assert.equal(await trips.labels("town", { values: { land: "2" } }), ["Mao"]);
    for (const land of [null, "", "x' OR 1=1"]) assert.equal(await trips.labels("town", { values: { land } }), []);
    assert.equal(await trips.labels("other", { values: { land: 1 } }), ["Cusco", "Ica", "Lima"]);
    assert.equal(await trips.labels("other", { values: { land: 1 }, search: "li" }), ["Lima"]);
    assert.equal(await trips.labels("land", { selected: [3, "2"] }), ["Chad", "Fiji"]);
    const { fields } = await trips("describe");
    assert.equal(
      fields.slice(1, 4).map(({ dependsOn }) => dependsOn),
      [["note"], ["land"], ["land"]],
    );
  });

  test("without a form, options that need one are those in use", async (site) => {
    assert.equal(await storeOf(site, "trips").labels("other"), ["Lima", "Mao"]);
  });

  test("valuesWhere takes a filter, the store's conditions and the request's values", async (site) => {
    const store = storeOf(site, "column", "admin", { size: 5 });
    assert.equal(await store.labels("town", { values: { country: 1 } }), ["Cusco", "Ica", "Lima"]);
    assert.equal(await store.labels("other"), ["Cusco"]);
    assert.equal(await storeOf(site, "column").labels("other"), []);
    assert.equal((await storeOf(site, "trips")("describe")).request, undefined);
    assert.equal((await storeOf(site, "column")("describe")).request, ["size"]);
  });

  test("only an option can be saved, also when it is the parent that changes", async (site) => {
    const trips = storeOf(site, "trips");
    assert.equal(Object.keys(await messagesOf(trips.add({ land: 2, town: 1, other: 2 }))), ["town", "other"]);
    const { key } = await trips.add({ land: 1, town: 4 });
    assert.equal(Object.keys(await messagesOf(trips.set(key, { land: 2 }))), ["town"]);
    assert.is((await trips.set(key, { land: 2, town: 3 })).row.town, 3);
    await trips.remove(key);
    assert.is((await trips.set(3, { mood: "down" })).row.land, 77);
  });

  test("listeners change the options, and with them what can be saved", async (site) => {
    const store = storeOf(site, "heard");
    assert.equal(await store.labels("town", { values: { land: 1 } }), ["Cusco", "Ica", "land1"]);
    assert.equal(Object.keys(await messagesOf(store.add({ land: 1, town: 1 }))), ["town"]);
    await store.remove((await store.add({ land: 1, town: 50 })).key);
  });

  test("a row with three links is listed and counted once, under every operator (case 10)", async (site) => {
    const goods = storeOf(site, "goods");
    const { rows, total } = await goods("list", { filter: { name: "all", lands: [1, 2, 3] } });
    assert.equal(
      [rows, total],
      [[{ id: 1, name: "all", lands: [1, 2, 3], _labels: { lands: "Chad, Fiji, Peru" } }], 1],
    );
    const cases = [
      [2, [1, 2]],
      [{ ne: 1 }, [2, 3]],
      [{ notIn: [1, 2] }, [3]],
      [null, [3]],
      [{ ne: null }, [1, 2]],
      [
        [1, null],
        [1, 3],
      ],
      [{ isNull: false }, [1, 2]],
      [{ contains: "per" }, [1]],
    ];
    for (const [lands, ids] of cases)
      assert.equal(await goods.column("id", { filter: { id: { lt: 9 }, lands } }), ids, JSON.stringify(lands));
    assert.equal(await goods.column("id", { search: "chad" }), [1, 2]);
    assert.is(await codeOf(goods("list", { sort: "lands" })), "invalid");
  });

  test("a list makes as many queries for 60 rows as for 2", async (site) => {
    const count = async (limit) =>
      (await queriesOn("", () => storeOf(site, "goods")("list", { limit, display: true }))).filter(
        ({ text }) => !/FROM festi_/.test(text),
      ).length;
    assert.equal([await count(2), await count(60)], [3, 3]);
  });

  test("a hidden field is read when it is asked for, and options are bits of the link", async (site) => {
    const masks = storeOf(site, "masks");
    assert.equal(await masks.rows({ limit: 1 }), [{ id: 1 }]);
    const [row] = await masks.rows({ limit: 1, fields: "lands", display: true });
    assert.equal([row.lands, row._labels.lands], [{ 1: 6, 2: 2, 3: 1 }, "Peru (View, Edit), Chad (View), Fiji"]);
    assert.equal(row._meta.links.lands[0], { value: 1, label: "Peru", mask: 6 });
    assert.equal(Object.keys(await messagesOf(masks.set(2, { lands: { 2: 8 } }))), ["lands"]);
    assert.equal((await masks.set(1, { lands: { 1: 4, 2: 2, 3: 3 } })).row.lands, { 1: 4, 2: 2, 3: 3 });
    assert.equal(await site.db.rows("SELECT note, value FROM sold WHERE good = 1 AND land = 1"), [
      { note: "old", value: 4 },
    ]);
  });

  test("links that a caller cannot see are in no row or history, and outlive their save", async (site) => {
    const [admin, clerk, guest] = ["admin", "clerk", "guest"].map((login) => storeOf(site, "goods", login));
    const { key } = await admin.add({ id: 7, lands: [1, 2] });
    assert.equal((await clerk.row(key)).lands, [1]);
    assert.equal(await clerk.column("id", { filter: { lands: 2 } }), []);
    assert.equal(Object.keys(await messagesOf(clerk.set(3, { lands: [2] }))), ["lands"]);
    await clerk.set(key, { lands: [3] });
    assert.equal((await admin.row(key)).lands, [2, 3]);
    assert.equal(
      (await clerk.history(key)).map(({ changes }) => changes.lands.new),
      [[3], [1]],
    );
    assert.equal(
      [(await guest.row(key)).lands, (await guest.history(key)).map(({ changes }) => changes.lands)],
      [null, [undefined]],
    );
    assert.is(await codeOf(guest.set(key, { lands: [] })), "invalid");
    const [{ id: entry }] = await admin.history(key);
    assert.equal((await admin("revert", { key, entry })).row.lands, [1, 2]);
    await guest.remove(key);
    assert.is(Number(await site.db.value(`SELECT COUNT(*) FROM sold WHERE good = ${key}`)), 0);
  });

  test("condition limits the links that are shown, offered and replaced", async (site) => {
    const store = storeOf(site, "some");
    assert.equal(
      [(await store.row(1)).lands, await store.labels("lands")],
      [
        [1, 3],
        ["Fiji", "Peru"],
      ],
    );
    assert.equal(await messagesOf(store.set(1, { lands: [] })), { lands: "Is required" });
    await store.set(2, { lands: [1] });
    assert.equal((await storeOf(site, "goods").row(2)).lands, [1, 2]);
  });
});
