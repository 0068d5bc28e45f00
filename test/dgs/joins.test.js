// Stores over more than one table: routers, groups, computed fields, relations, trees and cascades.
import * as assert from "uvu/assert";
import { codeOf, failureOf } from "../support/clients.js";
import { onEveryDatabase } from "../support/site.js";
import { messagesOf, storeOf } from "../support/stores.js";

const sql = `
  CREATE TABLE homes (id COUNTER, city VARCHAR(9) UNIQUE, open INTEGER DEFAULT 1);
  INSERT INTO homes (city) VALUES ('Oslo'), ('Rome');
  CREATE TABLE people (id COUNTER, name VARCHAR(9), last VARCHAR(9), home_id INTEGER);
  INSERT INTO people (name, last, home_id) VALUES ('Ann', 'Lee', 1), ('Bo', NULL, 2), ('Cy', 'Roe', NULL);
  CREATE TABLE profiles (person INTEGER PRIMARY KEY, bio VARCHAR(20), seen VARCHAR(9), FOREIGN KEY (person) REFERENCES people (id));
  INSERT INTO profiles VALUES (1, 'Sails', NULL);
  CREATE TABLE sales (id COUNTER, person INTEGER, total DECIMAL(8,2), desk VARCHAR(9), sold_on DATE);
  INSERT INTO sales (person, total, desk, sold_on) VALUES (1, 10.50, 'a', '2024-01-01'), (1, 20, 'b', '2024-03-01'), (2, 5, 'a', '2024-02-01');
  CREATE TABLE nodes (id INTEGER PRIMARY KEY, name VARCHAR(9), up INTEGER, desk VARCHAR(9), FOREIGN KEY (up) REFERENCES nodes (id));
  CREATE TABLE notes (id COUNTER, owner INTEGER, kind VARCHAR(9), locked INTEGER DEFAULT 0);
  CREATE TABLE pins (node INTEGER, FOREIGN KEY (node) REFERENCES nodes (id));`;

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk }",
  "definitions/A.yaml": `
    sections: { private: {} }
    stores:
      people:
        access: user
        actions: &all [list, info, insert, edit, remove]
        routers:
          - { joinStore: profiles, cascade: true }
          - { joinStore: home, joinStoreName: homes, on: people.home_id = home.id }
        fields:
          - { name: name }
          - { name: last, permission: private }
          - { name: bio, store: profiles }
          - { name: city, store: home }
          - { name: whole, type: composite, options: [name, last, home.city], separator: ", " }
          - { name: card, type: composite, format: "%name%<br/>of %city%", options: [home.city] }
          - { name: bought, query: "SELECT COUNT(*) FROM sales WHERE sales.person = people.id" }
          - { name: size, type: number, expression: "LENGTH(people.name) * 2" }
        rowRules: [{ userType: clerk, search: { home.city: "S%city%" } }]
        aggregations: [{ field: bought }]
        listeners: [{ event: store.prepareRepositoryValues, handler: A.stamp }]
      housed:
        table: people
        actions: *all
        routers: [{ joinStore: homes, type: inner, on: homes.id = people.home_id }]
        fields: [{ name: name }, { name: home_id }, { name: open, store: homes, default: 5, where: "homes.open > 0" }]
      handed:
        table: people
        actions: *all
        routers: [{ joinStore: crm, type: callback, handler: A.toCrm }]
        fields: [{ name: name }, { name: tier, store: crm }]
      sums:
        table: sales
        access: user
        groupBy: person
        fields:
          - { name: person, foreignStore: people, foreignValueField: name }
          - { name: revenue, type: price, expression: SUM(total) }
          - { name: latest, type: datetime, expression: MAX(sold_on) }
        rowRules: [{ userType: clerk, search: { desk: a } }]
        aggregations: [{ field: revenue }]
      nodes:
        access: user
        actions: [list, info, insert, edit, remove, child, parent, { type: notes, relation: notes }]
        fields: [{ name: name }, { name: desk }]
        relations:
          - { type: parent, foreignTable: nodes }
          - { type: child, foreignTable: nodes, cascade: true, treeCaption: desk, caption: Below }
          - { type: child, foreignTable: notes, field: id, foreignField: owner, cascade: true }
        rowRules: [{ userType: clerk, search: { desk: a } }]
      notes:
        access: user
        filters: { kind: node }
        actions: [list, { type: remove, when: { locked: 0 } }]`,
  "handlers/A.ts": `
    export function stamp(ctx, { values }) { if (values.bio) values["profiles.seen"] = "yes"; }
    export const toCrm = (ctx, { action, storeName, key, values, parentValues }) =>
      ctx.db.insert("profiles", { person: key, bio: [action, storeName, values.tier, parentValues.name].join() });`,
};
const accounts = { clerk: { role: "clerk", attributes: { city: "Oslo" } } };

onEveryDatabase("joins", { sql, files, accounts }, (test) => {
  test("joined and computed fields are read, filtered, sorted, searched and summed", async (site) => {
    const people = storeOf(site, "people");
    const ann = { id: 1, name: "Ann", last: "Lee", bio: "Sails", city: "Oslo", bought: 2, size: 6 };
    assert.equal(await people.row(1), { ...ann, whole: "Ann, Lee, Oslo", card: "Ann\nof Oslo" });
    assert.equal(await people.column("whole", { sort: "-whole" }), ["Cy, Roe", "Bo, Rome", "Ann, Lee, Oslo"]);
    assert.equal(await people.column("id", { filter: { bought: { gte: "1" }, size: 4 } }), [2]);
    assert.equal(await people.column("id", { search: "sails" }), [1]);
    assert.equal(await people.labels("city"), ["Oslo", "Rome"]);
    const first = await people("list", { sort: "-bought", limit: 1, display: true });
    assert.equal(
      [first.totals, await people.column("id", { sort: "-bought", after: first.next })],
      [{ bought: 3 }, [2, 3]],
    );
  });

  test("a rule on a joined column binds, and a composite needs what its parts need", async (site) => {
    const rows = await storeOf(site, "people", "clerk").rows();
    assert.equal(
      rows.map(({ id, whole, card }) => [id, whole, card]),
      [[1, undefined, "Ann\nof Oslo"]],
    );
    assert.is(await codeOf(storeOf(site, "people", "clerk").set(1, { city: "Bern" })), "forbidden");
    assert.is(await site.db.value("SELECT city FROM homes WHERE id = 1"), "Oslo");
  });

  test("a group's row is summed under the row rules, and filtered after", async (site) => {
    const sums = storeOf(site, "sums");
    const shown = (rows) => rows.map(({ revenue, latest, _labels }) => [_labels.person, Number(revenue), latest]);
    assert.equal(shown(await sums.rows({ filter: { revenue: { gt: 6 } } })), [["Ann", 30.5, "2024-03-01"]]);
    const { rows, total, totals } = await storeOf(site, "sums", "clerk")("list", { sort: "revenue", display: true });
    assert.equal(
      [shown(rows), total, Number(totals.revenue)],
      [
        [
          [null, 5, "2024-02-01"],
          ["Ann", 10.5, "2024-01-01"],
        ],
        2,
        15.5,
      ],
    );
    assert.is(Number((await sums.row(2)).revenue), 5);
  });

  test("a save writes the row that it refers to first, and the one that depends on it after", async (site) => {
    const people = storeOf(site, "people");
    const { key } = await people.add({ name: "Di", bio: "Rows", city: "Kyiv" });
    const stored = () =>
      site.db.rows(
        `SELECT bio, seen, city FROM people p LEFT JOIN profiles ON person = p.id LEFT JOIN homes h ON h.id = home_id WHERE p.id = ${key}`,
      );
    assert.equal(await stored(), [{ bio: "Rows", seen: "yes", city: "Kyiv" }]);
    const { version } = await people.set(key, { bio: "Runs", city: "Lviv" });
    assert.equal((await people.history(key))[0].changes, {
      bio: { old: "Rows", new: "Runs" },
      city: { old: "Kyiv", new: "Lviv" },
    });
    await site.db.run(`UPDATE profiles SET bio = 'Other' WHERE person = ${key}`);
    assert.is(await codeOf(people.set(key, { bio: "Mine" }, version)), "conflict");
    await people.remove(key);
    assert.equal(await site.db.rows(`SELECT person FROM profiles WHERE person = ${key}`), []);
    assert.is(Number(await site.db.value("SELECT COUNT(*) FROM homes WHERE city = 'Lviv'")), 1);
  });

  test("a joined row is added only when there is something to put in it, and all of a save fails together", async (site) => {
    const people = storeOf(site, "people");
    const count = async () =>
      Number(await site.db.value("SELECT (SELECT COUNT(*) FROM homes) + (SELECT COUNT(*) FROM profiles)"));
    const before = await count();
    const { key } = await people.add({ name: "Ed", bio: null, city: null });
    assert.equal(await messagesOf(people.set(key, { name: "Lost", bio: "x", city: "Oslo" })), {
      city: "Another row has this value",
    });
    assert.equal([await count(), (await people.row(key)).name], [before, "Ed"]);
    await people.set(key, { bio: "x", city: "Graz" });
    assert.is(await count(), before + 2);
  });

  test("an inner join and where leave rows out, and a default never overwrites a row that exists", async (site) => {
    const housed = storeOf(site, "housed");
    await site.db.run("UPDATE homes SET open = 0 WHERE id = 2");
    assert.equal(await housed.column("id", { filter: { id: { lt: 4 } } }), [1]);
    assert.is((await housed.add({ name: "Flo", home_id: 1 })).row.open, 1);
    assert.is((await housed.add({ name: "Gus" })).row.open, 5);
  });

  test("a callback router hands its values to the handler", async (site) => {
    const { key } = await storeOf(site, "handed").add({ name: "Hal", tier: "gold" });
    assert.is(await site.db.value(`SELECT bio FROM profiles WHERE person = ${key}`), "insert,crm,gold,Hal");
  });

  const plant = async ({ db }, desk = "a") => {
    await db.run(`DELETE FROM pins; DELETE FROM notes; UPDATE nodes SET up = NULL; DELETE FROM nodes;
      INSERT INTO nodes VALUES (1, 'root', NULL, 'a'), (2, 'limb', 1, 'a'), (3, 'leaf', 2, '${desk}'), (4, 'apart', NULL, 'a');
      INSERT INTO notes (owner, kind) VALUES (3, 'node'), (3, 'order');`);
    return async () =>
      [await db.rows("SELECT id FROM nodes"), await db.rows("SELECT kind FROM notes")].map((rows) =>
        rows.flatMap(Object.values).sort(),
      );
  };

  test("relations are described with the fields that follow them", async (site) => {
    const { relations, actions } = await storeOf(site, "nodes")("describe");
    const below = {
      type: "child",
      store: "A.nodes",
      caption: "Below",
      field: "id",
      foreignField: "up",
      titleFields: ["desk"],
      cascade: true,
    };
    assert.equal([relations[1], relations[0].field, relations[0].titleFields], [below, "up", ["desk"]]);
    assert.equal(
      actions.slice(5).map(({ relation }) => relation.foreignField),
      ["up", "id", "owner"],
    );
  });

  test("a row cannot be put under itself", async (site) => {
    await plant(site);
    const nodes = storeOf(site, "nodes");
    for (const up of [1, 3]) assert.match((await messagesOf(nodes.set(1, { up }))).up, "below it");
    assert.is((await nodes.set(1, { up: 4 })).row.up, 4);
  });

  test("a cascade removes the children that their store shows, each with its audit entry", async (site) => {
    const left = await plant(site);
    await storeOf(site, "nodes", "clerk").remove(1);
    assert.equal(await left(), [[4], ["order"]]);
    const logged = await site.db.rows(
      "SELECT store FROM festi_audit_log WHERE action = 'remove' AND login = 'clerk' ORDER BY id",
    );
    assert.equal(
      logged.map(({ store }) => store),
      ["A.notes", "A.nodes", "A.nodes", "A.nodes"],
    );
  });

  test("a cascade is refused whole where a child is hidden, may not be removed, or is referred to", async (site) => {
    const cases = [
      ["b", "SELECT 1", "forbidden"],
      ["a", "UPDATE notes SET locked = 1", "forbidden"],
      ["a", "INSERT INTO pins VALUES (3)", "conflict"],
    ];
    for (const [desk, change, code] of cases) {
      const left = await plant(site, desk);
      await site.db.run(change);
      assert.is((await failureOf(storeOf(site, "nodes", "clerk").remove(1))).code, code);
      assert.equal(await left(), [
        [1, 2, 3, 4],
        ["node", "order"],
      ]);
    }
  });

  test("a cascade ends on a ring that old data has", async (site) => {
    const left = await plant(site);
    await site.db.run("UPDATE nodes SET up = 3 WHERE id = 1");
    assert.is(await codeOf(storeOf(site, "nodes").remove(1)), "conflict");
    assert.equal((await left())[0], [1, 2, 3, 4]);
  });
});
