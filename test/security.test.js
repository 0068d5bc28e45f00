// Cookies, headers, proxies and base paths, and names that try to be more than names.
import { readdirSync } from "node:fs";
import { get, request as httpRequest } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bearer, codeOf, connectMcp, postRpc, rpcClient, toolCaller } from "./support/clients.js";
import { storeUrl } from "./support/faces.js";
import { listenOn, PASSWORD, problemsOf, withSite } from "./support/site.js";
import { Visitor } from "./support/visitor.js";

const sql = `
  CREATE TABLE notes (id COUNTER, body VARCHAR(50), file VARCHAR(200), data JSON);
  INSERT INTO notes (body) VALUES ('a'), ('b'), ('c');`;
const files = {
  "definitions/A/plugin.yaml": `
    stores:
      notes:
        rowsForPage: 2
        fields: [{ name: body }, { name: file, type: file, uploadDirPath: uploads }, { name: data, type: json }]
        actions: [list, info, insert, edit, remove, csv]
    methods:
      echo: { access: public, readOnly: true, rpc: true, params: { value: { type: object } } }
      show: { access: public, readOnly: true, params: { name: string } }
    routes: [{ path: /show/, method: show }, { path: /echo/, method: echo }]`,
  "definitions/A/static/a.css": "a {}",
  "handlers/A.ts": `
    export const echo = (_ctx, { value }) => Object.keys(value);
    export const show = (ctx, { name }) => ctx.render(name);`,
  ".env": "PRIVATE=not-for-visitors",
};
const accounts = { ann: { role: "admin", password: PASSWORD } };
const withSettings = (settings, work) =>
  withSite({ sql, accounts, files: { ...files, "definitions/festi.yaml": settings } }, work);
const NOTES = "/festi/notes/A/";

test("the session cookie is closed, lasts as long as it is set to, and is new at each sign-in", () =>
  withSettings("signIn: { sessionHours: 2 }", async (site) => {
    const visitor = await site.signedIn("ann");
    const planted = visitor.cookies.get("festi_session");
    const _csrf = new Map((await visitor.get("/logout/")).entries()).get("_csrf");
    const options = { follow: false, headers: { "X-Forwarded-Proto": "https" } };
    const { headers } = await visitor.post("/login/", { login: "ann", password: PASSWORD, _csrf }, options);
    assert.match(
      headers.get("set-cookie"),
      /^festi_session=[\w-]{43}; Max-Age=7200; Path=\/; .*HttpOnly; Secure; SameSite=Lax$/,
    );
    const expires = await site.db.value("SELECT expires_at FROM festi_account_sessions");
    assert.is(Math.round((Date.parse(`${expires}Z`) - Date.now()) / 3_600_000), 2);
    visitor.cookies.set("festi_session", planted);
    assert.is((await visitor.get("/")).path, "/login/");
  }));

test("every page, error and answer carries the security headers", () =>
  withSettings("", async (site) => {
    for (const [who, path] of [
      [null, "/login/"],
      ["admin", NOTES],
      ["admin", "/nowhere/"],
    ]) {
      const { headers } = await site.pages(who).get(path);
      const names = ["cache-control", "referrer-policy", "x-content-type-options", "x-frame-options", "x-powered-by"];
      assert.equal(
        names.map((name) => headers.get(name)),
        ["no-store", "same-origin", "nosniff", "SAMEORIGIN", null],
      );
      assert.match(headers.get("content-security-policy"), /^default-src 'self';.*frame-ancestors 'self'/);
      assert.not.match(headers.get("content-security-policy"), "unsafe");
    }
    const { headers } = await postRpc(site.url, "[]");
    assert.equal([headers.get("cache-control"), headers.get("x-content-type-options")], ["no-store", "nosniff"]);
  }));

test("only a trusted proxy may say who the client is, what the request's id is and which prefix it took off", async () => {
  const believed = (trustProxy) =>
    withSettings(`server: { trustProxy: ${trustProxy} }\nlimits: { requestsPerMinute: 1 }`, async (site) => {
      const headers = { "X-Request-Id": "from-the-proxy", "X-Forwarded-Prefix": "/p" };
      const from = (addresses) => new Visitor(site.url, { ...headers, "X-Forwarded-For": addresses }).get("/login/");
      const [first, other, disguised] = [
        await from("192.0.2.1"),
        await from("192.0.2.2"),
        await from("192.0.2.3, 192.0.2.1"),
      ];
      assert.is(disguised.status, 429);
      return [
        other.status,
        first.headers.get("x-request-id") === "from-the-proxy",
        ...first.attributes("main form", "action"),
      ];
    });
  for (const setting of ["1", "[127.0.0.0/8]"]) assert.equal(await believed(setting), [200, true, "/p/login/"]);
  for (const setting of ["false", "192.0.2.9"]) assert.equal(await believed(setting), [429, false, "/login/"]);
  for (const setting of ["true", "proxy.example"]) {
    const [problem] = await problemsOf({ "definitions/festi.yaml": `server: { trustProxy: ${setting} }` });
    assert.match(problem, /festi.yaml:1:23 .*number/);
  }
  await withSettings("", async (site) => {
    for (const prefix of ["//elsewhere.example", "/a/../..", "/a;b", "https://elsewhere.example"]) {
      const { headers } = await new Visitor(site.url, { "X-Forwarded-Prefix": prefix }).get("/", { follow: false });
      assert.is(headers.get("location"), "/login/");
    }
  });
});

/** A proxy that serves nothing but `/org/3/`. */
const PROXIES = {
  "passes the whole path on": ["server: { basePath: /org/3/ }", (path) => path, {}],
  "takes the prefix off": ["server: { basePath: /org/3 }", (path) => path.slice(6), {}],
  "takes the prefix off and says so": ["", (path) => path.slice(6), { "x-forwarded-prefix": "/org/3" }],
};

for (const [name, [settings, rewrite, added]] of Object.entries(PROXIES)) {
  test(`every link, redirect and cookie keeps the base path behind a proxy that ${name}`, () =>
    withSettings(settings, async (site) => {
      const strays = [];
      const proxy = await listenOn((request, response) => {
        if (!request.url.startsWith("/org/3/")) return strays.push(request.url) && response.writeHead(404).end();
        const options = { method: request.method, headers: { ...request.headers, ...added } };
        request.pipe(
          httpRequest(site.url + rewrite(request.url), options, (answer) => {
            strays.push(...(answer.headers["set-cookie"] ?? []).filter((cookie) => !cookie.includes("Path=/org/3;")));
            answer.pipe(response.writeHead(answer.statusCode, answer.headers));
          }),
        );
      });
      try {
        const visitor = new Visitor(proxy.url);
        const list = await visitor.signIn("ann", PASSWORD, `/org/3${NOTES}`);
        const form = await list.follow("tbody a[href*='action=edit']");
        const saved = await form.submit({ body: "changed" });
        const pages = [list, form, saved, await saved.follow(".pager a[href*='page=2']"), await visitor.get("/org/3/")];
        pages.push(await visitor.get("/org/3/account"), await visitor.get("/org/3/nowhere/"));
        const links = pages.flatMap((page) =>
          ["href", "src", "action"].flatMap((key) => page.attributes(`[${key}]`, key)),
        );
        strays.push(...links.filter((link) => link.startsWith("/") && !link.startsWith("/org/3/")));
        assert.equal([saved.path, saved.text(".toasts")], [`/org/3${NOTES}`, "Saved"]);
        assert.match((await saved.follow("a[href*='action=csv']")).body, "changed");
        assert.is((await list.follow("link[rel=stylesheet]")).status, 200);
        assert.is((await (await visitor.get("/org/3/logout/")).submit()).path, "/org/3/login/");

        const client = await connectMcp(`${proxy.url}/org/3`, site.tokens.admin);
        for (const call of [rpcClient(`${proxy.url}/org/3`, site.tokens.admin), toolCaller(client)])
          assert.is((await call("store.get", { store: "notes", key: 1 })).row.body, "changed");
        await client.close();
        assert.equal(strays, []);
      } finally {
        proxy.close();
      }
    }));
}

const WAYS_OUT = [
  "../../../.env",
  "..%2f..%2f..%2f.env",
  "%2e%2e/%2e%2e/%2e%2e/.env",
  "..%5c..%5c..%5c.env",
  "a.css%00/../.env",
];

test("no name of a static file, a template or an upload leads out of its folder", () =>
  withSettings("", async (site) => {
    // Sent as written; fetch would resolve the dots first.
    const raw = (path) =>
      new Promise((resolve) =>
        get(site.url, { path }, async (answer) => resolve([answer.statusCode, await text(answer)])),
      );
    assert.equal(await raw("/plugins/A/static/a.css"), [200, "a {}"]);
    const names = [...WAYS_OUT, "../plugin.yaml", "../.env", join(site.dir, ".env")];
    for (const name of names) {
      for (const folder of ["/plugins/A/static/", "/themes/default/static/"])
        assert.is((await raw(folder + name))[0], 404);
      assert.not.match((await raw(`/show/?name=${name}`))[1], /not-for-visitors|stores:/);
      await site.rpc()("store.update", [
        "notes",
        1,
        { file: { name: decodeURIComponent(name).replace("\0", ""), content: "aGk=" } },
      ]);
      assert.is(await codeOf(site.rpc()("store.update", ["notes", 2, { file: name }])), "invalid");
    }
    assert.equal(readdirSync(site.dir).sort(), [".env", "definitions", "handlers", "uploads"]);
    assert.is(readdirSync(join(site.dir, "uploads"), { recursive: true }).length, 1);
    await site.db.run("UPDATE notes SET file = '../.env' WHERE id = 3");
    assert.is(await codeOf(site.rpc()("store.download", ["notes", 3, "file"])), "not_found");
  }));

test("uploaded HTML and SVG come back as downloads in which nothing can run", () =>
  withSettings("", async (site) => {
    for (const name of ["page.html", "picture.svg", "picture.png"]) {
      const content = btoa('<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>');
      await site.rpc()("store.update", ["notes", 1, { file: { name, content } }]);
      const record = await site.pages().get(storeUrl("A.notes", { action: "info" }, 1));
      const { headers, body } = await record.follow("main a[href*=download]");
      assert.equal(
        [body, headers.get("content-type"), headers.get("x-content-type-options")],
        [atob(content), "application/octet-stream", "nosniff"],
      );
      assert.match(headers.get("content-disposition"), /^attachment/);
      assert.match(headers.get("content-security-policy"), /default-src 'none'.*sandbox/);
    }
  }));

test("__proto__ and its kin are plain keys, on every face", () =>
  withSettings("", async (site) => {
    const client = await site.mcpClient();
    for (const key of ["__proto__", "constructor", "toString"]) {
      const value = `{"${key}":{"polluted":true,"prototype":{"polluted":true}}}`;
      const send = async (method, params) =>
        (
          await postRpc(
            site.url,
            `{"jsonrpc":"2.0","id":1,"method":"${method}","params":${params}}`,
            bearer(site.tokens.admin),
          )
        ).answer;
      assert.equal((await send("echo", `[${value}]`)).result, [key]);
      const json = { body: `{"value":${value},${value.slice(1)}`, headers: { "Content-Type": "application/json" } };
      assert.equal((await site.pages().post("/echo/", {}, json)).json, [key]);
      await send("store.update", `["notes",1,{"data":${value}}]`);
      assert.is(await site.db.value("SELECT data FROM notes WHERE id = 1"), value);

      const refused = [
        ["echo", value],
        ["store.insert", `["notes",${value}]`],
        ["store.list", `["notes",${value}]`],
        ["store.list", `["notes",{"body":${value}}]`],
        ["store.get", `["notes",${value}]`],
        ["store.list", `{"store":"notes","sort":"${key}"}`],
        ["store.aggregate", `["notes",{"a":${value}}]`],
      ];
      for (const [method, params] of refused)
        assert.is((await send(method, params)).error?.code, -32602, `${method} ${params}`);
      assert.is((await send("store.list", `["${key}"]`)).error.code, -32004);
      assert.is((await send(key, "[]")).error.code, -32601);
      await client.callTool({ name: "store_insert", arguments: JSON.parse(`{"store":"notes","values":${value}}`) });
      for (const query of [`${key}=1`, `${key}[polluted]=1`, `filter.${key}=1`, `action=${key}`, `sort=${key}`])
        assert.ok((await site.pages().get(`${NOTES}?${query}`)).status < 500, query);
      assert.ok((await site.pages().post(`${NOTES}?action=insert`, [[key, "1"]])).status < 500);
    }
    assert.is({}.polluted, undefined);
    assert.not.match(site.logged.join(), "error");
  }));

test.run();
