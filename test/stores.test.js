// What the store methods do beyond the scenario table: filters, cursors, versions, sums, options, history and rules.
import * as assert from "uvu/assert";
import { codeOf, failureOf } from "./support/clients.js";
import { storeUrl } from "./support/faces.js";
import { onEveryDatabase } from "./support/site.js";

const numbers = Array.from({ length: 300 }, (_, index) => index + 1);
const sql = `
  CREATE TABLE ties (id INTEGER PRIMARY KEY, status VARCHAR(9), score INTEGER, at DATETIME);
  INSERT INTO ties VALUES ${numbers.map((id) => `(${id}, 'same', ${id % 4 === 0 ? "NULL" : id % 7}, '2024-01-0${(id % 3) + 1} 12:00:00')`)};
  CREATE TABLE many (id INTEGER PRIMARY KEY);
  INSERT INTO many SELECT a.id + 300 * (b.id - 1) FROM ties a, ties b WHERE b.id <= 3;
  CREATE TABLE people (id COUNTER, name VARCHAR(20) NOT NULL, desk VARCHAR(9), email VARCHAR(20), pay DECIMAL(8,2), secret VARCHAR(200));
  INSERT INTO people (name, desk, email, pay) VALUES ('Ann', 'a', 'ann@x', 1.10), ('Bo', 'b', 'bo@x', 2.20), ('Cy', 'a', 'cy@x', NULL);
  CREATE TABLE tasks (id COUNTER, title VARCHAR(20), size INTEGER CHECK (size <> 13), owner INTEGER, reviewer INTEGER, author VARCHAR(20), kind VARCHAR(9));`;

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk, boss: Boss, temp: Temp }",
  "definitions/A.yaml": `
    sections:
      work: { caption: Daily work, grants: { clerk: write, boss: 6, temp: read } }
      private: { grants: { boss: read } }
    stores:
      ties: { defaultOrderField: score, defaultOrderDirection: desc, rowsForPage: 7 }
      many: {}
      people:
        description: The staff.
        permission: work
        fields:
          - { name: fullName, column: name, maxChars: 5, hint: Short please. }
          - { name: desk, default: z }
          - { name: email, permission: private }
          - { name: pay, type: price, currency: EUR, readonly: true }
          - { name: secret, type: password }
        actions: [list, info, insert, edit, remove]
        rowRules:
          - { userType: clerk, search: { desk: { in: [z, "S%desk%"] } } }
          - { userType: boss, all: true }
      tasks:
        permission: work
        emptyMessage: Nothing to do.
        fields:
          - { name: title, required: true }
          - { name: size }
          - { name: owner, foreignStore: people, foreignValueField: [fullName, email] }
          - { name: reviewer, foreignTable: people, foreignKeyField: id, foreignValueField: name }
        actions: [list, info, { type: insert, caption: New task }, { type: edit, permission: private|read }, { type: remove, permission: write }]
        filters: { kind: todo, size: { ne: 99 } }
        externalValues: { author: "by S%auth_login%" }
      by_name: { table: people, primaryKey: desk, userType: [boss], actions: [info, edit] }
      box: { table: tasks, access: public, fields: [{ name: title }], actions: [insert] }`,
  "definitions/B.yaml": "stores: { ties: {} }",
};
const accounts = {
  clerk: { role: "clerk", attributes: { desk: "a" } },
  boss: { role: "boss" },
  temp: { role: "temp" },
};

onEveryDatabase("store methods", { sql, files, accounts }, (test) => {
  const on = (site, store, login) => (method, params) => site.rpc(login)(`store.${method}`, { store, ...params });

  test("each operator picks the rows that it says", async (site) => {
    const score = (id) => (id % 4 === 0 ? null : id % 7);
    const cases = [
      [{ score: 3 }, (id) => score(id) === 3],
      [{ score: { ne: 3 } }, (id) => score(id) !== 3],
      [{ score: null }, (id) => score(id) === null],
      [{ score: { isNull: false } }, (id) => score(id) !== null],
      [{ score: { gt: 1, lt: 4 } }, (id) => [2, 3].includes(score(id))],
      [{ score: { gte: "5", lte: 5 } }, (id) => score(id) === 5],
      [{ score: [1, null] }, (id) => [1, null].includes(score(id))],
      [{ score: { notIn: [1, 2] } }, (id) => ![1, 2].includes(score(id))],
      [{ score: { in: [] } }, () => false],
      [{ id: "99999999999999999999" }, () => false],
      [{ at: "2024-01-02" }, (id) => id % 3 === 1],
      [{ at: { lte: "2024-01-02" } }, (id) => id % 3 !== 2],
      [{ id: { lt: 20 }, or: [{ id: 1 }, { and: [{ id: { gt: 17 } }] }] }, (id) => [1, 18, 19].includes(id)],
    ];
    for (const [filter, accepts] of cases) {
      const { rows } = await on(site, "A.ties")("list", { filter, sort: "id", limit: 1000 });
      assert.equal(
        rows.map(({ id }) => id),
        numbers.filter(accepts),
        JSON.stringify(filter),
      );
    }
  });

  test("a wrong store, field, operator or limit gets an error that says what is right", async (site) => {
    const say = async (params) => (await failureOf(on(site, "A.ties")("list", params))).message;
    assert.match(await say({ store: "tasts" }), 'Did you mean "A.tasks"?');
    assert.match(await say({ store: "ties" }), "A.ties, B.ties");
    assert.match(await say({ filter: { scor: 1 } }), "id, status, score, at");
    assert.match(await say({ filter: { score: { like: 1 } } }), "eq, ne, gt");
    assert.match(await say({ limit: 1001 }), "limit: Must be <= 1000");
    assert.match(await say({ filter: numbers.reduce((inner) => ({ or: [inner] }), {}) }), "levels deep");
    assert.match(await say({ after: "junk" }), "after:");
    assert.match(await say({ filter: { id: 2 ** 53 + 2 } }), "send it as a string");
  });

  test("pages and cursors each give every row once, whatever ties and NULLs the order has", async (site) => {
    const call = on(site, "A.ties");
    for (const sort of ["status", "score", "-score", ["at", "-score"]]) {
      const [byPage, byCursor] = [[], []];
      for (let page = 1, after; page <= 10; page++) {
        byPage.push(...(await call("list", { sort, limit: 30, page })).rows.map(({ id }) => id));
        const result = await call("list", { sort, limit: 30, after, count: false, fields: "id" });
        byCursor.push(...result.rows.map(({ id }) => id));
        assert.is(result.total, null);
        assert.is(result.next === null, page === 10);
        after = result.next;
      }
      assert.is(new Set(byPage).size, 300);
      assert.equal(byCursor, byPage);
    }
  });

  test("the default order and page size apply, and a count can be cut short", async (site) => {
    const { rows, total } = await on(site, "A.ties")("list", { filter: { score: { isNull: false } }, countLimit: 100 });
    assert.equal([rows.length, rows[0].score, total], [7, 6, null]);
    assert.is((await on(site, "A.ties")("list", { page: 99 })).total, 300);
  });

  test("a count is exact up to its limit and null beyond it, for few rows and for many", async (site) => {
    for (const rows of [2, 499, 500, 501, 502, 900]) {
      for (const countLimit of [rows - 1, rows, rows + 1, 500, 10_000]) {
        const { total } = await on(site, "A.many")("list", { filter: { id: { lte: rows } }, limit: 1, countLimit });
        assert.is(total, rows > countLimit ? null : rows, `${rows} rows, counted to ${countLimit}`);
      }
    }
  });

  test("describe shows a caller only what they may use", async (site) => {
    assert.equal(
      (await site.rpc("temp")("store.describe")).stores.map(({ name }) => name),
      ["A.people", "A.tasks", "A.box"],
    );
    const { description, fields, actions, schema } = await on(site, "people", "clerk")("describe");
    assert.equal(
      [description, fields.map(({ name }) => name)],
      ["The staff.", ["id", "fullName", "desk", "pay", "secret"]],
    );
    assert.equal(
      actions.map(({ type }) => type),
      ["list", "info", "insert", "edit"],
    );
    assert.equal(schema.properties.fullName, {
      type: "string",
      title: "Full name",
      description: "Short please.",
      maxLength: 5,
    });
    assert.equal(schema.required, ["fullName"]);
    assert.match(
      (await failureOf(on(site, "people", "clerk")("remove", { key: 1 }))).message,
      '"exec" permission in "Daily work"',
    );
  });

  test("an unreadable field is in no row, search, sum, option or history, and cannot be written", async (site) => {
    const call = on(site, "people", "clerk");
    const before = await call("get", { key: 1 });
    await on(site, "people")("update", { key: 1, values: { email: "new@x" } });
    assert.equal(await call("get", { key: 1 }), before);
    assert.equal((await call("list", { search: "new@x" })).rows, []);
    assert.equal((await call("history", { key: 1 })).entries, []);
    for (const [method, params] of [
      ["list", { fields: ["email"] }],
      ["list", { filter: { or: [{ email: { contains: "n" } }] } }],
      ["aggregate", { measures: { m: { max: "email" } } }],
      ["aggregate", { measures: { m: { count: "*" } }, groupBy: "email" }],
      ["options", { field: "email" }],
      ["update", { key: 1, values: { email: "new@x" } }],
    ]) {
      assert.match((await failureOf(call(method, params))).message, 'There is no field "email"');
    }
    assert.is(await codeOf(on(site, "people", "boss")("update", { key: 1, values: { email: "b@x" } })), "forbidden");
  });

  test("a role that no row rule matches reaches nothing, and one with all reaches everything", async (site) => {
    const count = async (login) =>
      (await on(site, "people", login)("aggregate", { measures: { n: { count: "*" } } })).rows[0].n;
    assert.equal([await count("temp"), await count("clerk"), await count("boss")], [0, 2, 3]);
    assert.is(await codeOf(on(site, "people", "clerk")("history", { key: 2 })), "not_found");
  });

  test("no save moves a row out of the caller's reach", async (site) => {
    assert.is(await codeOf(on(site, "people", "clerk")("update", { key: 1, values: { desk: "b" } })), "forbidden");
    assert.is(await codeOf(on(site, "tasks")("insert", { values: { title: "x", size: 99 } })), "forbidden");
    assert.equal(
      [await site.db.value("SELECT desk FROM people WHERE id = 1"), await site.db.value("SELECT COUNT(*) FROM tasks")],
      ["a", 0],
    );
    assert.match((await site.pages().get(storeUrl("A.tasks"))).text(), /New task.*Nothing to do\./);
  });

  test("a reference to a store obeys that store's rules, and one to a table does not", async (site) => {
    const call = on(site, "tasks", "clerk");
    assert.equal(await call("options", { field: "owner" }), {
      options: [
        { value: 1, label: "Ann" },
        { value: 3, label: "Cy" },
      ],
      more: false,
    });
    assert.equal(await call("options", { field: "reviewer", search: "b" }), {
      options: [{ value: 2, label: "Bo" }],
      more: false,
    });
    assert.is((await call("options", { field: "reviewer", limit: 2 })).more, true);
    assert.equal(
      Object.keys((await failureOf(call("insert", { values: { title: "x", owner: 2, reviewer: 2 } }))).fields),
      ["owner"],
    );
    const { key, row } = await on(site, "tasks")("insert", { values: { title: "x", owner: 2, reviewer: 2 } });
    assert.equal(row._labels, { owner: "Bo bo@x", reviewer: "Bo" });
    assert.equal((await call("get", { key })).row._labels, { owner: null, reviewer: "Bo" });
    assert.is((await call("list", { filter: { owner: { contains: "Bo" } } })).total, 0);
    assert.equal(await site.db.rows("SELECT author, kind FROM tasks"), [{ author: "by admin", kind: "todo" }]);
    assert.is(await codeOf(call("update", { key, values: { size: 1 } })), "forbidden");
    assert.is(await codeOf(on(site, "tasks")("update", { key, values: { size: 13 } })), "invalid");
    assert.equal(await call("remove", { key }), { removed: true });
  });

  test("two people who change different fields both win, and the same field is a conflict", async (site) => {
    const call = on(site, "people");
    const { key, version, row } = await call("insert", { values: { fullName: "Di" } });
    assert.is(row.desk, "z");
    await call("update", { key, version, values: { desk: "q" } });
    await call("update", { key, version, values: { fullName: "Dee" } });
    const conflict = await failureOf(call("update", { key, version, values: { desk: "r" } }));
    assert.equal(
      [conflict.rpcCode, Object.keys(conflict.fields), conflict.row.desk, conflict.row.fullName],
      [-32009, ["desk"], "q", "Dee"],
    );
    await site.db.run(`UPDATE people SET pay = 5 WHERE id = ${key}`);
    assert.is(await codeOf(call("remove", { key, version: conflict.version })), "conflict");
    const { entries } = await call("history", { key });
    assert.equal(
      entries.map(({ by, face, action }) => [by, face, action]),
      [
        ["admin", "rpc", "update"],
        ["admin", "rpc", "update"],
        ["admin", "rpc", "insert"],
      ],
    );
    assert.equal(entries[0].changes, { fullName: { old: "Di", new: "Dee" } });
    await call("remove", { key });
  });

  test("a form keeps its input through a conflict, shows the other value, and then saves", async (site) => {
    const open = () => site.pages().get(storeUrl("A.people", { action: "edit" }, 3));
    const [first, second, third] = [await open(), await open(), await open()];
    await first.submit({ desk: "p" });
    await second.submit({ fullName: "Cyd" });
    const conflict = await third.submit({ desk: "mine" });
    assert.equal(
      [conflict.status, conflict.text(".theirs"), new Map(conflict.entries()).get("desk")],
      [409, "p", "mine"],
    );
    await conflict.submit();
    assert.equal(await site.db.rows("SELECT name, desk FROM people WHERE id = 3"), [{ name: "Cyd", desk: "mine" }]);
    await site.db.run("UPDATE people SET desk = 'a' WHERE id = 3");
  });

  test("keys and read-only fields cannot change, and a password is hashed and never shown", async (site) => {
    const call = on(site, "people");
    const { fields } = await failureOf(call("update", { key: 1, values: { id: 9, pay: "9", fullName: "Annabel" } }));
    assert.equal(Object.keys(fields), ["id", "pay", "fullName"]);
    assert.not.ok("secret" in (await call("update", { key: 1, values: { secret: "hunter22" } })).row);
    assert.match(await site.db.value("SELECT secret FROM people WHERE id = 1"), /^scrypt\$/);
    assert.is(await site.db.value("SELECT changes FROM festi_audit_log ORDER BY id DESC"), '{"secret":{}}');
    assert.match((await site.pages().get(storeUrl("A.people"))).text("tbody"), "€1.10");
  });

  test("sums keep their digits, and groups their labels", async (site) => {
    const measures = {
      sum: { sum: "pay" },
      mean: { avg: "id" },
      top: { max: "fullName" },
      paid: { count: "pay" },
      ids: { sum: "id" },
    };
    assert.equal((await on(site, "people")("aggregate", { measures })).rows, [
      { sum: "3.30", mean: 2, top: "Cyd", paid: 2, ids: 6 },
    ]);
    await on(site, "tasks")("insert", { values: { title: "x", reviewer: 2 } });
    const { rows } = await on(site, "tasks")("aggregate", { measures: { n: { count: "*" } }, groupBy: ["reviewer"] });
    assert.equal(rows, [{ reviewer: 2, _labels: { reviewer: "Bo" }, n: 1 }]);
    assert.is(await codeOf(on(site, "people")("aggregate", { measures: { s: { sum: "desk" } } })), "invalid");
  });

  test("a declared key that is not unique writes nothing", async (site) => {
    assert.is(await codeOf(on(site, "by_name", "boss")("update", { key: "a", values: { name: "x" } })), "conflict");
    assert.is((await on(site, "by_name", "boss")("get", { key: "b" })).row.name, "Bo");
    assert.is(await codeOf(on(site, "by_name", "boss")("list")), "forbidden");
    assert.is(await codeOf(on(site, "by_name", "clerk")("get", { key: "b" })), "forbidden");
  });

  test("a store that only takes rows shows none", async (site) => {
    assert.is(
      (await (await site.pages(null).get(storeUrl("A.box"))).submit({ title: "hello" })).text(".toasts"),
      "Added",
    );
    for (const [method, params] of [["list"], ["get", { key: 1 }], ["options", { field: "title" }]]) {
      assert.is(await codeOf(on(site, "box", null)(method, params)), "forbidden");
    }
  });

  test("writers at once lose no update", async (site) => {
    const call = on(site, "tasks");
    const { key } = await call("insert", { values: { title: "n", size: 100 } });
    const raise = async () => {
      const { row, version } = await call("get", { key });
      await call("update", { key, version, values: { size: row.size + 1 } }).catch((error) =>
        error.code === "conflict" ? raise() : Promise.reject(error),
      );
    };
    await Promise.all(numbers.slice(0, 15).map(raise));
    assert.is((await call("get", { key })).row.size, 115);
  });
});
