// The store events that only pages fire.
import * as assert from "uvu/assert";
import { storeUrl } from "../support/faces.js";
import { siteSuite } from "../support/site.js";

const sql = `
  CREATE TABLE hosts (id INTEGER PRIMARY KEY, name TEXT, zone TEXT, is_up BOOLEAN NOT NULL, owner TEXT);
  INSERT INTO hosts VALUES (1, 'alpha', 'east', 1, 'ann'), (2, 'beta', 'west', 1, 'bob')`;

const EVENTS = [
  ...["loadListData", "prepareListItem", "fetchListCellValueWithLink", "fetchList", "fetchFieldFilter"],
  ...["listGeneralActions", "listGroupedActions", "actionItems", "fetchForm", "getEditView", "frontendEvent"],
];

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk, guest: Guest }",
  "definitions/App/plugin.yaml": `
stores:
  hosts:
    userType: clerk
    fields: [{ name: name, url: "/h/%name%/", filter: text }, { name: zone, filter: select }, { name: is_up }, { name: load, isCustom: true, onlyList: true }]
    actions: [list, info, edit]
    rowRules: [{ userType: clerk, filters: { owner: "S%auth_login%" } }]
    listeners: [${EVENTS.map((name) => `{ event: store.${name}, handler: App.${name} }`)}]`,
  "definitions/App/templates/own-form.njk": '<p id="own">Own</p>{% include "store/form.njk" %}',
  "handlers/App.ts": `
    import { html } from "festi";
    export function loadListData(ctx, event) {
      for (const row of event.rows) row.load = \`<\${row.id}0%>\`;
      event.fields = event.fields.filter((name) => name !== "is_up");
    }
    export function prepareListItem(ctx, event) {
      if (event.field === "zone") event.value = html\`<em>\${event.value} of \${event.row.name}</em>\`;
    }
    export function fetchListCellValueWithLink(ctx, event) {
      Object.assign(event, event.row.id === 1 ? { url: \`\${event.url}?x\`, target: "_blank", value: "<first>" } : { url: "javascript:x()" });
    }
    export const fetchList = (ctx, event) => void (event.content = html\`\${event.content}<p id="after">\${"<" + event.store + ">"}</p>\`);
    export function fetchFieldFilter(ctx, event) {
      if (event.field === "zone") event.options = [...event.options, { value: "north", label: "Soon" }];
      else event.content = html\`<input id="mine" name="filter.name" value="\${event.values[0]}">\`;
    }
    export const listGeneralActions = (ctx, { actions }) => void actions.push({ type: "docs", caption: "Docs", link: "/docs/" });
    export const listGroupedActions = (ctx, { actions }) => void actions.push({ type: "ping", caption: "Ping", link: "/ping/" });
    export function actionItems(ctx, event) {
      event.items = event.items.filter(({ name }) => name !== "is_up");
      event.items.push({ name: "note", caption: "Note", section: "more", content: \`<\${event.action} \${event.values.name}>\` });
    }
    export function fetchForm(ctx, event) {
      event.sections.push({ name: "main", caption: "Main" }, { name: "more", caption: "More" });
      Object.assign(event, { info: { caption: "Host", button: "Apply" }, appendContent: "<end>", template: "own-form.njk" });
    }
    export function getEditView(ctx, event) {
      if (event.field === "zone") event.content = html\`\${event.content}<small>was \${event.value}</small>\`;
    }
    export function frontendEvent(ctx, event) {
      event.result = [event.name, event.data, event.key];
      ctx.response.alert("Heard");
    }`,
};

siteSuite("page events", { sql, files, accounts: { ann: { role: "clerk" }, gus: { role: "guest" } } }, (test) => {
  test("listeners change a list's rows, columns, cells, links, filters and whole, and their text stays text", async (site) => {
    const page = await site.pages().get(storeUrl("App.hosts", { "filter.name": "a" }));
    assert.equal(page.texts("tbody td:not(.row-actions):not(.pick)"), [
      "<first>",
      "east of alpha",
      "<10%>",
      "beta",
      "west of beta",
      "<20%>",
    ]);
    assert.equal(
      [page.attributes("td.is-text a", "href"), page.attributes("td.is-text a", "target")],
      [["/h/alpha/?x"], ["_blank"]],
    );
    assert.equal([page.texts("td em").length, page.text("#after")], [2, "<App.hosts>"]);
    assert.equal(
      [page.texts(".filters option"), page.attributes("#mine", "value")],
      [["Any", "east", "west", "Soon"], ["a"]],
    );
  });

  test("actions that listeners add are links, and one for the selection gets its keys", async (site) => {
    const page = await site.pages().get(storeUrl("App.hosts"));
    assert.equal(page.attributes(".page-head a", "href"), ["/docs/"]);
    const sent = await site.pages().post(page.attributes("#selection button", "formaction")[0], { _row: '["2"]' });
    assert.is(sent.path, "/ping/?key=2");
  });

  test("listeners change a form's lines, sections, words and template, and a box that they took out keeps its value", async (site) => {
    const form = await (await site.signedIn()).get(storeUrl("App.hosts", { action: "edit" }, 1));
    assert.equal(form.texts("#own, h1, form h2, form small, .fixed, .appended, [data-save]"), [
      ...["Own", "Host", "Main", "was east", "More", "<edit alpha>", "<end>", "Apply"],
    ]);
    await form.submit({ zone: "south" });
    const { zone, is_up } = (await site.rpc()("store.get", { store: "hosts", key: 1 })).row;
    assert.equal([zone, is_up], ["south", true]);
  });

  test("a frontend event is heard only from one who may write, open the store and reach the row", async (site) => {
    const fire = (token, key, method = "POST") =>
      fetch(`${site.url}/festi/hosts/App/?event=hello`, {
        method,
        headers: { Authorization: `Bearer ${token}`, "X-Requested-With": "festi", "Content-Type": "application/json" },
        body: method === "POST" ? JSON.stringify({ data: { a: 1 }, key }) : undefined,
      });
    const { type, messages, result } = await (await fire(site.tokens.ann, '["1"]')).json();
    assert.equal([type, messages, result], ["alert", ["Heard"], ["hello", { a: 1 }, "1"]]);
    const refused = [
      await fire(site.tokens.ann, '["2"]'),
      await fire(site.tokens.gus),
      await fire(await site.token("ann", { readOnly: true })),
      await fire(site.tokens.ann, undefined, "GET"),
    ];
    assert.equal(
      refused.map(({ status }) => status),
      [404, 403, 403, 403],
    );
  });
});
