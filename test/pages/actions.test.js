// Actions and relations without a script: links, handlers, selections, several new rows, children, trees and history.
import * as assert from "uvu/assert";
import { storeUrl } from "../support/faces.js";
import { siteSuite } from "../support/site.js";
import { rowIn, WORKSHOP } from "../support/workshop.js";

const files = {
  ...WORKSHOP.files,
  "definitions/More.yaml": `
    stores:
      crew:
        table: people
        fields: [{ name: name }, { name: state }]
        actions:
          - list
          - { type: card, link: "/cards/%name%/", icon: id-card, when: { state: ready } }
          - { type: leave, link: "/leave/%id%/", confirmDialog: true, dialogTitle: "Leave %name%?", dialogMessage: "It is %state%.", button: Go }
          - { type: help, link: /help/, view: top }
          - { type: count, handler: More.count, view: top }
          - type: move
            handler: More.move
            title: "Move %name%"
            redirectUrl: "/moved/%id%/"
            form:
              - { name: land, foreignStore: lands, required: true }
              - { name: days, type: number, default: 2 }
        grouped: [{ type: print, link: "/print/?as=pdf" }]
      chart:
        table: people
        audit: false
        fields: [{ name: name, clicable: true }, { name: state }, { name: boss_id, foreignStore: chart }]
        relations:
          - { type: child, foreignTable: chart, treeCaption: name }
          - { type: parent, foreignTable: chart }
        actions: [list, info, insert, { type: parent, caption: Up }]
      homes:
        table: towns
        emptyMessage: No town here
        fields: [{ name: name }, { name: land_id, foreignStore: lands }]
        relations: [{ type: parent, foreignTable: App.lands }]
        actions:
          - list
          - { type: land, relation: App.lands, relationType: parent }
          - { type: batchInsert, fields: [name, land_id], title: New towns, button: Found, redirectUrl: /founded/ }
          - { type: remove, dialogTitle: "Raze %name%?", button: Raze, redirectUrl: "/razed/%name%/" }
      bosses:
        table: people
        relations: [{ type: child, foreignTable: bosses, treeCaption: state }]
        actions: [list, child]
      pairs: { table: kits, actions: [list, remove], grouped: [remove] }`,
  "handlers/More.ts": `
    export const count = () => ({ message: "Counted", result: 3 });
    export const move = (ctx, { keys, values }) => \`\${keys} to \${values.land} for \${values.days}\`;`,
};

const open = async (site, ...place) => (await site.signedIn()).get(storeUrl(...place));
const names = (page) => page.texts("tbody td.is-text:first-child, tbody .pick + td");

/** Ticks rows of a list, and presses one of the selection's buttons. */
function select(list, caption, keys) {
  const button = list.root.querySelectorAll("#selection button").find(({ text }) => text.trim() === caption);
  const rows = keys.map((key) => ["_row", JSON.stringify([key].flat().map(String))]);
  return list.visitor.post(button.getAttribute("formaction"), [...list.entries("#selection"), ...rows]);
}

const press = (page, selector) => page.visitor.post(page.attributes(selector, "formaction")[0], page.entries("#act"));

siteSuite("a store's own actions", { ...WORKSHOP, files }, (test) => {
  test("a link shows on the rows that it applies to, and may ask first", async (site) => {
    const list = await open(site, "More.crew");
    assert.equal(list.attributes("[title=Card]", "href"), ["/cards/Bo/", "/cards/Cy/"]);
    assert.equal(list.texts(".page-head .button"), ["Help", "Count"]);
    assert.is((await open(site, "More.crew", { action: "card" }, 1)).status, 403);
    const question = await list.follow('a[href*="action=leave"]');
    assert.equal(question.texts("h1, .ask, .form-foot button"), ["Leave Ada?", "It is new.", "Go"]);
    assert.is((await question.submit()).path, "/leave/1/");
    assert.is((await select(list, "Print", [1, 3])).path, "/print/?as=pdf&key=1&key=3");
  });

  test("a handler above the list asks, runs without a row, and shows its result", async (site) => {
    const question = await (await open(site, "More.crew")).follow('a[href*="action=count"]');
    assert.equal((await question.submit()).texts("main p, main pre"), ["Counted", "3"]);
  });

  test("a handler's form is checked like a row's, and its values reach the handler", async (site) => {
    const form = await open(site, "More.crew", { action: "move" }, 2);
    assert.equal([form.text("h1"), form.texts("[name=land] option")], ["Move Bo", ["", "Many", "Norway", "Peru"]]);
    const refused = await form.submit({ days: "soon" });
    assert.equal([refused.status, refused.attributes("[aria-invalid]", "name")], [422, ["land", "days"]]);
    const done = await form.submit({ land: "2" });
    assert.equal([done.path, done.text(".toast")], ["/moved/2/", "2 to 2 for 2"]);
  });

  test("a handler that does not ask is a button, and a GET never runs it", async (site) => {
    await open(site, "App.staff", { action: "retire" }, 2);
    assert.is((await rowIn(site, "staff", 2)).state, "ready");
    const done = await press(await open(site, "App.staff", { sort: "-name" }), "tbody button");
    assert.equal([done.url.search, done.text(".toast")], ["?sort=-name", "Retired 3"]);
  });
});

siteSuite("many rows at once", { ...WORKSHOP, files }, (test) => {
  test("editing a selection changes only what was filled in or ticked", async (site) => {
    const form = await select(await open(site, "App.staff"), "Edit", [1, 2]);
    assert.is(form.text("h1"), "Edit: 2 rows");
    assert.is((await form.submit()).text("[role=alert]"), "Choose what to change");
    assert.is((await form.submit({ state: "ready", _change: "phone" })).text(".toast"), "2 rows were changed");
    const { name, state, phone } = await rowIn(site, "staff", 1);
    assert.equal([name, state, phone], ["Ada", "ready", null]);
  });

  test("removing a selection asks first, and takes exactly those rows or none", async (site) => {
    await site.rpc()("store.update", { store: "people", key: 2, values: { kit: [1, 2] } });
    const question = await select(await open(site, "More.pairs"), "Remove", [[2, 1]]);
    assert.is(question.text(".ask"), "1 row will be removed for good.");
    assert.is((await question.submit()).texts("tbody tr").length, 2);
    assert.equal((await rowIn(site, "people", 2)).kit, [2]);

    const staff = await open(site, "App.staff");
    assert.is((await (await select(staff, "Remove", [3, 1])).submit()).status, 409);
    assert.equal(names(await open(site, "App.staff")), ["Ada", "Bo", "Cy"]);
    assert.equal(
      [(await select(staff, "Remove", [])).status, (await select(staff, "Remove", [[1, 2]])).status],
      [422, 404],
    );
  });

  test("several new rows are added together, empty lines are skipped, and an error stands in its line", async (site) => {
    const form = await (await open(site, "App.tools", { action: "batchInsert" })).submit({
      "rows.1.name": "Awl",
      _refresh: "more",
    });
    assert.is(form.texts("tbody tr").length, 10);
    const refused = await form.submit({ "rows.8.name": " " });
    assert.equal(refused.attributes("[aria-invalid]", "name"), ["rows.8.name"]);
    const done = await refused.submit({ "rows.8.name": "Vice" });
    assert.equal([done.text(".toast"), done.texts("td.is-text").slice(3)], ["2 rows were added", ["Awl", "Vice"]]);
  });

  test("a cell has a form of its own, for the fields that its action names", async (site) => {
    const list = await open(site, "App.staff");
    assert.is(list.texts("tbody tr:first-child .edit-cell").length, 2);
    await (await list.follow(".edit-cell")).submit({ state: "gone", name: "Sneaked" });
    const { name, state } = await rowIn(site, "staff", 1);
    assert.equal([name, state], ["Ada", "gone"]);
    assert.is((await open(site, "App.staff", { action: "grideditor", field: "name" }, 1)).status, 404);
  });
});

siteSuite("relations and history", { ...WORKSHOP, files }, (test) => {
  test("a child list shows one parent's rows under its name, and a new row joins them", async (site) => {
    const towns = await (await open(site, "App.lands")).follow('tbody a[href*="parent."]');
    assert.equal([towns.text("h1"), names(towns)], ["Norway: Towns", ["Oslo", "Bergen"]]);
    assert.equal(towns.texts(".breadcrumbs li"), ["Home", "Lands", "Norway", "Towns"]);
    const added = await (await towns.follow(".page-head .primary")).submit({ name: "Bodø" });
    assert.equal(names(added), ["Oslo", "Bergen", "Bodø"]);
  });

  test("a record lists its children, and adding one comes back to it", async (site) => {
    const record = await open(site, "App.lands", { action: "info" }, 2);
    const back = await (await record.follow(".children [data-dialog]")).submit({ name: "Cusco" });
    assert.equal([back.text("h1"), names(back)], ["Peru", ["Lima", "Cusco"]]);
    const many = await open(site, "App.lands", { action: "info" }, 3);
    assert.equal([many.text(".children h2"), names(many).length], ["Towns 150", 10]);
    assert.match((await many.follow(".page-head .danger")).text(".ask"), "These go too: Towns.");
  });

  test("a row leads to its parent, `treeCaption` names a parent, and a list with no children says so", async (site) => {
    const lands = await (await open(site, "More.homes")).follow('tbody a[href*="filter.id"]');
    assert.equal(lands.texts("td.is-text"), ["Norway"]);
    assert.is((await open(site, "More.bosses", { "parent.boss_id": 2 })).text("h1"), "ready: Bosses");
    assert.is((await open(site, "More.homes", { "parent.land_id": 9 })).text(".empty p"), "No town here");
  });

  test("built-in actions take their words and their way on from the definition", async (site) => {
    const form = await open(site, "More.homes", { action: "batchInsert", "parent.land_id": 3 });
    assert.equal(form.texts("h1, [data-save]"), ["New towns", "Found"]);
    assert.is((await form.submit({ "rows.0.name": "Ur" })).path, "/founded/");
    const [town] = (await site.rpc()("store.list", { store: "towns", filter: { name: "Ur" } })).rows;
    assert.is(town.land_id, 3);
    const question = await open(site, "More.homes", { action: "remove" }, town.id);
    assert.equal(question.texts("h1, .form-foot button"), ["Raze Ur?", "Raze"]);
    assert.is((await question.submit()).path, "/razed/Ur/");
  });

  test("a tree starts at its roots and is walked down and up, while a search sees all of it", async (site) => {
    const roots = await open(site, "More.chart");
    const second = await (await roots.follow("tbody td a")).follow("tbody td a");
    assert.equal([names(roots), names(second)], [["Ada"], ["Cy"]]);
    assert.equal(second.texts(".breadcrumbs li"), ["Home", "Chart", "Ada", "Bo"]);
    assert.equal(
      [roots.texts(".page-head .button"), names(await second.follow(".page-head .button"))],
      [["Add"], ["Bo"]],
    );
    assert.equal(names(await open(site, "More.chart", { search: "Cy" })), ["Cy"]);
    assert.equal(names(await roots.follow('a[href*="tree=all"]')), ["Ada", "Bo", "Cy"]);
  });

  test("the home page counts each store's rows, and leads to what was changed last", async (site) => {
    await site.rpc()("store.update", { store: "towns", key: 10, values: { name: "Renamed" } });
    const home = await site.pages().get("/");
    assert.ok(home.texts(".tile").includes("Tools 3 rows"));
    assert.is((await home.follow(".latest a")).text("h1"), "Renamed");
  });

  test("history shows what changed, by label, and takes a change back", async (site) => {
    const values = { name: "Ava", town_id: 2, kit: [1, 2] };
    await site.rpc()("store.update", { store: "people", key: 1, values });
    const record = await open(site, "App.people", { action: "info" }, 1);
    assert.equal(
      [record.texts(".history del"), record.texts(".history ins")],
      [
        ["Ada", "Oslo", "Drill"],
        ["Ava", "Bergen", "Saw, Drill"],
      ],
    );
    const reverted = await press(record, ".history button");
    assert.equal([reverted.text("h1"), reverted.text(".toast")], ["Ada", "Taken back"]);
    assert.is((await press(record, ".history button")).status, 409);
    assert.equal((await open(site, "More.chart", { action: "info" }, 1)).texts(".history"), []);
  });
});
