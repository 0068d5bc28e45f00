// Each limit, against a server whose heap is capped: a clear refusal, the server goes on, and the setting moves the limit.
import { crc32, gzipSync } from "node:zlib";
import sharp from "sharp";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bearer, codeOf, failureOf, postRpc, rpcClient } from "./support/clients.js";
import { festi } from "./support/command.js";
import { DIALECTS } from "./support/databases.js";
import { temporaryFolder, writeFiles } from "./support/files.js";
import { withServed } from "./support/served.js";
import { problemsOf, withSite } from "./support/site.js";
import { Visitor } from "./support/visitor.js";
import { workbookOf } from "./support/workbooks.js";

const MB = 2 ** 20;
const HEAP_CAP = "--max-old-space-size=160";
const sql = "CREATE TABLE notes (id COUNTER, body TEXT, photo VARCHAR(200))";
const files = {
  "definitions/A.yaml": `
    stores:
      notes: { fields: [{ name: body }, { name: photo, type: image, uploadDirPath: photos }], actions: [list, insert, csvImport] }
    methods: { ping: { access: public, readOnly: true, rpc: true } }
    routes: [{ path: /ping/, method: ping }]`,
  "handlers/A.ts": 'export const ping = () => "pong";',
};
const withLimits = (limits, more) => ({ ...files, "definitions/festi.json": JSON.stringify({ limits, ...more }) });

/** A few dozen bytes whose header claims a picture of this size. */
async function pngOf(side) {
  const png = await sharp({ create: { width: 1, height: 1, channels: 3, background: "red" } })
    .png()
    .toBuffer();
  png.writeUInt32BE(side, 16);
  png.writeUInt32BE(side, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return { name: "a.png", content: png.toString("base64") };
}

const ping = { jsonrpc: "2.0", id: 1, method: "ping" };
const nested = (depth) => (depth === 0 ? { id: 1 } : { or: [nested(depth - 1)] });
const outcome = (work) =>
  work.then(
    () => "accepted",
    ({ code, message }) => `${code}: ${message}`,
  );

/** Each sends `size` of something, and returns "accepted" or the refusal. */
function triesAt(url, token) {
  const call = (method, params) => outcome(rpcClient(url, token)(`store.${method}`, { store: "notes", ...params }));
  async function send(path, { headers, ...options } = {}) {
    const response = await fetch(url + path, { ...options, headers: { ...bearer(token), ...headers } });
    const text = await response.text();
    return response.status < 400 ? "accepted" : `${response.status}: ${text}`;
  }
  const padded = (megabytes) => JSON.stringify(ping).padEnd(megabytes * MB);
  return {
    body: (size) => send("/rpc/", { method: "POST", body: padded(size) }),
    "MCP body": (size) => send("/mcp", { method: "POST", body: padded(size) }),
    "page body": (size) =>
      send("/ping/", { method: "POST", body: padded(size), headers: { "Content-Type": "application/json" } }),
    "packed body": (size) =>
      send("/rpc/", { method: "POST", body: gzipSync(padded(size)), headers: { "Content-Encoding": "gzip" } }),
    upload(size) {
      const body = new FormData();
      body.set("file", new Blob([Buffer.alloc(size * MB)]), "a.bin");
      return send("/ping/", { method: "POST", body });
    },
    async workbook(size) {
      const zip = await workbookOf({ Sheet: [["body"], ["a"]] }, { strings: [" ".repeat(MB)] });
      // Where the archive's directory says how large the strings are unpacked.
      zip.writeUInt32LE(size * MB, zip.lastIndexOf("xl/t.xml") - 22);
      const body = new FormData();
      body.set("file", new Blob([zip]), "a.xlsx");
      body.set("mode", "save");
      return send("/festi/notes/A/?action=csvImport", {
        method: "POST",
        body,
        headers: { Accept: "application/json" },
      });
    },
    pixels: async (side) => call("insert", { values: { photo: await pngOf(side) } }),
    async batch(size) {
      const { answer } = await postRpc(url, Array(size).fill(ping));
      return answer.error ? `${answer.error.data.code}: ${answer.error.message}` : "accepted";
    },
    depth: (size) => call("list", { filter: nested(size) }),
    conditions: (size) => call("list", { filter: { or: Array(size - 1).fill({ id: 1 }) } }),
    values: (size) => call("list", { filter: { id: { in: Array(size).fill(1) } } }),
    page: (limit) => call("list", { limit }),
    address: (size) => send("/ping/?".padEnd(size, "a")),
  };
}

/** What is tried, the most that passes by default, what does not, and the refusal. */
const DEFAULTS = [
  ["body", 8, 9, /^413: .*at most 8 MB/],
  ["MCP body", undefined, 9, /^413: .*at most 8 MB/],
  ["page body", 8, 9, /^413: .*at most 8 MB/],
  ["packed body", 8, 200, /^413: .*at most 8 MB/],
  ["upload", 31, 33, /^413: .*at most 32 MB/],
  ["workbook", undefined, 201, /unpacks to more than 200 MB/],
  // One that claims to be smaller than it is gets no further.
  ["workbook", undefined, 0.5, /workbook is damaged/],
  ["pixels", 10_000, 10_001, /^invalid: photo: Must have at most 100000000 pixels/],
  ["batch", 100, 101, /^too_large: .*at most 100 requests/],
  ["depth", 16, 17, /^invalid: .*at most 16 levels/],
  ["conditions", 500, 501, /^invalid: .*at most 500 conditions/],
  ["values", 10_000, 10_001, /^invalid: .*at most 10000 values/],
  ["page", 1000, 1001, /^invalid: limit: .*1000/],
  ["address", 16_384, 16_385, /^414: .*at most 16384 characters/],
];

test("each limit refuses what is just beyond it, under a heap of 160 MB, and the server goes on", () =>
  withServed({ sql, files }, async ({ token, start }) => {
    const server = await start([], { node: [HEAP_CAP] });
    const tries = triesAt(server.url, token);
    for (const [name, within, beyond, refusal] of DEFAULTS) {
      if (within) assert.is(await tries[name](within), "accepted", name);
      assert.match(await tries[name](beyond), refusal);
    }
    for (const open of ["[", '{"or":[']) {
      const close = open === "[" ? "]" : "]}";
      const deep = open.repeat(200_000) + close.repeat(200_000);
      for (const params of [`"filter":{"id":${deep}}`, `"filter":${deep}`, `"search":${deep}`]) {
        const body = `{"jsonrpc":"2.0","id":1,"method":"store.list","params":{"store":"notes",${params}}}`;
        assert.not.equal((await postRpc(server.url, body, bearer(token))).answer.error.code, -32603);
      }
      const body = `{"jsonrpc":"2.0","id":1,"method":"store.insert","params":["notes",{"body":${deep}}]}`;
      assert.not.equal((await postRpc(server.url, body, bearer(token))).answer.error.code, -32603);
    }
    assert.equal([await server.call("ping"), server.output.includes("error")], ["pong", false]);
  }));

for (const dialect of DIALECTS) {
  test(`the settings move each limit, as far as the schema lets them, on ${dialect}`, () => {
    const limits = {
      ...{
        bodyMegabytes: 1,
        uploadMegabytes: 1,
        imageMegapixels: 1,
        workbookMegabytes: 10,
        urlLength: 300,
        pageSize: 100_000,
      },
      ...{ filterDepth: 100, filterConditions: 900, filterValues: 15_000 },
    };
    return withSite({ dialect, sql, files: withLimits(limits, { rpc: { maxBatch: 2 } }) }, async (site) => {
      const tries = triesAt(site.url, site.tokens.admin);
      const most = {
        body: 1,
        pixels: 1000,
        batch: 2,
        address: 300,
        page: 100_000,
        depth: 100,
        conditions: 900,
        values: 15_000,
      };
      for (const [name, size] of Object.entries(most)) {
        assert.is(await tries[name](size), "accepted", `${name} ${site.logged}`);
        assert.match(await tries[name](size + 1), String(name === "pixels" ? size ** 2 : size));
      }
      assert.match(await tries.workbook(2), "more than 1 MB");
      assert.match(await tries.upload(2), "at most 1 MB");
    });
  });
}

for (const dialect of DIALECTS.filter((name) => name !== "sqlite")) {
  test(`a statement that takes too long is ended by the server, but a migration's is not, on ${dialect}`, () => {
    const sleep = (seconds) => `SELECT ${dialect === "mysql" ? "SLEEP" : "pg_sleep"}(${seconds}) FROM notes`;
    const slow = {
      ...withLimits({ statementSeconds: 2, connections: 2 }),
      "definitions/B/plugin.yaml": `methods: { slow: { rpc: true, sql: "${sleep(600)}" } }`,
      "definitions/B/migrations/1.sql": `INSERT INTO notes (body) VALUES ('a'); ${sleep(2.2)}`,
    };
    return withSite({ dialect, sql, files: slow }, async (site) => {
      // On each connection, so also on the one that ran the migration.
      const errors = await Promise.all([1, 2, 3].map(() => failureOf(site.rpc()("slow"))));
      for (const { code, message } of errors)
        assert.equal([code, message], ["unavailable", "This took longer than the 2 seconds that it may take"]);
      const metrics = await site.pages().get("/metrics");
      assert.match(metrics.body, 'festi_database_connections{state="idle"} 2\n');
      assert.is((await site.rpc()("store.list", ["notes"])).total, 1);
    });
  });
}

test("a caller who sends too many requests is refused on every face, and nobody else is", () =>
  withSite(
    { sql, files: withLimits({ requestsPerMinute: 5 }), accounts: { other: { role: "admin" } } },
    async (site) => {
      const tool = await site.mcp();
      const { answer } = await postRpc(site.url, Array(6).fill(ping), bearer(site.tokens.admin));
      assert.equal(
        answer.map(({ error }) => error?.code),
        [...Array(5), -32029],
      );
      assert.is(await codeOf(tool("ping", {})), "rate_limited");
      const page = await site.pages().get("/ping/");
      assert.equal([page.status, Number(page.headers.get("retry-after")) <= 60], [429, true]);
      assert.is(await site.rpc("other")("ping"), "pong");

      const from = async (address) =>
        (await new Visitor(site.url, { "X-Forwarded-For": address }).get("/ping/")).status;
      const statuses = await Promise.all(Array(6).fill("192.0.2.1").map(from));
      assert.equal([statuses.sort().slice(-2), await from("192.0.2.2")], [[200, 429], 200]);
      assert.is((await fetch(`${site.url}/readyz`, { headers: bearer(site.tokens.admin) })).status, 200);
    },
  ));

test("a definition that is too large, or whose aliases multiply, is refused under the same cap", async () => {
  const levels = [..."bcdefghij"].map(
    (name, index) => `${name}: &${name} [${Array(10).fill(`*${"abcdefghi"[index]}`)}]`,
  );
  const dir = writeFiles(temporaryFolder(), {
    "definitions/Aliases.yaml": ["a: &a x", ...levels].join("\n"),
    "definitions/Large.yaml": "- a\n".repeat(20 * MB),
    "definitions/Deep.yaml": `${"[".repeat(20_000)}${"]".repeat(20_000)}`,
  });
  const { code, stdout } = await festi(["check", "--dir", dir], { env: { NODE_OPTIONS: HEAP_CAP } });
  assert.is(code, 1);
  assert.match(stdout, /Aliases.yaml.*more than 200000 values.*\n.*Deep.yaml.*\n.*Large.yaml:1:1 .*more than 4 MB/);

  const many = { "definitions/A.yaml": `dependencies: [${Array(1001).fill("Jimbo")}]\n${"#".repeat(MB)}` };
  const under = (limits) => problemsOf({ ...many, "definitions/festi.json": JSON.stringify({ limits }) });
  assert.equal(await under({}), []);
  assert.match((await under({ definitionValues: 1000 }))[0], "more than 1000 values");
  assert.match((await under({ definitionMegabytes: 1 }))[0], "more than 1 MB");
});

test.run();
