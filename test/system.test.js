// The system plugin's screens: accounts, roles, grants, tokens, the audit log and the definitions.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { createLog } from "../engine/core/log.ts";
import { createApp } from "../engine/index.ts";
import { codeOf, failureOf, rpcClient } from "./support/clients.js";
import { storeUrl } from "./support/faces.js";
import { listenOn, onEveryDatabase, withSite } from "./support/site.js";
import { Visitor } from "./support/visitor.js";
import { eventually } from "./support/wait.js";

const sql = "CREATE TABLE notes (id COUNTER, desk VARCHAR(9))";
const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk, lead: Lead, keeper: Keeper, auditor: Auditor, agent: Agent }",
  "definitions/A.yaml": `
    sections:
      sales: { caption: Sales, grants: { clerk: read, lead: write } }
      vault: { grants: { keeper: read } }
      staff: {}
    stores:
      notes: { permission: sales, actions: [list, insert] }
      audits: { table: notes, userType: auditor }
      desks: { table: notes, access: user, rowRules: [{ userType: agent, search: { desk: "S%desk%" } }] }`,
};
const accounts = { clerk: { role: "clerk" }, lead: { role: "lead" }, keeper: { role: "keeper" } };
const on = (site, store, login) => (method, params) =>
  site.rpc(login)(`store.${method}`, { store: `festi_${store}`, ...params });
const mayList = (call) =>
  call("store.list", ["notes"]).then(
    () => true,
    ({ code }) => code,
  );

onEveryDatabase("system screens", { sql, files, accounts }, (test) => {
  test("all open for an admin, with their records and forms, and none for anyone else", async (site) => {
    await on(site, "personal_grants")("insert", { values: { account_id: site.ids.keeper, section: "staff", mask: 0 } });
    const links = [
      ...(await site.pages().get("/")).attributes(".menu a[href^='/festi/']:not([href$='/A/'])", "href"),
      storeUrl("Jimbo.festi_grants"),
    ];
    assert.ok(links.length >= 13);
    for (const link of links) {
      const list = await site.pages().get(link);
      assert.equal([list.status, (await site.pages("clerk").get(link)).status], [200, 403], `${link} ${site.logged}`);
      for (const path of list.attributes("tbody tr:first-child a, thead a, .page-head a", "href"))
        assert.is((await site.pages().get(path)).status, 200, `${path} ${site.logged}`);
    }
    assert.equal((await site.pages("clerk").get("/")).texts(".menu span"), ["Notes", "Desks"]);
  });

  test("an account that is made in the panel can sign in, and its password is in no log", async (site) => {
    const form = await site.pages().get(storeUrl("Jimbo.festi_accounts", { action: "insert" }));
    const refused = await form.submit({ login: "Clerk", password: "long enough", role: "clerk", attributes: "[1]" });
    assert.equal(refused.attributes("[aria-invalid]", "name"), ["attributes"]);
    const twin = await refused.submit({ password: "long enough", attributes: '{"desk": 3}' });
    assert.equal([twin.status, twin.attributes("[aria-invalid]", "name")], [409, ["login"]]);
    await twin.submit({ login: "new", password: "long enough" });
    assert.is((await new Visitor(site.url).signIn("new", "long enough")).path, "/");
    const [entry] = (await on(site, "audit_log")("list", { limit: 1 })).rows;
    assert.equal(
      [entry.login, entry.store, entry.action, entry._labels.face],
      ["admin", "Jimbo.festi_accounts", "insert", "Panel"],
    );
    assert.not.match(entry.changes, /scrypt|long enough/);
  });

  test("a mask is the account's own grant, else the role's from the panel, else the definition's", async (site) => {
    const key = { account_id: site.ids.clerk, section: "sales" };
    const setRole = (mask) =>
      on(site, "grants")("update", { key: { role: "clerk", section: "sales" }, values: { mask } });
    const states = [await mayList(site.rpc("clerk"))];
    for (const change of [
      () => setRole("none"),
      () => on(site, "personal_grants")("insert", { values: { ...key, mask: 2 } }),
      () => setRole(null).then(() => on(site, "personal_grants")("update", { key, values: { mask: 0 } })),
      () => on(site, "personal_grants")("remove", { key }),
    ]) {
      await change();
      states.push(await mayList(site.rpc("clerk")));
    }
    assert.equal(states, [true, "forbidden", true, "forbidden", true]);
  });

  test("a role is made in the panel and given access in the matrix", async (site) => {
    await on(site, "roles")("insert", { values: { name: "intern", caption: "Intern" } });
    const { key } = await on(site, "accounts")("insert", { values: { login: "intern", role: "intern" } });
    const call = rpcClient(site.url, (await on(site, "accounts")("action", { action: "token", keys: [key] })).result);
    assert.is(await mayList(call), "forbidden");
    const matrix = await site.pages().get("/festi/permissions/");
    const read = matrix.root
      .querySelectorAll("select[aria-label='Sales: Intern'] option")
      .find((option) => option.text === "Read");
    await matrix.submit({ cells: ["", read.getAttribute("value")] });
    assert.is(await mayList(call), true);
    assert.equal(
      [
        await codeOf(on(site, "roles")("remove", { key: "intern" })),
        await codeOf(on(site, "roles")("remove", { key: "clerk" })),
      ],
      ["conflict", "forbidden"],
    );
    await on(site, "accounts")("remove", { key });
    await on(site, "roles")("remove", { key: "intern" });
    assert.equal(
      [await mayList(call), await site.db.value("SELECT COUNT(*) FROM festi_role_grants")],
      ["unauthenticated", 0],
    );
  });

  test("nobody grants, or takes over, more than they hold", async (site) => {
    await on(site, "grants")("update", { key: { role: "lead", section: "festi_accounts" }, values: { mask: "exec" } });
    const grant = (role, section, mask) => ["grants", "update", { key: { role, section }, values: { mask } }];
    const attempts = [
      ...["admin", "keeper", "auditor", "agent"].map((role) => [
        "accounts",
        "insert",
        { values: { login: "x", role } },
      ]),
      ["accounts", "update", { key: site.ids.lead, values: { role: "admin" } }],
      ["accounts", "update", { key: site.ids.keeper, values: { password: "taken over" } }],
      ["accounts", "action", { action: "token", keys: [site.ids.admin] }],
      ["accounts", "remove", { key: site.ids.keeper }],
      ["tokens", "remove", { key: 1 }],
      grant("clerk", "sales", "exec"),
      grant("lead", "vault", "read"),
      ["personal_grants", "insert", { values: { account_id: site.ids.lead, section: "vault", mask: 2 } }],
      ["audit_log", "list"],
    ];
    for (const [store, method, params] of attempts)
      assert.is(await codeOf(on(site, store, "lead")(method, params)), "forbidden", JSON.stringify(params));
    assert.is(await site.db.value("SELECT COUNT(*) FROM festi_role_grants"), 1);
    await on(site, "grants", "lead")(...grant("clerk", "sales", "write").slice(1));
    await on(site, "accounts", "lead")("insert", { values: { login: "x", role: "clerk" } });
  });

  test("the last admin stays, even when two remove each other at once", async (site) => {
    const call = on(site, "accounts");
    for (const [method, values] of [["remove"], ["update", { role: "clerk" }], ["update", { disabled: true }]]) {
      assert.match((await failureOf(call(method, { key: site.ids.admin, values }))).message, "last admin");
    }
    const { key } = await call("insert", { values: { login: "second", role: "admin" } });
    const demote = (id) => site.app.as(null, (ctx) => ctx.accounts.update(id, { role: "clerk" }));
    await Promise.allSettled([demote(key), demote(site.ids.admin)]);
    assert.is(await site.db.value("SELECT COUNT(*) FROM festi_accounts WHERE role = 'admin'"), 1);
    await site.app.as(null, (ctx) => ctx.accounts.update(site.ids.admin, { role: "admin" }));
  });

  test("another replica follows a changed grant, a revoked token and a disabled account", async (site) => {
    const replica = await createApp({ dir: site.dir, database: site.db.url, log: createLog(() => {}) });
    const server = await listenOn(replica);
    const becomes = (login, state) =>
      eventually(async () => (await mayList(rpcClient(server.url, site.tokens[login]))) === state);
    await becomes("keeper", "forbidden");
    await on(site, "grants")("update", { key: { role: "keeper", section: "sales" }, values: { mask: "read" } });
    await Promise.all(["keeper", "lead"].map((login) => becomes(login, true)));
    await on(site, "accounts")("update", { key: site.ids.keeper, values: { disabled: true } });
    await on(site, "tokens")("remove", {
      key: (await on(site, "tokens")("list", { filter: { account_id: site.ids.lead } })).rows[0].id,
    });
    await Promise.all(["keeper", "lead"].map((login) => becomes(login, "unauthenticated")));
    server.close();
    await replica.close();
  });

  test("the definitions can be searched and filtered, and without --watch not edited", async (site) => {
    const { rows } = await on(site, "sections")("list", {
      filter: { plugin: "A" },
      search: "CLERK",
      fields: ["grants", "source"],
    });
    assert.equal(rows, [{ name: "sales", grants: "clerk: read, lead: write", source: "definitions/A.yaml:2" }]);
    assert.is(await codeOf(on(site, "sections")("update", { key: "sales", values: { caption: "x" } })), "forbidden");
  });
});

plain("under --watch an admin's edits are checked, written to the files with their comments, and served", () => {
  const own = {
    "definitions/festi.yaml": "# settings\nroles: { clerk: Clerk }\n",
    "definitions/A/plugin.yaml":
      "# top\nsections:\n  sales:\n    caption: 'Sales' # why\nstores: { notes: { permission: sales } }\n",
    "definitions/A/routes.yaml": "# routes\n- path: /old/ # kept\n  store: notes\n- { path: /gone/, redirect: / }\n",
    "definitions/B.json": '{ "routes": [{ "path": "/b/", "redirect": "/" }] }',
  };
  return withSite({ sql, files: own, accounts: { clerk: { role: "clerk" } }, watch: true }, async (site) => {
    const text = (name) => readFileSync(join(site.dir, "definitions", name), "utf8");
    const status = async (path, login = "clerk") => (await site.pages(login).get(path, { follow: false })).status;
    const form = await site.pages().get(storeUrl("Jimbo.festi_url_rules", { action: "edit" }, "A:1"));
    const refused = await form.submit({ store: "nots" });
    assert.equal([refused.status, text("A/routes.yaml")], [422, own["definitions/A/routes.yaml"]]);
    assert.match(refused.text(".notice"), 'did you mean "notes"?');
    await form.submit({ path: "/new/${X}/", httpMethods: "GET, POST" });
    await on(site, "url_rules")("remove", { key: "A:2" });
    assert.is(
      text("A/routes.yaml"),
      "# routes\n- path: /new/$${X}/ # kept\n  store: notes\n  httpMethods: [ GET, POST ]\n",
    );

    assert.is(await status("/new/${X}/"), 403);
    await on(site, "sections")("update", { key: "sales", values: { caption: "Trade", grants: "clerk: read" } });
    assert.match(
      text("A/plugin.yaml"),
      "# top\nsections:\n  sales:\n    caption: 'Trade' # why\n    grants: { clerk: read }",
    );
    await on(site, "url_areas")("insert", { values: { name: "desk", plugin: "B", prefix: "/desk" } });
    assert.is(await status("/desk/new/${X}/"), 200);

    const { key: group } = await on(site, "menus")("insert", { values: { plugin: "A", caption: "Work" } });
    await on(site, "menus")("insert", { values: { plugin: "A", group, store: "notes" } });
    assert.equal((await site.pages("clerk").get("/")).texts(".menu span"), ["Work", "Notes"]);
    assert.is(await status("/b/"), 302);
    await on(site, "plugins")("update", { key: "B", values: { enabled: false } });
    assert.equal([await status("/b/"), text("festi.yaml").split("\n")[0]], [404, "# settings"]);
    assert.is(await codeOf(on(site, "url_rules")("remove", { key: "Jimbo:1" })), "forbidden");
    assert.is(await codeOf(on(site, "plugins")("update", { key: "Jimbo", values: { enabled: false } })), "invalid");
  });
});

plain.run();
