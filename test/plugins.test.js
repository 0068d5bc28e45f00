// Plugins: their order, their start, their settings and translations, events and hooks.
import { mo, po } from "gettext-parser";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { codeOf, failureOf } from "./support/clients.js";
import { mustRun } from "./support/command.js";
import { storeUrl } from "./support/faces.js";
import { problemsOf, withSite } from "./support/site.js";

/** Handlers run in this process, so they can leave a trail here. */
function trail() {
  globalThis.trail = [];
  return globalThis.trail;
}

const OPEN = "access: public, readOnly: true, rpc: true";

test("plugins load after their dependencies, and a missing one or a cycle is an error", async () => {
  const plugin = (name, rest = "") => ({
    [`definitions/${name}.yaml`]: `${rest}\nlisteners: [{ event: core.afterInit, handler: ${name}.start }]`,
    [`handlers/${name}.ts`]: `export const start = () => trail.push("${name}");`,
  });
  const seen = trail();
  const files = {
    ...plugin("A", "version: 1.10\ndescription: First.\ndependencies: C"),
    ...plugin("B"),
    ...plugin("C"),
  };
  await withSite({ files }, async ({ dir }) =>
    assert.match(await mustRun(["list", "plugins", "--dir", dir]), /\nC\nA +1\.10 +C +First\.\nB\nJimbo/),
  );
  assert.equal(seen, ["C", "A", "B"]);
  assert.match(
    (await problemsOf({ ...files, ...plugin("C", "dependencies: [A]") }))[0],
    "C.yaml:1:16  these plugins need each other: A -> C -> A",
  );
  assert.match(
    (await problemsOf({ ...files, "definitions/festi.yaml": "plugins: { C: { enabled: false } }" }))[0],
    'A.yaml:3:15  plugin "C" is switched off',
  );
});

test("handlers load on first use with onInit once, even for many callers at once, and again after it fails", () => {
  const files = {
    "definitions/A.yaml": `methods: { ping: { ${OPEN} } }\nlisteners: [{ event: core.pluginInit, handler: Spy.started }]`,
    "definitions/B.yaml": `methods: { pong: { ${OPEN} } }`,
    "definitions/Spy.yaml": "",
    "handlers/Spy.ts":
      "export const started = (_ctx, { plugin }) => plugin.length === 1 && trail.push('event ' + plugin);",
    "handlers/A.ts": `
      trail.push("load A");
      export async function onInit(ctx) { trail.push("init A", await ctx.call("B.pong")); }
      export const ping = () => "ping";`,
    "handlers/B.ts": `
      let tries = 0;
      export async function onInit(ctx) { if (tries++ === 0) throw new Error("not yet"); await ctx.call("A.ping"); }
      export const pong = () => "pong";`,
  };
  const seen = trail();
  return withSite({ files }, async (site) => {
    assert.equal(seen, []);
    assert.is(await codeOf(site.rpc()("pong")), "internal");
    assert.equal(await Promise.all([1, 2, 3].map(() => site.rpc()("ping"))), ["ping", "ping", "ping"]);
    assert.equal(seen, ["event B", "load A", "event A", "event B", "init A", "pong"]);
  });
});

test("a plugin comes from a package, with its handlers, templates and own dependencies", () => {
  const files = {
    "definitions/festi.yaml": "plugins: { Blog: { package: '@acme/blog' }, Off: { enabled: false } }",
    "definitions/Off.yaml": "this is: [not read",
    "node_modules/@acme/blog/package.json": '{ "name": "@acme/blog", "type": "module" }',
    "node_modules/@acme/blog/definitions/Blog/plugin.yaml": `methods: { post: { ${OPEN}, template: post.njk } }\nroutes: [{ path: /post/, method: post }]`,
    "node_modules/@acme/blog/definitions/Blog/templates/post.njk": "{{ title }}",
    "node_modules/@acme/blog/definitions/Unasked.yaml": "routes: [{ path: /unasked/, redirect: / }]",
    "node_modules/@acme/blog/handlers/Blog.js": `
      import { NotFoundError } from "festi";
      import shout from "old";
      import word, { mark } from "modern";
      export const post = () => ({ title: shout(word) + mark + new NotFoundError().code });`,
    "node_modules/old/index.js": "module.exports = (text) => text.toUpperCase();",
    "node_modules/modern/package.json": '{ "type": "module", "exports": "./main.js" }',
    "node_modules/modern/main.js": 'export default await Promise.resolve("hi"); export const mark = "!";',
  };
  return withSite({ files }, async (site) => {
    assert.is((await site.pages(null).get("/post/")).text(), "HI!not_found");
    assert.is((await site.pages(null).get("/unasked/")).status, 404);
  });
});

test("another system plugin replaces Jimbo, or builds on it", async () => {
  const files = {
    "definitions/festi.yaml": "systemPlugin: Door",
    "definitions/Door.yaml": `
      methods: { enter: { access: public }, home: { access: user, readOnly: true } }
      routes: [{ path: /login/, method: enter }, { path: /, method: home }]`,
    "handlers/Door.ts": `
      export async function enter(ctx) { await ctx.accounts.signIn((await ctx.accounts.get("admin")).id); ctx.response.redirect("/"); }
      export const home = (ctx) => ctx.user.login;`,
  };
  await withSite({ files }, async (site) => {
    assert.is((await site.pages(null).get("/")).json, "admin");
    assert.is((await site.pages().get("/account/")).status, 404);
  });
  files["definitions/Door.yaml"] += "\n      dependencies: Jimbo";
  await withSite({ files }, async (site) =>
    assert.equal([(await site.pages().get("/")).json, (await site.pages().get("/account/")).status], ["admin", 200]),
  );
});

test("settings have typed defaults that admins change in the panel", () => {
  const files = {
    "definitions/A/plugin.yaml": `methods: { read: { ${OPEN} } }`,
    "definitions/A/settings.yaml": "pageSize: 20\nmotto: { default: Hi, caption: Our motto }\nisOpen: true",
    "handlers/A.ts": 'export const read = (ctx) => ["pageSize", "A.motto", "isOpen"].map(ctx.setting);',
  };
  return withSite({ files }, async (site) => {
    const set = (key, value) => site.rpc()("store.update", { store: "festi_settings", key, values: { value } });
    assert.equal(await site.rpc()("read"), [20, "Hi", true]);
    assert.match((await site.pages().get(storeUrl("Jimbo.festi_settings"))).text(), "Our motto");
    await Promise.all([set("A.pageSize", "50"), set("A.motto", "007"), set("A.isOpen", "false")]);
    assert.equal((await failureOf(set("A.pageSize", "many"))).fields, { value: "Must be a number, such as 1234.5" });
    assert.equal(await site.rpc()("read"), [50, "007", false]);
    await set("A.pageSize", null);
    assert.is((await site.rpc()("read"))[0], 20);
  });
});

test("each user gets their language from .po and .mo catalogues, with plurals", () => {
  const head = (plurals) =>
    `msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\nPlural-Forms: ${plurals}\\n"\n`;
  const polish = `${head("nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);")}
msgid "%s file"\nmsgid_plural "%s files"\nmsgstr[0] "%s plik"\nmsgstr[1] "%s pliki"\nmsgstr[2] "%s plików"\n
msgid "%s of %s"\nmsgstr "%2$s: %1$s"\n\nmsgid "Notes"\nmsgstr "Notatki"\n`;
  const files = {
    "definitions/festi.yaml": "language: uk",
    "definitions/A/plugin.yaml": `methods: { say: { ${OPEN} } }\nstores: { notes: {} }`,
    "definitions/A/locale/A_pl.mo": mo.compile(po.parse(polish)),
    "locale/pl.po": `\uFEFF${head("nplurals=1; plural=0;")}\nmsgid "Notes"\nmsgstr "Zapiski"\n\n#, fuzzy\nmsgid "Home"\nmsgstr "Nie"\n`,
    "handlers/A.ts":
      'export const say = ({ t }) => [...[1, 22, 5].map((n) => t.plural("%s file", "%s files", n)), t("%s of %s", 1, 2), t("Home")];',
  };
  return withSite({ files, sql: "CREATE TABLE notes (id COUNTER)" }, async (site) => {
    assert.equal(await site.rpc(null)("say"), ["1 file", "22 files", "5 files", "1 of 2", "Головна"]);
    const page = await (await site.pages().get("/account/")).submit({ language: "pl" }, "form[action$='language/']");
    assert.equal([page.attributes("html", "lang"), page.text(".menu a")], [["pl"], "Zapiski"]);
    assert.equal(await site.rpc()("say"), ["1 plik", "22 pliki", "5 plików", "2: 1", "Home"]);
  });
});

const EVENTS = {
  sql: "CREATE TABLE notes (id COUNTER, body TEXT); INSERT INTO notes (body) VALUES ('a'), ('b')",
  files: {
    "definitions/A.yaml": `
      areas: { backend: { prefix: /admin } }
      stores: { notes: { access: public }, closed: { table: notes } }
      methods:
        echo: { ${OPEN}, params: { id: { type: integer, default: 1 } } }
        fire: { ${OPEN}, params: { how: { type: string, default: "" } } }
      routes: [{ path: /echo/, method: echo }]
      listeners:
        - { event: core.afterInit, handler: A.start }
        - { event: core.request, handler: A.bind, area: backend }
        - { event: core.createStore, handler: A.alterStore }
        - { event: core.beforeMethod, handler: A.guard }
        - { event: core.requestException, handler: A.rescue }
        - { event: core.response, handler: A.override }
        - { event: theme.prepareLogo, handler: A.logo }
        - { event: theme.prepareMenuItems, handler: A.menu }
        - { event: order.paid, handler: A.first }
      hooks: { onHookOffer: [B, A] }`,
    "definitions/B.yaml": "listeners: [{ event: order.paid, handler: B.second }]\nhooks: { onHookOffer: B }",
    "handlers/B.ts": `
      export const second = (_ctx, event) => event.seen.push("B");
      export const onHookOffer = (_ctx, list, n) => { list.push(n); return "B"; };`,
    "handlers/A.ts": `
      import { ForbiddenError, html } from "festi";
      export const echo = (_ctx, params) => params;
      export const start = (ctx) => ctx.on("order.paid", (_ctx, event) => event.seen.push("start-up"));
      export const first = (_ctx, event) => event.seen.push("A");
      export const onHookOffer = (ctx, list) => list.length + ctx.face;
      export async function fire(ctx, { how }) {
        const own = (_ctx, event) => event.seen.push("own");
        if (how === "hook") return [await ctx.hook("onHookOffer", [], 5), await ctx.hook("onHookNobody")];
        if (how) ctx.on("order.paid", own);
        if (how === "off") for (const listener of [own, "A.first"]) ctx.off("order.paid", listener);
        await new Promise((resolve) => setTimeout(resolve, 20));
        return (await ctx.emit("order.paid", { seen: [] })).seen;
      }
      export function bind({ request, response }) {
        if (request.query.has("away")) response.redirect("/echo/?id=5");
        if (request.query.has("no")) throw new ForbiddenError("Not here");
      }
      export function alterStore(_ctx, { store, definition }) { if (store === "A.notes") definition.caption = "Altered"; }
      export function guard(_ctx, { plugin, method, params }) {
        if (params.id === 13) throw new ForbiddenError("Unlucky");
        if (params.id === 7 || params.id === 8) params.id = params.id === 7 ? "70" : "eighty";
        if (plugin + "." + method === "store.list" && params.search === "swap") params.store = "closed";
        else if (method === "list") params.filter = { body: "b" };
      }
      export function rescue({ request, response }, { error }) {
        if (error.code === "not_found" && request?.path === "/legacy/") response.content("Found after all");
      }
      export function override({ response }, event) {
        if (event.result?.id === 2) event.result = { id: "two" };
        if (event.result?.id === 3) response.redirect("/echo/");
      }
      export const logo = (_ctx, event) => Object.assign(event, { link: "/echo/", logo: "/logo.png", content: html\`<em>\${"A&B"}</em>\` });
      export const menu = (_ctx, { items }) => items.unshift({ caption: "<Added>", url: "/echo/" });`,
  },
};

test("the request's events may redirect, refuse, change parameters, rescue and override", () =>
  withSite(EVENTS, async (site) => {
    const [call, open] = [site.rpc(null), (path) => site.pages(null).get(path)];
    assert.equal([(await open("/admin/echo/?away")).json, (await open("/echo/?away&no")).json], [{ id: 5 }, { id: 1 }]);
    assert.match((await open("/admin/echo/?no")).text(), "Not here");
    assert.equal(
      [await call("echo", [7]), await codeOf(call("echo", [8])), await codeOf(call("echo", [13]))],
      [{ id: 70 }, "invalid", "forbidden"],
    );
    assert.equal((await call("store.list", ["notes"])).rows, [{ id: 2, body: "b" }]);
    assert.is(await codeOf(call("store.list", { store: "notes", search: "swap" })), "unauthenticated");
    assert.equal([(await open("/legacy/")).text(), (await open("/other/")).status], ["Found after all", 404]);
    assert.equal([await call("echo", [2]), (await open("/echo/?id=3")).json], [{ id: "two" }, { id: 1 }]);
  }));

test("createStore and the theme's events change what is shown", () =>
  withSite(EVENTS, async (site) => {
    const page = await site.pages(null).get(storeUrl("A.notes"));
    assert.equal(
      [page.texts(".menu a"), page.text(".brand em"), page.attributes(".brand img", "src")],
      [["<Added>", "Altered"], "A&B", ["/logo.png"]],
    );
  }));

test("custom events cross plugins in order, and what one request adds or removes no other sees", () =>
  withSite(EVENTS, async (site) => {
    const results = await Promise.all([["on"], ["off"], [""]].map((params) => site.rpc()("fire", params)));
    assert.equal(results, [
      ["A", "B", "start-up", "own"],
      ["B", "start-up"],
      ["A", "B", "start-up"],
    ]);
    assert.equal(await site.rpc()("fire", ["hook"]), [["B", "1rpc"], []]);
  }));

test.run();
