// Stores whose rows come from a handler instead of a table.
import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { codeOf, failureOf } from "./support/clients.js";
import { FACES } from "./support/faces.js";
import { onEveryDatabase, problemsOf } from "./support/site.js";

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk }",
  "definitions/Ops.yaml": `
    sections: { ops: { grants: { clerk: exec } }, secrets: {} }
    stores:
      queues:
        source: Ops.queueRows
        primaryKey: name
        permission: ops
        fields:
          - { name: name, sorting: true, filter: text }
          - { name: waiting, type: number, sorting: true, filter: range }
          - { name: paused, type: checkbox }
          - { name: desk }
          - { name: secret, permission: secrets }
        actions: [list, info, insert, edit, remove]
        rowRules: [{ userType: clerk, filters: { desk: "S%desk%" } }]
        listeners:
          - { event: store.beforeInsert, handler: Ops.add }
          - { event: store.beforeUpdate, handler: Ops.change }
          - { event: store.beforeRemove, handler: Ops.drop }
      broken: { source: Ops.brokenRows, primaryKey: n, fields: [{ name: n, type: number }], actions: [list] }
      empty: { source: Ops.noRows, primaryKey: n, fields: [{ name: n }], actions: [list] }`,
  "handlers/Ops.ts": `
    let queues = [
      { name: "mail", waiting: 30, paused: false, desk: "a", secret: "hush" },
      { name: "Ärger's \\"1/2\\"", waiting: 4, paused: true, desk: "a" },
      { name: "print", waiting: 200, paused: false, desk: "b", extra: "not a field" },
      { name: "idle", waiting: null, paused: false, desk: "b" },
    ];
    export const queueRows = () => queues;
    export const brokenRows = () => [{ n: 1 }, { n: "many" }];
    export const noRows = async () => [];
    export function add(_ctx, event) {
      queues.push({ ...event.values });
      event.isUpdated = true;
    }
    export function change(_ctx, event) {
      Object.assign(queues.find(({ name }) => name === event.key), event.values);
      event.isUpdated = true;
    }
    export function drop(_ctx, event) {
      queues = queues.filter(({ name }) => name !== event.key);
      event.isUpdated = true;
    }`,
};
const STORE = "Ops.queues";
const ODD = 'Ärger\'s "1/2"';
const accounts = { clerk: { role: "clerk", attributes: { desk: "a" } } };

onEveryDatabase("a store with a source", { files, accounts }, (test) => {
  for (const [name, open] of Object.entries(FACES)) {
    test(`${name} sorts numbers as numbers, filters, searches, adds, edits and removes`, async (site) => {
      const face = await open(site, "admin");
      const keys = async (params) => (await face.list(STORE, params)).keys;
      assert.equal(await keys({ sort: "-waiting", filter: { waiting: { gte: 4 } } }), ["print", "mail", ODD]);
      assert.equal(await keys({ search: "ärger" }), [ODD]);
      await face.insert(STORE, { name: "fax", waiting: "1", desk: "c" });
      await face.update(STORE, "fax", { waiting: "2", paused: true });
      assert.equal((await face.get(STORE, "fax")).slice(0, 4), ["fax", "2", "Yes", "c"]);
      await face.remove(STORE, "fax");
      assert.is(await codeOf(face.get(STORE, "fax")), "not_found");
    });
  }

  test("cursors, sums and history work as on a table", async (site) => {
    const call = (method, params) => site.rpc()(`store.${method}`, { store: STORE, ...params });
    const first = await call("list", { sort: "waiting", limit: 3 });
    const rest = await call("list", { sort: "waiting", limit: 3, after: first.next });
    assert.equal([first.total, new Set([...first.rows, ...rest.rows].map(({ name }) => name)).size], [4, 4]);
    const { rows } = await call("aggregate", { measures: { all: { sum: "waiting" } }, groupBy: ["desk"] });
    assert.equal(rows.map(({ desk, all }) => `${desk} ${Number(all)}`).sort(), ["a 34", "b 200"]);
    await call("update", { key: "idle", values: { paused: true } });
    assert.equal((await call("history", { key: "idle" })).entries[0].action, "update");
  });

  test("row rules, field permissions, validation and versions bind before any listener writes", async (site) => {
    const call = (method, params) => site.rpc("clerk")(`store.${method}`, { store: STORE, ...params });
    const { rows } = await call("list", { sort: "waiting" });
    assert.equal(rows, [
      { name: ODD, waiting: 4, paused: true, desk: "a" },
      { name: "mail", waiting: 30, paused: false, desk: "a" },
    ]);
    assert.is((await call("list", { search: "hush" })).total, 0);
    const { version } = await call("get", { key: "mail" });
    await call("update", { key: "mail", values: { waiting: 31 } });
    const refused = [
      call("update", { key: "print", values: { waiting: 0 } }),
      call("remove", { key: "print" }),
      call("update", { key: "mail", values: { waiting: "many" } }),
      call("update", { key: "mail", values: { waiting: 32 }, version }),
      call("insert", { values: { name: "print" } }),
    ];
    assert.equal(await Promise.all(refused.map(codeOf)), ["not_found", "not_found", "invalid", "conflict", "conflict"]);
    const all = await site.rpc()("store.list", { store: STORE, sort: "-waiting", filter: { waiting: { gt: 9 } } });
    assert.equal([all.rows.map(({ waiting }) => waiting), (await call("list")).total], [[200, 31], 2]);
  });

  test("no rows are an empty list, and a row that does not fit is named in the log", async (site) => {
    assert.equal((await site.rpc()("store.list", ["empty"])).rows, []);
    assert.is((await failureOf(site.rpc()("store.list", ["broken"]))).code, "internal");
    assert.match(site.logged.join("\n"), "the source of Ops.broken, row 2, n: Must be");
  });
});

plain("an action that writes needs its listener, and a source its export", async () => {
  const problems = await problemsOf({
    "definitions/A.yaml": `
      stores:
        a: { source: A.rows, primaryKey: n, fields: [{ name: n }, { name: m }], actions: [list, edit] }
        b: { source: A.rowz, primaryKey: n, fields: [{ name: n }] }`,
    "handlers/A.ts": "export const rows = () => [];",
  });
  assert.match(problems.join("\n"), /A.yaml:2:.*store.beforeUpdate[\s\S]*A.yaml:3:.*did you mean "rows"/);
});

plain.run();
