// Routes, areas and the kinds of response.
import { once } from "node:events";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import * as assert from "uvu/assert";
import { problemsOf, siteSuite, withSite } from "./support/site.js";

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk }",
  "definitions/A/plugin.yaml": `
    areas:
      backend: { prefix: /admin, theme: dark }
      partner: { host: [Partner.example] }
    sections: { extra: {} }
    stores:
      notes: { access: user, actions: [list, info, edit] }
    methods:
      echo: &open
        params: { kind: { type: string, optional: true }, id: { type: integer, optional: true }, tags: { type: array, optional: true } }
        access: public
        readOnly: true
      card: { <<: *open, handler: A.echo, template: card.njk }
      onDisplayText: { access: public, handler: A.respond, params: &how { how: { type: string, default: text } } }
      onJsonThing: { access: public, handler: A.respond, params: *how, template: card.njk }
      onAjaxThing: { access: public, handler: A.respond, params: *how }
      subscribe: { access: public, template: form.njk, params: { mail: { type: string, format: email } } }
      where: { access: public, readOnly: true }
    routes:
      - { pattern: "~^/my/([a-z]+)/([0-9]+)/$~i", method: echo }
      - { pattern: "~^/named/(?P<id>\\\\d+)(?:/x)?/(.+)$~", method: echo }
      - { path: /things/:kind/, method: echo, httpMethods: [GET, PUT] }
      - { path: /card/:kind/, method: card }
      - { path: /café/:name/, template: about.njk, access: public }
      - { path: /secret/, template: about.njk }
      - { path: /whole/, template: whole.njk, access: public }
      - { pattern: "~^/old/(.*)$~", redirect: /$1 }
      - { path: /go/:kind/, redirect: /things/:kind/ }
      - { path: /notes/, store: notes }
      - { path: /narrow/, store: notes, section: extra }
      - { path: /text/, method: onDisplayText }
      - { path: /json/, method: onJsonThing }
      - { path: /ajax/, method: onAjaxThing }
      - { path: /subscribe/, method: subscribe }
      - { path: /same/, area: backend, template: about.njk, access: public }
      - { path: /same/, area: [default, partner], method: where }
    menu:
      - { caption: Everywhere, url: "https://example.com/" }
      - caption: Group
        items:
          - { caption: Back only, url: /same/, area: backend }
          - { caption: Closed, url: /secret/ }
          - { caption: Hidden, url: /text/, section: extra }
          - { caption: Inner, items: [{ store: notes, caption: Jottings }] }`,
  "definitions/A/templates/card.njk":
    "<p id=kind>{{ kind }}</p>{{ includeStatic('own.js') }}{% include 'shared.njk' %}",
  "definitions/A/templates/about.njk": "About {{ name }}",
  "definitions/A/templates/whole.njk": '{% extends "layout.njk" %}{% block content %}Whole{% endblock %}',
  "definitions/A/templates/form.njk": "<p>{{ errors.mail }} {{ form.mail }}</p>",
  "definitions/A/static/own.js": "// own",
  "templates/shared.njk": "from the project",
  "templates/about.njk": "never shown",
  "themes/default/brand.njk": "<i class=brand>own brand</i>",
  "themes/dim/static/panel.css": "/* dim */",
  "themes/dark/theme.yaml": "extends: dim",
  "themes/dark/menu.njk": "<nav class=menu>dark</nav>",
  "report.txt": "file body",
  "handlers/A.ts": `
    import { html } from "festi";
    export const echo = (_ctx, params) => params;
    export const subscribe = () => ({});
    export const where = ({ request }) => [request.area, request.path, request.url("/x/")];
    async function* lines() { yield "a,"; yield "b"; }
    export function respond(ctx, { how }) {
      const { response } = ctx;
      return {
        text: () => "<b>text</b>",
        html: () => html\`<b>\${"<i>"}</b>\`,
        data: () => ({ a: 1 }),
        head() {
          Object.assign(response, { title: "A <title>", status: 201 });
          response.meta.description = '"quoted"';
          response.headers["X-Own"] = "yes";
          response.breadcrumbs.push({ caption: "Up", url: "/notes/" }, { caption: "Here" });
        },
        bare: () => { response.layout = false; return ctx.render("about.njk", { name: "<x>" }); },
        redirect: () => { response.notify("<Done>"); response.redirect("/text/"); },
        reload: () => response.reload(),
        alert: () => response.alert("<Careful>", "Note"),
        notify: () => response.notify("Hello"),
        errors: () => response.formErrors({ mail: "Wrong" }),
        dialog: () => response.dialog("Title", "<script>"),
        file: () => response.file("report.txt", { fileName: 'Звіт "1"\\r\\n.txt' }),
        outside: () => response.file("../../etc/passwd"),
        stream: () => response.stream(lines(), { contentType: "text/csv" }),
        crash: () => { response.title = "Leak"; throw new Error("hunter2"); },
      }[how]();
    }`,
};
const sql = "CREATE TABLE notes (id COUNTER, body TEXT); INSERT INTO notes (body) VALUES ('<img src=x>');";

siteSuite("routes", { sql, files, accounts: { clerk: { role: "clerk" } } }, (test) => {
  const open = (site, path, options) => site.pages(null).get(path, options);

  test("captures fill parameters in order or by name, before the query and the body", async (site) => {
    assert.equal((await open(site, "/MY/go/123/?id=9&tags=a&utm=x")).json, { kind: "go", id: 123, tags: ["a"] });
    assert.equal((await open(site, "/named/5/x/a%2Fb%20c%25")).json, { kind: "a/b c%", id: 5 });
    const json = { method: "PUT", body: '{"id": 4}', headers: { "Content-Type": "application/json" } };
    assert.equal((await open(site, "/things/x/", json)).json, { kind: "x", id: 4 });
    assert.is((await open(site, "/things/x/?id=abc")).status, 422);
  });

  test("a wrong HTTP method, a missing slash and an unknown or malformed path each get their own answer", async (site) => {
    const refused = await site.pages(null).post("/things/x/");
    assert.equal([refused.status, refused.headers.get("allow")], [405, "GET, PUT"]);
    assert.is((await open(site, "/things/x?id=1")).path, "/things/x/?id=1");
    for (const path of ["/nowhere/", "/%E0%A4%A", "/plugins/A/static/..%2Fplugin.yaml", "/festi/%00/A/"])
      assert.is((await site.pages().get(path)).status, 404, path);
  });

  test("a template route is closed unless it says otherwise, and a route only narrows its store", async (site) => {
    assert.is(
      (await open(site, "/caf%C3%A9/%3Cus%3E/")).root.querySelector("main").innerHTML.trim(),
      "About &lt;us&gt;",
    );
    assert.is((await open(site, "/secret/?a=1")).path, "/login/?next=%2Fsecret%2F%3Fa%3D1");
    const statuses = ["/secret/", "/notes/", "/narrow/"].map(
      async (path) => (await site.pages("clerk").get(path)).status,
    );
    assert.equal(await Promise.all(statuses), [403, 200, 403]);
    assert.is(
      (await open(site, "/notes/", { headers: { Accept: "application/json" } })).json.error.code,
      "unauthenticated",
    );
  });

  test("a store on a route keeps its links there, returns to the same list and escapes its rows", async (site) => {
    const list = await site.pages().get("/notes/?search=img");
    assert.equal([list.root.querySelectorAll("tbody img").length, list.text("tbody .is-text")], [0, "<img src=x>"]);
    assert.is((await (await list.follow("a[href*='action=edit']")).submit()).path, "/notes/?search=img");
  });

  test("a redirect fills in its captures and stays on the site", async (site) => {
    assert.is((await open(site, "/go/a%20b/")).path, "/things/a%20b/");
    for (const path of ["/old//evil.example", "/old/%5Cevil.example"]) {
      assert.match((await open(site, path, { follow: false })).headers.get("location"), /^\/(%5C)?evil/);
    }
  });

  test("one URL has a handler in each area, chosen by prefix or host, and links keep the prefix", async (site) => {
    assert.equal((await open(site, "/same/")).json, ["default", "/same/", "/x/"]);
    assert.is((await open(site, "/admin/same/")).text(), "About");
    const [response] = await once(get(`${site.url}/same/`, { headers: { Host: "partner.example:8080" } }), "response");
    assert.is(JSON.parse(await text(response))[0], "partner");
    const links = (await site.pages().get("/admin/notes/"))
      .attributes("[href]", "href")
      .filter((href) => href.startsWith("/"));
    assert.equal(
      links.filter((href) => !href.startsWith("/admin/")),
      [],
    );
    assert.is((await open(site, "/admin/notes/")).url.pathname, "/admin/login/");
  });

  test("a menu shows only what its reader may open, in its area", async (site) => {
    const captions = async (login, path) => (await site.pages(login).get(path)).texts(".menu span");
    assert.equal(await captions("clerk", "/"), ["Everywhere", "Group", "Inner", "Jottings"]);
    assert.equal(await captions(null, "/text/"), ["Everywhere"]);
    assert.equal((await captions("admin", "/")).slice(1, 5), ["Group", "Closed", "Hidden", "Inner"]);
  });

  test("templates come from the plugin, then the project, then the theme and what it extends", async (site) => {
    const [card, dark] = [await open(site, "/card/x/"), await open(site, "/admin/same/")];
    assert.equal(
      [card.text(), card.text(".brand"), dark.text(".menu"), dark.text(".brand")],
      ["xfrom the project", "own brand", "dark", "own brand"],
    );
    assert.is((await dark.follow("link[rel=stylesheet]")).body, "/* dim */");
    assert.is((await open(site, card.attributes("body script", "src")[0])).body, "// own");
    assert.equal((await open(site, "/whole/")).texts("main"), ["Whole"]);
  });

  test("a method's name chooses between a page, JSON and an answer for the theme's script", async (site) => {
    assert.is((await open(site, "/text/")).text(), "<b>text</b>");
    assert.is((await open(site, "/text/?how=html")).text("main b"), "<i>");
    assert.equal((await open(site, "/json/?how=data")).json, { a: 1 });
    assert.equal((await open(site, "/ajax/?how=data")).json, {
      type: "notifications",
      result: { a: 1 },
      notifications: [],
    });
  });

  test("a page has its title, meta, breadcrumbs, headers and layout", async (site) => {
    const page = await open(site, "/text/?how=head");
    assert.equal([page.status, page.headers.get("x-own"), page.text("title")], [201, "yes", "A <title> · Festi"]);
    assert.equal(
      [page.attributes("meta[name=description]", "content"), page.texts(".breadcrumbs li")],
      [['"quoted"'], ["Home", "Up", "Here"]],
    );
    assert.is((await open(site, "/text/?how=bare")).body, "About &lt;x&gt;");
  });

  test("each action reaches a script as JSON", async (site) => {
    const expected = {
      redirect: { type: "redirect", url: "/admin/text/" },
      reload: { type: "reload" },
      alert: { type: "alert", title: "Note", messages: ["<Careful>"] },
      notify: { type: "notifications", notifications: ["Hello"] },
      errors: { type: "formError", fields: { mail: "Wrong" } },
      dialog: { type: "dialog", title: "Title", content: "&lt;script&gt;" },
    };
    for (const [how, answer] of Object.entries(expected))
      assert.equal((await open(site, `/admin/ajax/?how=${how}`)).json, { notifications: [], ...answer });
  });

  test("each action reaches a plain browser as a page or a redirect", async (site) => {
    const visitor = site.pages(null);
    assert.is((await visitor.get("/text/?how=redirect")).text(".toasts"), "<Done>");
    assert.is((await visitor.get("/text/")).text(".toasts"), "");
    assert.is(
      (await visitor.get("/text/?how=reload", { headers: { Referer: `${site.url}/whole/?a=1` } })).path,
      "/whole/?a=1",
    );
    assert.equal((await visitor.get("/text/?how=alert")).texts("main h1, main p"), ["Note", "<Careful>"]);
    assert.match((await visitor.get("/text/?how=dialog")).text(), /Title ?<script>/);
    const refused = await visitor.post("/subscribe/", { mail: "<no>" });
    assert.equal([refused.status, refused.text()], [422, 'Must match format "email" <no>']);
  });

  test("files and streams are sent inert, and a relative path cannot leave the project", async (site) => {
    const [file, stream] = [await open(site, "/text/?how=file"), await open(site, "/text/?how=stream")];
    assert.equal(
      [file.body, stream.body, stream.headers.get("content-type")],
      ["file body", "a,b", "text/csv; charset=utf-8"],
    );
    assert.match(file.headers.get("content-disposition"), /^attachment; .*%D0%97/);
    assert.match(file.headers.get("content-security-policy"), "sandbox");
    assert.is((await open(site, "/text/?how=outside")).status, 404);
  });

  test("a fault is a neutral page in the layout", async (site) => {
    const page = await open(site, "/text/?how=crash");
    assert.equal([page.status, page.text("h1")], [500, "Something went wrong"]);
    assert.not.match(page.body, /hunter2|Leak/);
  });

  test("a route that an earlier one hides gets a warning, and the project still loads", async () => {
    const routes = `
      - { pattern: "~^/a/.*~", redirect: / }
      - { path: /a/:id/, redirect: / }
      - { path: /b/, redirect: /, area: backend }
      - { path: /b/, redirect: /, httpMethods: GET }
      - { path: /b/, redirect: / }
      - { pattern: "~^/b/$~", redirect: / }
      - { path: /rpc/, redirect: / }
      - { path: /, template: error.njk }`;
    const own = { "definitions/A/routes.yaml": routes };
    assert.equal(await problemsOf(own), []);
    await withSite({ files: own }, ({ logged }) =>
      assert.equal(
        logged.map((line) => /:(\d+):\d+ +warning: this route is never/.exec(line)?.[1]),
        ["2", "6", "7"],
      ),
    );
  });

  test("without areas of its own, a project serves default and backend together, under its chosen theme", () => {
    const own = {
      "definitions/festi.yaml": "name: Back office\ntheme: plain",
      "definitions/A.yaml": "routes: [{ path: /a/, area: backend, template: a.njk, access: public }]",
      "themes/plain/layout.njk": "{{ site.name }}: {{ content }}",
      "templates/a.njk": "a",
    };
    return withSite({ files: own }, async (site) => assert.is((await open(site, "/a/")).body, "Back office: a"));
  });
});
