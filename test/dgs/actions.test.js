// Actions beyond one row's edit: conditions, forms, selections, batches, prefill and revert; and what a list displays.
import * as assert from "uvu/assert";
import { codeOf, failureOf } from "../support/clients.js";
import { onEveryDatabase } from "../support/site.js";
import { messagesOf, storeOf, storeOn } from "../support/stores.js";

const sql = `
  CREATE TABLE jobs (id COUNTER, title VARCHAR(9) UNIQUE, state VARCHAR(9) DEFAULT 'new', cost DECIMAL(8,2), desk VARCHAR(9), secret VARCHAR(200));
  CREATE TABLE pairs (a VARCHAR(9), b VARCHAR(9), note VARCHAR(9), PRIMARY KEY (a, b));
  INSERT INTO pairs (a, b) VALUES ('1', '1'), ('1', '2'), ('2', '1'), ('a,b', 'c'), ('a', 'b,c');`;
const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk }",
  "definitions/A.yaml": `
    sections:
      work: { grants: { clerk: exec } }
      money: {}
    stores:
      jobs:
        permission: work
        defaultOrderField: title
        fields:
          - { name: title, required: true }
          - { name: state, options: [new, done] }
          - { name: cost, permission: money }
          - { name: desk }
          - { name: secret, type: password }
        actions:
          - list
          - info
          - { type: insert, prefill: true }
          - { type: batchInsert, fields: [title, desk] }
          - { type: edit, when: { state: new } }
          - { type: grideditor, fields: desk }
          - { type: remove, when: { state: { ne: done } } }
          - { type: print, link: "/print/%id%/", icon: printer }
          - { type: report, handler: A.echo, view: top }
          - type: hand
            handler: A.echo
            when: { desk: "S%auth_login%" }
            form:
              - { name: why, required: true, maxChars: 5 }
              - { name: days, type: number, default: 3 }
              - { name: fee, type: price }
              - { name: to, foreignStore: jobs, foreignValueField: title }
        grouped: [edit, remove, { type: tag, handler: A.echo }]
        rowRules: [{ userType: clerk, search: { desk: { ne: hidden } } }]
        highlights:
          - { cssClass: success, fields: { state: done } }
          - { cssClass: danger, fields: { cost: { gt: 15 } } }
        aggregations: [{ field: cost }, { field: title, type: count }, { field: id, type: max }, { field: desk, type: custom }]
        listeners: [{ event: store.aggregation, handler: A.total }]
      single: { table: jobs, actions: [list, edit, remove] }
      unlogged: { table: jobs, audit: false, actions: [info, edit] }
      pairs: { actions: [list, edit, remove], grouped: [edit, remove] }`,
  "handlers/A.ts": `
    export const echo = (ctx, { keys, values }) => ({ keys, values });
    export function total(ctx, event) { event.value = [event.field, event.search].join(); }`,
};

onEveryDatabase("actions", { sql, files, accounts: { clerk: { role: "clerk" } } }, (define) => {
  const test = (name, work) =>
    define(name, async (site) => {
      await site.db.run(`DELETE FROM jobs; DELETE FROM festi_audit_log; INSERT INTO jobs (id, title, state, cost, desk) VALUES
        (101, 'a', 'new', 10, 'clerk'), (102, 'b', 'done', 20, 'x'), (103, 'c', 'new', 5.5, 'hidden'), (104, 'd', 'new', NULL, 'x')`);
      const run = (store) => (action, keys, values) => store("action", { action, keys, values });
      const [admin, clerk] = [storeOf(site, "jobs"), storeOf(site, "jobs", "clerk")];
      await work({
        site,
        admin: Object.assign(admin, { run: run(admin) }),
        clerk: Object.assign(clerk, { run: run(clerk) }),
      });
    });

  test("a displayed row has the actions that apply to it, and a highlight that tells no hidden value", async ({
    admin,
    clerk,
  }) => {
    const { rows, totals } = await clerk("list", { display: true, limit: 2 });
    assert.equal(
      rows.map(({ _meta }) => [_meta.cssClass, _meta.actions.join()]),
      [
        [undefined, "info,edit,grideditor,remove,print,hand,tag"],
        ["success", "info,grideditor,print,tag"],
      ],
    );
    assert.equal(totals, { title: 3, id: 104, desk: "desk," });
    assert.is((await admin("get", { key: 102, display: true })).row._meta.cssClass, "danger");
    assert.equal((await admin("list", { display: true, search: "x" })).totals, {
      cost: "20.00",
      title: 2,
      id: 104,
      desk: "desk,x",
    });
    assert.equal(Object.keys(await admin("list")), ["rows", "total", "next"]);
    await clerk.set(102, { desk: "y" }, rows[1]._meta.version);
    assert.is(await codeOf(clerk.set(102, { desk: "z" }, rows[1]._meta.version)), "conflict");
  });

  test("when and fields refuse, and do not only hide", async ({ admin, clerk }) => {
    assert.equal(await messagesOf(admin.set(102, { title: "z" })), { title: "Is read-only" });
    assert.is(await codeOf(admin.remove(102)), "forbidden");
    assert.is(await codeOf(clerk.run("hand", [104], { why: "x" })), "forbidden");
    assert.equal(
      [await codeOf(admin.run("print", [101])), await codeOf(admin.run("report", [101]))],
      ["invalid", "invalid"],
    );
  });

  test("an action's form is validated like a row, and has its own options", async ({ site, clerk }) => {
    assert.equal(Object.keys(await messagesOf(clerk.run("hand", [101], { days: "x", to: 103, who: 1 }))).sort(), [
      "days",
      "to",
      "who",
      "why",
    ]);
    const { result } = await storeOn(await site.mcp("clerk"), "jobs")("action", {
      action: "hand",
      keys: [101],
      values: { why: "ill", to: "104", fee: "1234567890123456.01" },
    });
    assert.equal(result, { keys: [101], values: { why: "ill", to: 104, fee: "1234567890123456.01", days: 3 } });
    assert.equal(await clerk.labels("to", { action: "hand" }), ["a", "b", "d"]);
    const { actions, generalActions, groupedActions } = await clerk("describe", { display: true });
    assert.equal(
      actions.find(({ type }) => type === "hand").form.map(({ name }) => name),
      ["why", "days", "fee", "to"],
    );
    assert.equal(
      [generalActions, groupedActions].map((list) => list.map(({ type }) => type)),
      [
        ["insert", "batchInsert", "report"],
        ["edit", "remove", "tag"],
      ],
    );
  });

  test("a bulk edit or removal changes all of its rows or none, and only where it is grouped", async ({
    site,
    admin,
    clerk,
  }) => {
    const refusals = [
      ["edit", [101, 103], { desk: "z" }, "not_found"],
      ["edit", [101, 102], { desk: "z" }, "forbidden"],
      ["edit", [101, 104], { title: "same" }, "conflict"],
      ["edit", [101, 104], { cost: 1 }, "invalid"],
      ["edit", [101], { desk: "hidden" }, "forbidden"],
      ["remove", [101, 102], {}, "forbidden"],
      ["remove", [], {}, "invalid"],
    ];
    const before = await admin.rows();
    for (const [action, keys, values, code] of refusals)
      assert.is(await codeOf(clerk.run(action, keys, values)), code, JSON.stringify([keys, values]));
    assert.is(await codeOf(storeOf(site, "single")("action", { action: "remove", keys: [101] })), "invalid");
    assert.equal(await admin.rows(), before);
    assert.is((await clerk.run("edit", [101, 104, "101"], { desk: "z" })).message, "2 rows were changed");
    assert.equal((await admin.history(104))[0].changes, { desk: { old: "x", new: "z" } });
    await clerk.run("remove", [101, 104]);
    assert.equal(await admin.column("id"), [102, 103]);
  });

  test("a bulk action on a composite key touches exactly that row (case 7)", async ({ site }) => {
    const pairs = storeOf(site, "pairs");
    const keys = [
      { a: 1, b: 2 },
      { a: "a,b", b: "c" },
    ];
    await pairs("action", { action: "edit", keys, values: { note: "hit" } });
    assert.equal(await pairs.column("b", { filter: { note: "hit" } }), ["2", "c"]);
    await pairs("action", { action: "remove", keys });
    assert.equal(await pairs.column("note"), [null, null, null]);
  });

  test("a batch reports every wrong row, and adds all or none", async ({ admin }) => {
    const rows = [{ title: "e" }, { title: "e" }, { desk: "x" }, { title: "f", state: "done" }];
    assert.equal(Object.keys(await messagesOf(admin.run("batchInsert", [], { rows }))), [
      "rows.1.title",
      "rows.2.title",
      "rows.3.state",
    ]);
    assert.is((await admin("list")).total, 4);
    const { result } = await admin.run("batchInsert", [], { rows: [{ title: "e" }, { title: "f" }] });
    assert.equal(await admin.column("title", { filter: { id: result.keys } }), ["e", "f"]);
    assert.is(await codeOf(admin.run("batchInsert", [], { rows: [1] })), "invalid");
  });

  test("prefill copies the first row of the caller's own list", async ({ clerk }) => {
    assert.equal((await clerk("prefill", { sort: "-title", filter: { id: { lt: 104 } } })).values, {
      title: "b",
      state: "done",
      desk: "x",
    });
    assert.equal((await clerk("prefill", { search: "nothing" })).values, { state: "new" });
  });

  test("revert takes one change back, as far as the caller may", async ({ admin, clerk }) => {
    await admin.set(101, { title: "z", cost: 11, secret: "long enough" });
    await admin.set(101, { desk: "later" });
    await admin.set(104, { title: "other" });
    const [[, { id: entry }], [{ id: foreign }]] = [await admin.history(101), await admin.history(104)];
    const { row, kept } = await clerk("revert", { key: 101, entry });
    assert.equal([row.title, row.desk, kept, (await admin.row(101)).cost], ["a", "later", ["secret"], "11.00"]);
    assert.equal((await admin.history(101))[0].by, "clerk");
    assert.is(await codeOf(admin("revert", { key: 101, entry: foreign })), "not_found");
    const { key } = await admin.add({ title: "new" });
    assert.match(
      (await failureOf(admin("revert", { key, entry: (await admin.history(key))[0].id }))).message,
      "nothing",
    );
  });

  test("a store may keep out of the audit log", async ({ site }) => {
    await storeOf(site, "unlogged").set(101, { title: "z" });
    assert.equal(await site.db.rows("SELECT id FROM festi_audit_log"), []);
  });
});
