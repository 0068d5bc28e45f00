// Signing in, sessions, tokens and the commands for them.
import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { codeOf, rpcClient } from "./support/clients.js";
import { festi, mustRun, serve } from "./support/command.js";
import { temporaryFolder, writeFiles } from "./support/files.js";
import { onEveryDatabase, PASSWORD } from "./support/site.js";
import { Visitor } from "./support/visitor.js";
import { eventually } from "./support/wait.js";

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk }",
  "definitions/A.yaml": "stores: { notes: { access: user, actions: [list, insert] } }",
};
const options = {
  sql: "CREATE TABLE notes (id COUNTER, body TEXT)",
  files,
  accounts: { clerk: { role: "clerk", password: PASSWORD } },
};
const INSERT = "/festi/notes/A/?action=insert";

onEveryDatabase("accounts", options, (test) => {
  test("sign-in returns to the page that was asked for, and never to another site", async (site) => {
    const page = await new Visitor(site.url).signIn(" CLERK ", PASSWORD, "/festi/notes/A/?page=2");
    assert.is(page.path, "/festi/notes/A/?page=2");
    for (const next of ["//evil.example", "/\\evil.example", "/\t/evil.example", "https://evil.example"]) {
      assert.is((await page.visitor.get(`/login/?${new URLSearchParams({ next })}`)).path, "/");
    }
  });

  test("a wrong password and an unknown login get the same answer", async (site) => {
    const tries = [
      ["clerk", "wrong"],
      ["nobody", PASSWORD],
      ["admin", ""],
      ["a\0b", "x"],
    ];
    const pages = await Promise.all(tries.map((pair) => new Visitor(site.url).signIn(...pair)));
    assert.equal(
      [...new Set(pages.map((page) => `${page.status} ${page.text(".error")} ${page.visitor.cookies.size}`))],
      ["401 The login or the password is wrong 0"],
    );
  });

  test("the database holds no password, session or token, and the cookie is closed to scripts", async (site) => {
    const visitor = new Visitor(site.url);
    const { headers } = await visitor.post("/login/", { login: "clerk", password: PASSWORD }, { follow: false });
    assert.match(headers.get("set-cookie"), /HttpOnly; SameSite=Lax/);
    const tables = await Promise.all(
      ["accounts", "account_sessions", "account_tokens"].map((name) => site.db.rows(`SELECT * FROM festi_${name}`)),
    );
    for (const secret of [PASSWORD, visitor.cookies.get("festi_session"), site.tokens.admin.slice(6)])
      assert.not.match(JSON.stringify(tables), secret);
  });

  test("a post counts only with the session's own CSRF token, and only from this site", async (site) => {
    const [visitor, other] = [await site.signedIn("clerk"), await site.signedIn("admin")];
    const tokenOf = async (who) => new Map((await who.get(INSERT)).entries()).get("_csrf");
    const own = { body: "x", _csrf: await tokenOf(visitor) };
    const refused = [
      [{ body: "x" }],
      [{ body: "x", _csrf: await tokenOf(other) }],
      [own, { Origin: "https://evil.example" }],
      [own, { "Sec-Fetch-Site": "same-site" }],
    ];
    for (const [fields, headers] of refused) assert.is((await visitor.post(INSERT, fields, { headers })).status, 403);
    assert.is((await visitor.post("/logout/")).status, 403);
    assert.is(
      (await visitor.post("/rpc/", {}, { body: '{"jsonrpc":"2.0","id":1,"method":"store.describe"}' })).json.error.code,
      -32001,
    );
    assert.is(await site.db.value("SELECT COUNT(*) FROM notes"), 0);
    assert.is((await visitor.post(INSERT, own, { headers: { Origin: site.url } })).text(".toasts"), "Added");
  });

  test("signing out, and expiry, end a session for good", async (site) => {
    const visitor = await site.signedIn("clerk");
    const copy = Object.assign(new Visitor(site.url), { cookies: new Map(visitor.cookies) });
    await (await visitor.get("/logout/")).submit();
    assert.is((await copy.get("/")).path, "/login/");
    const again = await site.signedIn("clerk");
    await site.db.run("UPDATE festi_account_sessions SET expires_at = '2020-01-01 00:00:00'");
    await eventually(async () => (await again.get("/")).path === "/login/");
  });

  test("everyone can change their password, which ends their other sessions", async (site) => {
    const visitor = await site.signedIn("clerk");
    const other = await site.signedIn("clerk");
    const change = async (fields) => (await visitor.get("/account/")).submit(fields, "form[action$='password/']");
    assert.is(
      (await change({ current: "wrong", password: "another one" })).text(".error"),
      "This is not your password",
    );
    assert.is(
      (await change({ current: PASSWORD, password: "short" })).text(".error"),
      "Must have at least 8 characters",
    );
    assert.is((await change({ current: PASSWORD, password: "another one" })).path, "/account/");
    assert.is((await other.get("/")).path, "/login/");
    assert.is((await new Visitor(site.url).signIn("clerk", "another one")).path, "/");
  });

  test("everyone can make and revoke their own tokens, and no one else's", async (site) => {
    const visitor = await site.signedIn("clerk");
    const made = await (await visitor.get("/account/")).submit(
      { name: "agent", days: "30", readOnly: true },
      "form.inline-form",
    );
    const call = rpcClient(site.url, made.text(".secret"));
    assert.equal((await call("store.describe")).stores[0].actions, ["list"]);
    const _csrf = new Map(made.entries()).get("_csrf");
    assert.is((await visitor.post("/account/tokens/1/revoke/", { _csrf })).status, 404);
    await made.submit({}, "tbody tr:last-child form");
    assert.is(await codeOf(call("store.describe")), "unauthenticated");
  });

  test("a token cannot make its owner another", async (site) => {
    const count = () => site.db.value("SELECT COUNT(*) FROM festi_account_tokens");
    const before = await count();
    assert.is((await site.pages("clerk").post("/account/tokens/", { name: "heir" })).status, 403);
    const params = { url: "/account/tokens/", values: { name: "heir" } };
    assert.is(await codeOf(site.rpc("clerk")("execUrl", params)), "forbidden");
    assert.is(await count(), before);
  });

  test("the commands add, change, disable and list accounts and tokens, and a running server follows", async (site) => {
    const run = (args, input) =>
      mustRun([...args, "--dir", site.dir], { input, env: { FESTI_DATABASE_URL: site.db.url } });
    await run(["user", "add", "Ünï", "--role", "clerk", "--set", "desk=a=b", "--password-stdin"], "first password\r\n");
    assert.is((await new Visitor(site.url).signIn("ünï", "first password")).path, "/");
    const call = rpcClient(site.url, await run(["token", "create", "Ünï", "--expires", "30d", "--name", "ci"]));
    await call("store.describe");
    await run(["user", "disable", "Ünï"]);
    await eventually(() =>
      call("store.describe").then(
        () => false,
        ({ code }) => code === "unauthenticated",
      ),
    );
    assert.match(await run(["user", "list"]), /Ünï +clerk +disabled +desk=a=b/);
    if (site.dialect !== "sqlite") return;

    await run(["user", "enable", "Ünï"]);
    await run(["user", "set", "Ünï", "--role", "admin", "--set", "desk="]);
    assert.is(
      (await new Visitor(site.url).signIn("Ünï", await run(["user", "passwd", "Ünï"]))).text(".user-menu p"),
      "Administrator",
    );
    const [{ id, name, expires }] = JSON.parse(await run(["token", "list", "Ünï", "--json"]));
    assert.equal([name, Math.round((Date.parse(`${expires}Z`) - Date.now()) / 86_400_000)], ["ci", 30]);
    await eventually(() => call("store.describe").catch(() => false));
    await run(["token", "revoke", String(id)]);
    await eventually(() =>
      call("store.describe").then(
        () => false,
        () => true,
      ),
    );
  });

  test("an expired token is refused", async (site) => {
    const call = rpcClient(site.url, await site.token("admin", { expiresAt: "2020-01-01 00:00:00" }));
    assert.is(await codeOf(call("store.describe")), "unauthenticated");
  });
});

plain("with no account, serve prints a link that makes the first admin once", async () => {
  const dir = writeFiles(temporaryFolder(), { "definitions/festi.yaml": "" });
  const server = await serve(dir);
  const link = await eventually(() => /http\S+code=\S+/.exec(server.output)?.[0]);
  const visitor = new Visitor(server.url);
  assert.is((await visitor.get("/setup/?code=guess")).status, 403);
  const form = await visitor.get(link);
  const short = await form.submit({ login: "root", password: "short" });
  assert.is((await short.submit({ password: PASSWORD })).text(".user-menu p"), "Administrator");
  assert.is((await form.submit({ login: "second", password: PASSWORD })).status, 403);
  await server.stop();

  const refusals = [
    [["user", "add", "ROOT", "--role", "admin"], 1, "Another account has this login"],
    [["user", "add", "x", "--role", "admn"], 1, 'Did you mean "admin"?'],
    [["user", "add", "x", "--role", "admin", "--set", "auth_id=1"], 1, "cannot name an attribute"],
    [["user", "disable", "root"], 1, "last admin"],
    [["user", "add", "x"], 2, "--role is missing"],
    [["token", "create", "nobody"], 1, 'no account "nobody"'],
    [["token", "create", "root", "--expires", "soon"], 2, "such as 30d"],
  ];
  for (const [args, code, message] of refusals) {
    const result = await festi([...args, "--dir", dir]);
    assert.equal([result.code, result.stdout], [code, ""]);
    assert.match(result.stderr, message);
  }
});

plain.run();
