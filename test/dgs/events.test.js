// A store's events: their order, their data, their transaction, and the three places that listeners come from.
import * as assert from "uvu/assert";
import { codeOf } from "../support/clients.js";
import { FACES } from "../support/faces.js";
import { onEveryDatabase } from "../support/site.js";
import { storeOf } from "../support/stores.js";

const WRITING =
  "prepareActionRequest prepareValues beforeInsert beforeUpdate prepareRepositoryValues insert update updateValues afterUpdate beforeRemove remove removeIntegrity".split(
    " ",
  );

const sql = `
  CREATE TABLE notes (id COUNTER, title VARCHAR(20), state VARCHAR(9), author VARCHAR(20));
  CREATE TABLE pins (note INTEGER, FOREIGN KEY (note) REFERENCES notes (id));
  CREATE TABLE trail (line VARCHAR(40));`;
const files = {
  "definitions/A.yaml": `
    settings: { lead: { default: "got " } }
    methods:
      heard: { rpc: true }
      twice: { rpc: true, params: { fails: { type: boolean } } }
    listeners: [{ event: store.insert, handler: A.everywhere }]
    stores:
      notes:
        module: A/notes
        fields: [{ name: title }, { name: state }]
        actions: &all [list, info, insert, edit, remove]
        listeners: [{ event: store.insert, handler: A.first }]
      shown:
        table: notes
        module: A/shown
        fields: [{ name: title }, { name: extra, isCustom: true }, { name: length, type: virtual }]
        actions: *all
        grouped: [remove]`,
  "handlers/A/log.ts": "export const log = [];",
  "handlers/A/index.ts": `
    import { log } from "./log.ts";
    export const heard = () => log.splice(0);
    export const first = () => log.push(["own"]);
    export const everywhere = () => log.push(["plugin"]);
    export const twice = (ctx, { fails }) => ctx.db.transaction(async () => {
      ctx.on("store.insert", () => log.push(["code"]));
      await ctx.store("notes").insert({ title: "inner" });
      log.push(["end"]);
      if (fails) throw new Error("undone");
    });`,
  "handlers/A/notes.ts": `
    import { ValidationError } from "festi";
    import { log } from "./log.ts";
    const effects = {
      prepareActionRequest: (ctx, { values }) => { values.title &&= values.title.trim(); },
      prepareValues: (ctx, { values }) => { values.author = ctx.user.login; },
      async beforeInsert(ctx, event) {
        if (event.values.title !== "by hand") return;
        await ctx.db.insert("notes", { id: 500, title: "handmade" });
        Object.assign(event, { isUpdated: true, key: 500 });
      },
      async removeIntegrity(ctx, event) {
        event.isUpdated = event.row.title === "soft";
        if (event.isUpdated) await ctx.db.update("notes", { state: "gone" }, { id: event.key });
      },
    };
    const listen = (name) => async (ctx, event) => {
      log.push([name, structuredClone(event)]);
      await ctx.db.insert("trail", { line: name });
      if ((event.values?.title ?? event.row?.title) === "no " + name.slice(0, 17)) throw new ValidationError("No");
      await effects[name]?.(ctx, event);
    };
    ${WRITING.map((name) => `export const ${name} = listen("${name}");`).join("\n")}`,
  "handlers/A/shown.ts": `
    export function loadActionRows(ctx, { rows }) { for (const row of rows) Object.assign(row, { length: row.title.length, extra: "x" }); }
    export function beforeUpdate(ctx, { values }) { values.title = ctx.setting("lead") + values.extra; }
    export function listActions(ctx, event) { event.actions = event.row.title === "keep" ? ["info", "invented"] : event.actions; }
    export function listGeneralActions(ctx, { actions }) { actions.push({ type: "help", caption: "Help", link: "/help/" }); }
    export function listGroupedActions(ctx, event) { event.actions = []; }
    export function fieldsPrefillValues(ctx, { values, fields }) { values.title = fields.join(); }`,
};

onEveryDatabase("store events", { sql, files }, (test) => {
  const heard = (site) => site.rpc()("heard");
  const names = async (site) => (await heard(site)).map(([name]) => name).join(" ");

  for (const [name, open] of Object.entries(FACES)) {
    test(`fire in their order through ${name}`, async (site) => {
      const face = await open(site, "admin");
      await face.insert("A.notes", { title: "one" });
      assert.is(
        await names(site),
        "prepareActionRequest prepareValues beforeInsert prepareRepositoryValues own insert plugin updateValues afterUpdate",
      );
      const key = await site.db.value("SELECT MAX(id) FROM notes");
      await face.update("A.notes", key, { title: "two" });
      assert.is(
        await names(site),
        "prepareActionRequest prepareValues beforeUpdate prepareRepositoryValues update updateValues afterUpdate",
      );
      await face.remove("A.notes", key);
      assert.is(await names(site), "beforeRemove remove");
    });
  }

  test("carry the key, the changes and the whole row, and what listeners change is saved", async (site) => {
    const notes = storeOf(site, "notes");
    const { key } = await notes.add({ title: " padded ", state: "a" });
    const inserted = Object.fromEntries(await heard(site));
    assert.equal(
      [inserted.prepareActionRequest.values.title, inserted.beforeInsert.key, inserted.insert.key],
      [" padded ", null, key],
    );
    await notes.set(key, { title: "padded", state: "b" });
    assert.equal(Object.fromEntries(await heard(site)).beforeUpdate, {
      ...{ store: "A.notes", action: "edit", key, isUpdated: false },
      values: { state: "b", author: "admin" },
      row: { id: key, title: "padded", state: "a", author: "admin" },
    });
  });

  test("a throw before the commit undoes the row and all that listeners wrote; one after it cannot", async (site) => {
    const count = (table) => site.db.value(`SELECT COUNT(*) FROM ${table}`);
    const counts = async () => [await count("notes"), await count("trail"), await count("festi_audit_log")];
    const before = await counts();
    for (const name of ["prepareValues", "beforeInsert", "prepareRepository", "insert", "updateValues"])
      assert.is(await codeOf(storeOf(site, "notes").add({ title: `no ${name}` })), "invalid");
    assert.equal([await counts(), (await names(site)).includes("afterUpdate")], [before, false]);
    await codeOf(storeOf(site, "notes").add({ title: "no afterUpdate" }));
    assert.is(Number(await count("notes")), Number(before[0]) + 1);
    await heard(site);
  });

  test("afterUpdate waits for the outermost commit, and code adds its listeners last", async (site) => {
    await site.rpc()("twice", { fails: false });
    assert.match(await names(site), /own insert plugin code updateValues end afterUpdate$/);
    await codeOf(site.rpc()("twice", { fails: true }));
    assert.match(await names(site), /plugin code updateValues end$/);
  });

  test("isUpdated takes over the write", async (site) => {
    const { key, row } = await storeOf(site, "notes").add({ title: "by hand" });
    assert.equal(
      [key, row.title, await site.db.rows("SELECT id FROM notes WHERE title = 'by hand'")],
      [500, "handmade", []],
    );
    assert.not.match(await names(site), "prepareRepositoryValues");
  });

  test("removeIntegrity turns a refused delete into a change of status", async (site) => {
    const notes = storeOf(site, "notes");
    const [soft, hard] = [(await notes.add({ title: "soft" })).key, (await notes.add({ title: "hard" })).key];
    await site.db.run(`INSERT INTO pins VALUES (${soft}), (${hard}); DELETE FROM trail`);
    assert.is(await codeOf(notes.remove(hard)), "conflict");
    await notes.remove(soft);
    assert.equal((await notes.history(soft))[0].changes, { state: { old: null, new: "gone" } });
    assert.equal(await site.db.rows("SELECT line FROM trail"), [{ line: "removeIntegrity" }]);
  });

  test("listeners fill fields that have no column, receive them, and change what is offered", async (site) => {
    const shown = storeOf(site, "shown");
    const { key, row } = await shown.add({ title: "keep" });
    assert.equal(row, { id: key, title: "keep", extra: "x", length: 4 });
    assert.equal((await shown("get", { key, display: true })).row._meta.actions, ["info"]);
    assert.is((await shown.set(key, { extra: null })).row.title, "got null");
    const { generalActions, groupedActions } = await shown("describe", { display: true });
    assert.equal([generalActions.map(({ type }) => type), groupedActions], [["insert", "help"], []]);
    assert.equal((await shown("prefill")).values, { title: "title,extra" });
  });
});
