// What whoever runs Festi relies on: its log, its metrics, audit retention, and upgrades of its own tables.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { hashPassword } from "../engine/accounts/passwords.ts";
import { hashSecret } from "../engine/accounts/secrets.ts";
import { upgradeSystemTables } from "../engine/database/system-tables.ts";
import { bearer, codeOf, connectMcp, failureOf, postRpc, rpcClient, toolCaller } from "./support/clients.js";
import { DIALECTS } from "./support/databases.js";
import { withServed } from "./support/served.js";
import { PASSWORD, withSite } from "./support/site.js";
import { Visitor } from "./support/visitor.js";
import { eventually } from "./support/wait.js";

const METRICS_TOKEN = "a-token-for-prometheus";
const project = {
  sql: "CREATE TABLE notes (id COUNTER, body TEXT)",
  files: {
    "definitions/festi.yaml": `server: { metricsToken: ${METRICS_TOKEN} }\nroles: { clerk: Clerk }`,
    "definitions/A.yaml":
      "stores: { notes: { actions: [list, insert] } }\nmethods: { fail: { rpc: true } }\nroutes: [{ path: /metrics/, store: notes }]",
    "handlers/A.ts": `
      export function fail(ctx) {
        ctx.log.warn("about to\\nfail");
        throw new Error("boom");
      }`,
  },
};

async function scrape(url, token = METRICS_TOKEN) {
  const lines = (await (await fetch(`${url}/metrics`, { headers: bearer(token) })).text()).trim().split("\n");
  for (const line of lines) assert.match(line, /^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="[^"]*",?)+\})? [\d.e-]+)$/);
  return Object.fromEntries(lines.map((line) => line.split(" ")).map(([series, value]) => [series, Number(value)]));
}

test("the JSON log has a line for each request, under the id that its answer, its error and its audit entry have", () =>
  withServed(project, async ({ db, token, start }) => {
    const server = await start(["--log", "json"]);
    const linesOf = (id) =>
      eventually(() => {
        const lines = server.output.split("\n").slice(1, -1).map(JSON.parse);
        const own = lines.filter(({ requestId }) => requestId === id);
        return own.at(-1)?.message === "request" && own;
      });
    const failed = await postRpc(server.url, { jsonrpc: "2.0", id: 1, method: "fail" }, bearer(token));
    const id = failed.headers.get("x-request-id");
    const [warning, error, { time, ms, ...request }] = await linesOf(id);
    assert.equal([failed.answer.error.data.requestId, warning.level, warning.message], [id, "warn", "about to\nfail"]);
    assert.match(error.detail, /boom\n.*handlers\/A.ts:3/);
    assert.ok(ms > 0 && Date.parse(time) > 0);
    assert.equal(request, {
      ...{ level: "info", message: "request", requestId: id, address: "127.0.0.1", login: "admin" },
      ...{ method: "POST", path: "/rpc/", status: 200, calls: ["A.fail"], errors: ["internal"] },
    });

    const client = await connectMcp(server.url, token);
    await toolCaller(client)("store.insert", { store: "notes", values: { body: "a private note" } });
    await client.close();
    const [line] = await linesOf(await db.value("SELECT request_id FROM festi_audit_log"));
    assert.equal([line.path, line.calls], ["/mcp", ["store.insert"]]);

    const visitor = new Visitor(server.url);
    await visitor.signIn("admin", "a wrong password");
    await visitor.signIn("admin", PASSWORD);
    await visitor.post(`/rpc/?token=${token}`, {}, { headers: { "X-Request-Id": "from-the-proxy" } });
    await linesOf("from-the-proxy");
    for (const secret of [token, PASSWORD, "a wrong password", "a private note", visitor.cookies.get("festi_session")])
      assert.not.match(server.output, secret);
  }));

test("metrics count requests, errors and reloads, for an admin or the project's own token", () =>
  withSite({ ...project, accounts: { clerk: { role: "clerk" } } }, async (site) => {
    await site.rpc()("store.list", ["notes"]);
    await failureOf(site.rpc()("fail"));
    await failureOf(site.rpc("clerk")("store.list", ["notes"]));
    await site.pages().get("/nowhere/");
    site.write({ "definitions/B.yaml": "wrong: key" });
    await site.app.reload();
    const samples = await scrape(site.url, site.tokens.admin);
    const expected = {
      'festi_requests_total{face="rpc",status="200"}': 3,
      'festi_requests_total{face="page",status="404"}': 1,
      'festi_request_duration_seconds_bucket{face="rpc",le="+Inf"}': 3,
      'festi_request_duration_seconds_count{face="rpc"}': 3,
      'festi_errors_total{code="internal"}': 1,
      'festi_errors_total{code="forbidden"}': 1,
      'festi_errors_total{code="not_found"}': 1,
      'festi_reloads_total{result="failed"}': 1,
      festi_definitions_broken: 1,
    };
    assert.equal(Object.fromEntries(Object.keys(expected).map((series) => [series, samples[series]])), expected);
    const statusFor = async (token) => (await fetch(`${site.url}/metrics`, { headers: bearer(token) })).status;
    const tokens = [undefined, "wrong", site.tokens.clerk, METRICS_TOKEN];
    assert.equal(await Promise.all(tokens.map(statusFor)), [401, 401, 403, 200]);
    assert.is((await site.pages().get("/metrics/")).text("h1"), "Notes");
    assert.is(await codeOf(rpcClient(site.url, METRICS_TOKEN)("store.describe")), "unauthenticated");
  }));

test("the metrics of several workers are added up, whichever is asked", () =>
  withServed(project, async ({ start }) => {
    const server = await start(["--workers", "2"]);
    const alone = (await scrape(server.url)).process_resident_memory_bytes;
    await eventually(async () => (await scrape(server.url)).process_resident_memory_bytes > 1.5 * alone, 60_000);
    // A new connection each time, which the workers take in turn.
    for (let sent = 0; sent < 10; sent++) await postRpc(server.url, "[]", { Connection: "close" });
    const counts = await Promise.all([1, 2, 3, 4].map(() => scrape(server.url)));
    assert.equal([...new Set(counts.map((samples) => samples['festi_requests_total{face="rpc",status="200"}']))], [10]);
    await server.stop();
  }));

/** The number of steps that the first release had. */
const FIRST_RELEASE = 12;

for (const dialect of DIALECTS) {
  test(`audit entries older than keepDays go, in batches, and the rest stay, on ${dialect}`, () =>
    withSite({ ...project, dialect }, async (site) => {
      const entry = "('2001-01-01 00:00:00', 'cli', 'r', 'A.notes', '1', 'h', 'insert', '{}')";
      await site.db.run(`
        INSERT INTO festi_audit_log (logged_at, face, request_id, store, row_key, row_hash, action, changes)
        VALUES ${Array(2100).fill(entry)}`);
      await site.rpc()("store.insert", ["notes", { body: "new" }]);
      await site.app.reload();
      assert.is(await site.db.value("SELECT COUNT(*) FROM festi_audit_log"), 2101);
      site.write({ "definitions/festi.yaml": "audit: { keepDays: 1 }" });
      await site.app.reload();
      await eventually(() => site.logged.includes("removed 2100 audit entries older than 1 days"));
      assert.equal(await site.db.rows("SELECT face FROM festi_audit_log"), [{ face: "rpc" }]);
    }));

  test(`the tables of the first release are upgraded with their accounts and tokens, on ${dialect}`, async () => {
    async function prepare(_dir, db) {
      await upgradeSystemTables(db.connection, FIRST_RELEASE);
      assert.not.ok((await db.connection.readCatalog()).has("festi_sign_in_attempts"));
      await db.run(`
        INSERT INTO festi_accounts (login, login_key, password_hash, role, created_at)
        VALUES ('old', 'old', '${await hashPassword(PASSWORD)}', 'admin', '2026-01-01 00:00:00');
        INSERT INTO festi_account_tokens (hash, account_id, created_at)
        VALUES ('${hashSecret("festi_old")}', 1, '2026-01-01 00:00:00')`);
      // As if a process had been killed after MySQL kept an index, and before the step was recorded.
      if (dialect === "mysql") await db.run("UPDATE festi_meta SET value = '10' WHERE name = 'version'");
    }
    await withSite({ ...project, dialect, prepare }, async (site) => {
      assert.is((await new Visitor(site.url).signIn("old", PASSWORD)).path, "/");
      assert.is((await rpcClient(site.url, "festi_old")("store.list", ["notes"])).total, 0);
      assert.ok(Number(await site.db.value("SELECT value FROM festi_meta")) > FIRST_RELEASE);
    });
  });
}

test.run();
