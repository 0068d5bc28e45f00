// A small project with a form of every kind, for the tests of pages with and without a browser.
import sharp from "sharp";
import { storeUrl } from "./faces.js";

export const picture = (width) =>
  sharp({ create: { width, height: width, channels: 3, background: "#c44" } })
    .png()
    .toBuffer();

const many = Array.from({ length: 150 }, (_, index) => `(${index + 10}, 'Town ${index + 10}', 3)`);

const sql = `
  CREATE TABLE lands (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
  CREATE TABLE towns (id INTEGER PRIMARY KEY, name TEXT NOT NULL, land_id INTEGER REFERENCES lands);
  CREATE TABLE tools (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
  CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT NOT NULL, land_id INTEGER REFERENCES lands, town_id INTEGER REFERENCES towns,
    phone TEXT, bio TEXT, photo TEXT, papers TEXT, scan BLOB, extra TEXT, born DATETIME, state TEXT NOT NULL DEFAULT 'new',
    is_active BOOLEAN NOT NULL DEFAULT 1, boss_id INTEGER REFERENCES people);
  CREATE TABLE skills (person_id INTEGER REFERENCES people, tool_id INTEGER REFERENCES tools, value INTEGER, PRIMARY KEY (person_id, tool_id));
  CREATE TABLE kits (person_id INTEGER REFERENCES people, tool_id INTEGER REFERENCES tools, PRIMARY KEY (person_id, tool_id));
  INSERT INTO lands VALUES (1, 'Norway'), (2, 'Peru'), (3, 'Many');
  INSERT INTO towns VALUES (1, 'Oslo', 1), (2, 'Bergen', 1), (3, 'Lima', 2), ${many};
  INSERT INTO tools VALUES (1, 'Saw'), (2, 'Drill'), (3, 'Lathe');
  INSERT INTO people (id, name, land_id, town_id, phone, bio, extra, born, state, boss_id) VALUES
    (1, 'Ada', 1, 1, 'ask first', '<p class="x">Hello<br/>you</p>', '{"a":  [1]}', '1990-01-02 03:04:05', 'new', NULL),
    (2, 'Bo', 2, 3, NULL, NULL, NULL, NULL, 'ready', 1), (3, 'Cy', 2, 3, NULL, NULL, NULL, NULL, 'ready', 2);
  INSERT INTO skills VALUES (1, 1, 66);
  INSERT INTO kits VALUES (1, 2)`;

const plugin = `
routes: [{ path: /towns.json, method: findTowns }]
methods:
  findTowns: { params: { term: { type: string } }, readOnly: true }
stores:
  tools: { actions: [list, info, insert, batchInsert] }
  lands:
    relations: [{ type: child, foreignTable: towns, cascade: true }]
    actions: [list, info, remove, child]
  towns:
    fields: [{ name: name }, { name: land_id, foreignStore: lands }]
    actions: [list, info, insert, edit, remove]
  people:
    fields:
      - { name: name, sorting: true, filter: text, hint: As in the passport, disclaimer: Cannot be a number }
      - { name: land_id, foreignStore: lands, filter: select }
      - { name: town_id, foreignStore: towns, ajaxParent: land_id }
      - { name: phone, mask: "(99) a-9" }
      - { name: bio, type: wysiwyg, hide: true }
      - { name: photo, type: image, thumb: 8x8 }
      - { name: papers, type: multiFile, hide: true }
      - { name: scan, hide: true }
      - { name: extra, type: json, hide: true }
      - { name: born, hide: true }
      - { name: is_active, hide: true }
      - { name: skills, linkTable: skills, foreignStore: tools, options: { 1: Use, 2: Teach }, hide: true }
      - { name: kit, linkTable: kits, foreignStore: tools, multiple: true }
    actions: [list, info, insert, edit, remove]
  staff:
    table: people
    fields:
      - { name: name, sorting: true, filter: text }
      - { name: state, options: { new: New, ready: Ready, gone: Gone }, filter: multiple }
      - { name: phone }
    actions:
      - list
      - info
      - insert
      - edit
      - { type: grideditor, fields: [state, phone] }
      - { type: retire, handler: App.retire, when: { state: ready }, confirmDialog: false }
      - remove
    grouped: [edit, retire, remove]
  signup:
    table: people
    sectionsMode: wizard
    sections: [{ name: who }, { name: where }, { name: done, caption: Finish }]
    fields:
      - { name: name }
      - { name: town_id, section: where, foreignStore: towns, autocomplete: /towns.json, autocompleteMinLength: 3, autocompleteLimit: 1 }
      - { name: phone, section: done, autocomplete: true, regexp: "^[a-z ]*$" }
    actions: [list, info, insert, edit]
    listeners:
      - { event: store.wizardStepChange, handler: App.checkStep }
      - { event: store.frontendEvent, handler: App.answer }
      - { event: store.fetchForm, handler: App.addScript }
  tabbed:
    table: people
    sectionsMode: tabs
    sections: [{ name: one }, { name: two }]
    fields: [{ name: phone }, { name: name, section: two }]
    actions: [list, insert]`;

const handlers = `
  import { ValidationError } from "festi";
  export async function retire(ctx, { keys }) {
    for (const key of keys) await ctx.store("staff").update(key, { state: "gone" });
    return \`Retired \${keys.join(" and ")}\`;
  }
  export const findTowns = (ctx, { term }) => ({ results: [{ key: \`Lima (\${term})\`, value: 3 }, { key: \`Oslo (\${term})\`, value: 1 }] });
  export function checkStep(ctx, { data }) {
    if (data.name === "Nobody") throw new ValidationError({ name: \`Not at step \${data._currentStep}\` });
  }
  export function answer(ctx, event) {
    if (event.name !== "double") return;
    event.result = { twice: event.data.number * 2, key: event.key };
    ctx.response.notify("Doubled");
  }
  export const addScript = (ctx) => ctx.includeStatic("signup.js");`;

const script = `
  document.addEventListener("festi:step", ({ detail }) => {
    Jimbo.getDataGridStoreInstance("signup").fireBackendEvent("double", { number: detail.to }, ({ result }) => {
      document.querySelector("h1").textContent = JSON.stringify(result);
    });
  });`;

export const WORKSHOP = {
  sql,
  files: {
    "definitions/App/plugin.yaml": plugin,
    "definitions/App/static/signup.js": script,
    "handlers/App.ts": handlers,
  },
};

export const rowIn = async (site, store, key) => (await site.rpc()("store.get", { store, key })).row;
export const named = async (site, name) => (await site.rpc()("store.list", { store: "people", filter: { name } })).rows;
export const editing = (store, key) => storeUrl(`App.${store}`, { action: "edit" }, key);
export const adding = (store) => storeUrl(`App.${store}`, { action: "insert" });
