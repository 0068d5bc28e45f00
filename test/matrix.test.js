// Every store action, method, resource and system screen, as nobody, a limited role and a read-only token, on every face.
// What exists is asked of the product, so something new that is missing from the tables here fails the test.
import * as assert from "uvu/assert";
import { bearer, connectMcp, rpcClient, toolCaller } from "./support/clients.js";
import { storeUrl } from "./support/faces.js";
import { siteSuite } from "./support/site.js";
import { Visitor } from "./support/visitor.js";

const HIDDEN = "only-for-admins";
const table = (name, body) => `
  CREATE TABLE ${name} (id COUNTER, body VARCHAR(30), kind VARCHAR(9), file VARCHAR(99));
  INSERT INTO ${name} (body) VALUES ('${body}');`;
const store = `
        fields: [{ name: body }, { name: kind, options: [a, b] }, { name: file, type: file, uploadDirPath: uploads }]
        grouped: [edit, remove]
        actions: [list, info, insert, batchInsert, edit, grideditor, remove, csv, xlsx, json, csvImport, { type: stamp, handler: A.stamp }]`;
const options = {
  sql: table("closed", "first") + table("shared", "for clerks too"),
  accounts: { clerk: { role: "clerk" } },
  files: {
    "definitions/festi.yaml": "roles: { clerk: Clerk }\nmcp: { anonymous: true }",
    "definitions/A.yaml": `
    sections: { desk: { grants: { clerk: read } } }
    stores:
      closed:${store}
      shared:
        permission: desk${store}
    methods:
      peek: { rpc: true, readOnly: true }
      stamp: { rpc: true, section: desk|write }
    routes: [{ path: /peek/, method: peek }, { path: /stamp/, httpMethods: POST, method: stamp }]
    resources:
      peeked: { uri: "a://peeked", method: peek }
      written: { uri: "a://written", text: ${HIDDEN} }`,
    "handlers/A.ts": `
      export const peek = () => "${HIDDEN}";
      export const stamp = async (ctx) => void (await ctx.db.update("shared", { kind: "b" }, {}));`,
  },
};

const READS = {
  "store.describe": {},
  "store.list": {},
  "store.get": { key: 1 },
  "store.aggregate": { measures: { last: { max: "body" } } },
  "store.options": { field: "kind" },
  "store.history": { key: 1 },
  "store.download": { key: 1, field: "file" },
};
/** In an order in which an admin can run them all. */
const WRITES = [
  ["store.prefill", {}],
  ["store.insert", { values: { body: "new" } }],
  ["store.update", { key: 1, values: { kind: "a" } }],
  ["store.revert", { key: 1, entry: 1 }],
  ["store.action", { action: "stamp", keys: [1] }],
  ["store.action", { action: "batchInsert", values: { rows: [{ body: "new" }] } }],
  ["store.action", { action: "edit", keys: [1], values: { kind: "a" } }],
  ["store.action", { action: "remove", keys: [2] }],
  ["store.remove", { key: 1 }],
];
const SIGNED_IN = ["clerk", "reader"];
/** The other methods: their parameters, and who may call them beside a full admin. */
const METHODS = [
  ["peek", {}, ["reader"]],
  ["stamp", {}, []],
  ["syncRpcMethods", {}, []],
  ["getStructureMenu", {}, SIGNED_IN],
  ["getSchemeByUrl", { url: "/" }, SIGNED_IN],
  ["getDataGridStoreModel", { pluginName: "A", storeName: "closed" }, ["reader"]],
  ["execUrl", { url: "/festi/closed/A/" }, ["reader"]],
  ["execUrl", { url: "/festi/shared/A/" }, SIGNED_IN],
  ["execUrl", { url: "/stamp/", values: {} }, []],
  ["execUrl", { url: "/festi/permissions/", values: { cells: ['["clerk","desk","exec"]'] } }, []],
];
/** Routes by who may use them beside a full admin. Every other route is for nobody else. */
const ROUTES = {
  everyone: /^(GET|POST) \/(login|setup)\//,
  clerk: /^(GET|POST) \/(logout\/|account\/.*)?$/,
  reader: /^GET \/(?!account\/codes)|^POST \/peek\/$/,
};
const REFUSALS = ["unauthenticated", "forbidden", "not_found"];

const mayRead = (who, name) => who === "reader" || (who === "clerk" && name === "A.shared");

siteSuite("the matrix", options, (test) => {
  let known;
  async function survey(site) {
    if (known) return known;
    const admin = site.rpc();
    await admin("store.update", ["closed", 1, { body: HIDDEN }]);
    await admin("store.update", ["closed", 1, { file: { name: "a.txt", content: btoa(HIDDEN) } }]);
    await admin("store.update", ["shared", 1, { file: { name: "b.txt", content: btoa("plain") } }]);
    const tokens = {
      nobody: undefined,
      clerk: site.tokens.clerk,
      reader: await site.token("admin", { readOnly: true }),
    };
    const tables = [...(await site.db.connection.readCatalog()).keys()].filter(
      (name) => !/sessions|attempts/.test(name),
    );
    const everything = () => Promise.all(tables.map((name) => site.db.rows(`SELECT * FROM ${name}`)));
    known = { tokens, everything, stores: (await admin("store.describe")).stores };
    return known;
  }

  /** Runs `work` as each caller, and fails if it changed any table or showed a clerk or nobody what is hidden. */
  async function asEach(site, work) {
    const { tokens, everything } = await survey(site);
    const before = await everything();
    const wrong = [];
    for (const [who, token] of Object.entries(tokens)) {
      await work(who, token, (what, isExpected, isAllowed, answer) => {
        if (isAllowed !== isExpected)
          wrong.push(`${who} ${isAllowed ? "may" : "may not"} ${what}: ${answer.slice(0, 99)}`);
        if (who !== "reader" && [HIDDEN, btoa(HIDDEN)].some((text) => answer.includes(text)))
          wrong.push(`${who} sees ${what}`);
      });
    }
    assert.equal(wrong, []);
    assert.equal(await everything(), before);
    assert.not.match(site.logged.join("\n"), "error");
  }

  const settle = (work) =>
    work.then(
      (result) => [true, JSON.stringify(result) ?? ""],
      (error) => [!REFUSALS.includes(error.data?.code ?? error.code) && !/no tool/.test(error.message), error.message],
    );

  test("the tables here have every method that is published", async (site) => {
    const published = (await site.rpc()("rpc.discover")).methods.map(({ name }) => name);
    const listed = [...Object.keys(READS), ...[...WRITES, ...METHODS].map(([name]) => name), "rpc.discover"];
    assert.equal(
      published.filter((name) => !listed.includes(name)),
      [],
    );
  });

  for (const face of ["JSON-RPC", "MCP"]) {
    test(`${face} gives each caller what is theirs and no more`, (site) =>
      asEach(site, async (who, token, note) => {
        const client = face === "MCP" ? await connectMcp(site.url, token) : undefined;
        const call = client ? toolCaller(client) : rpcClient(site.url, token);
        for (const { name } of known.stores) {
          const isOwn = name.startsWith("A.");
          // A system store has other fields, so only that it lists, and what it refuses, says anything.
          const reads = Object.entries(READS).filter(
            ([method]) => isOwn || who !== "reader" || method === "store.list",
          );
          for (const [method, params] of reads)
            note(`${method} ${name}`, mayRead(who, name), ...(await settle(call(method, { store: name, ...params }))));
          for (const [method, params] of WRITES.filter(([method]) => method !== "store.prefill" || who !== "reader"))
            note(`${method} ${name}`, false, ...(await settle(call(method, { store: name, ...params }))));
        }
        for (const [method, params, allowed] of METHODS)
          note(`${method} ${params.url}`, allowed.includes(who), ...(await settle(call(method, params))));
        await client?.close();
      }));
  }

  test("MCP's resources give each caller what is theirs and no more", (site) =>
    asEach(site, async (who, token, note) => {
      const client = await connectMcp(site.url, token);
      const read = (uri) => settle(client.readResource({ uri }));
      for (const { name } of known.stores) {
        for (const part of name.startsWith("A.") ? ["schema", "rows", "rows/1"] : ["schema", "rows"])
          note(`${name}/${part}`, mayRead(who, name), ...(await read(`festi://stores/${name}/${part}`)));
      }
      for (const uri of ["a://peeked", "a://written"]) note(uri, who === "reader", ...(await read(uri)));
      const listed = JSON.stringify(await client.listResources());
      note("list what is closed", who === "reader", /closed|festi_accounts|peeked/.test(listed), listed);
      await client.close();
    }));

  test("pages give each caller what is theirs and no more", async (site) => {
    const routes = await site.app.as(null, (ctx) => ctx.project.definitions("routes"));
    await asEach(site, async (who, token, note) => {
      const visitor = who === "clerk" ? await site.signedIn(who) : new Visitor(site.url, bearer(token));
      const _csrf = who === "clerk" ? new Map((await visitor.get("/logout/")).entries()).get("_csrf") : "";
      async function open(method, path) {
        const body = method === "POST" ? new URLSearchParams({ _csrf, body: "new", cells: "", key: 1 }) : undefined;
        const page = await visitor.send(path, { method, body, follow: false });
        const isRefused =
          [401, 403, 404, 405].includes(page.status) || page.headers.get("location")?.startsWith("/login/");
        return [!isRefused, page.body];
      }
      for (const { name, actions } of known.stores) {
        const isOwn = name.startsWith("A.");
        for (const action of new Set([
          ...actions,
          "list",
          "info",
          "insert",
          "edit",
          "remove",
          "download",
          "csv",
          "csvImport",
        ])) {
          const url = storeUrl(name, { action, field: "file" }, action === "list" ? undefined : 1);
          const reads = ["list", "info", "download", "csv", "xlsx", "json"].includes(action);
          if (!reads || isOwn || who !== "reader" || action === "list")
            note(`GET ${url}`, reads && mayRead(who, name), ...(await open("GET", url)));
          if (!reads) note(`POST ${url}`, false, ...(await open("POST", url)));
        }
      }
      const requests = routes.flatMap(({ value: { path, httpMethods = ["GET", "POST"] } }) =>
        [httpMethods].flat().map((method) => `${method} ${path.replace(/:\w+/g, "1")}`),
      );
      assert.ok(requests.length > 20);
      for (const request of requests.filter((own) => !ROUTES.everyone.test(own))) {
        // What is a caller's own is tried where it is built; here it would change the tables.
        if (who === "clerk" && request.startsWith("POST") && ROUTES.clerk.test(request)) continue;
        if (who === "reader" && /^POST \/(festi\/api\/.*)?$|^GET \/festi\/api\/./.test(request)) continue;
        note(request, ROUTES[who]?.test(request) ?? false, ...(await open(...request.split(" "))));
      }
    });
  });

  test("a full admin may do all of it, so each refusal above was for who asked", async (site) => {
    await survey(site);
    for (const [method, params] of METHODS) await site.rpc()(method, params);
    for (const [method, params] of [...Object.entries(READS), ...WRITES])
      await site.rpc()(method, { store: "closed", ...params });
  });
});
