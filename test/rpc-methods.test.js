// What RPC methods can be made of, the built-in ones, and the events that plugins extend them with.
import { openrpcDocument } from "@open-rpc/meta-schema";
import { Ajv } from "ajv";
import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { castToType, isSimpleType } from "../engine/index.ts";
import { codeOf, failureOf, rpcClient } from "./support/clients.js";
import { problemsOf, siteSuite, withSite } from "./support/site.js";

const sql =
  "CREATE TABLE notes (id COUNTER, body TEXT, desk TEXT); INSERT INTO notes (body, desk) VALUES ('a', 'x'), ('b', 'y'), ('ab', 'x')";
const accounts = { clerk: { role: "clerk", attributes: { desk: "x" } } };
const files = {
  "definitions/festi.yaml": "{ name: Desk, roles: { clerk: Clerk } }",
  "definitions/Git.yaml": `
    types:
      Commit: { type: object, required: [id], properties: { id: integer, tags: "string[]", lines: { type: int, default: 0 } } }`,
  "definitions/A.yaml": `
    areas: { shop: { prefix: /shop } }
    stores:
      notes:
        userType: clerk
        fields: [{ name: id }, { name: body, filter: text }, { name: desk }]
        actions: [list, info, remove]
        rowRules: [{ userType: clerk, filters: { desk: "S%desk%" } }]
    dashboards: [{ path: /board/, caption: Board, access: user, widgets: [{ type: number, store: notes }] }]
    menu:
      - { caption: Work, items: [{ store: notes }] }
      - { caption: Till, url: /till/, area: shop }
    routes:
      - { path: /notes/, store: notes }
      - { path: /cards/:id/, method: card }
      - { path: /old/:id/, redirect: /cards/:id/ }
      - { path: /stamp/, method: stamp }
      - { path: /till/, method: card, area: shop }
    methods:
      push: { description: Takes commits., params: { commits: "Git.Commit[]", ids: { type: "integer[]", default: [] } }, handler: A.echo, rpc: true }
      fit: { params: { value: object }, result: Git.Commit, rpc: true }
      bodies: { params: { desk: string }, sql: "SELECT body FROM notes WHERE desk = :desk ORDER BY id", readOnly: true, rpc: true }
      getNotes: { store: notes, access: user, rpc: true }
      card: { params: { id: { type: integer, default: 0 }, full: { type: boolean, default: false } }, handler: A.echo, access: user, readOnly: true }
      stamp: { params: { word: { type: string, default: "" } }, handler: A.echo }`,
  "handlers/A.ts": `
    export const echo = (_ctx, params) => params;
    export const fit = (_ctx, { value }) => value;`,
};

siteSuite("RPC methods", { sql, files, accounts }, (test) => {
  test("named types and shorthands cast, fill in defaults and name what is wrong", async (site) => {
    assert.equal(await site.rpc()("push", [[{ id: "7", tags: [1] }], ["1", 2]]), {
      commits: [{ id: 7, tags: ["1"], lines: 0 }],
      ids: [1, 2],
    });
    const { fields } = await failureOf(site.rpc()("push", { commits: [{}, { id: "07" }], ids: [1.5] }));
    assert.equal(fields, {
      "commits.0.id": "Is required",
      "commits.1.id": "Must be a whole number",
      "ids.0": "Must be a whole number",
    });
  });

  test("a result is cast to its schema, and one that does not fit is the server's fault", async (site) => {
    assert.equal(await site.rpc()("fit", [{ id: "7" }]), { id: 7, lines: 0 });
    assert.is(await codeOf(site.rpc()("fit", [{ id: "x" }])), "internal");
    assert.match(site.logged.join(), 'A.fit returned what its "result" does not allow: result/id must be integer');
  });

  test("a method may be SQL, or a store's page under the store's rules", async (site) => {
    assert.equal(await site.rpc()("bodies", ["x"]), [{ body: "a" }, { body: "ab" }]);
    const clerk = site.rpc("clerk");
    assert.equal(
      (await clerk("getNotes", { sort: "-id" })).rows.map(({ id }) => id),
      [3, 1],
    );
    assert.is((await clerk("getNotes", { key: 1 })).row.body, "a");
    assert.equal(
      [await codeOf(clerk("getNotes", { key: 2 })), await codeOf(clerk("getNotes", { key: 1, limit: 1 }))],
      ["not_found", "invalid"],
    );
  });

  test("rpc.discover is a valid OpenRPC document of what the caller may call", async (site) => {
    // The meta-schema refers to JSON Schema's own by a URL. Draft 7, which it describes, stands in for it.
    const meta = JSON.stringify({ ...openrpcDocument, $schema: undefined })
      .replace(/"https:\/\/meta\.json-schema\.tools\/?"/g, '"http://json-schema.org/draft-07/schema"')
      .replace(
        /"https:\/\/meta\.json-schema\.tools\/?#[^"]*\$ref"/g,
        '"http://json-schema.org/draft-07/schema#/properties/$ref"',
      );
    const isValid = new Ajv({ strict: false, validateFormats: false }).compile(JSON.parse(meta));
    const [admin, clerk, nobody] = await Promise.all(
      ["admin", "clerk", null].map((login) => site.rpc(login)("rpc.discover")),
    );
    for (const document of [admin, clerk, nobody]) assert.ok(isValid(document), JSON.stringify(isValid.errors));
    assert.not.ok(isValid({ ...admin, methods: [{ name: "x", params: [{ name: "p", schema: { type: "int" } }] }] }));
    const find = ({ methods }, name) => methods.find((method) => method.name === name);
    const { description, params } = find(admin, "push");
    assert.equal(
      [admin.info.title, description, params.map(({ name, required }) => [name, required])],
      [
        "Desk",
        "Takes commits.",
        [
          ["commits", true],
          ["ids", false],
        ],
      ],
    );
    assert.equal(params[0].schema.items.properties.tags, { type: "array", items: { type: "string" } });
    assert.equal(
      ["getNotes", "store.remove", "push", "syncRpcMethods"].map((name) => !!find(clerk, name)),
      [true, true, false, false],
    );
    assert.equal([find(admin, "bodies").result.schema.type, nobody.methods], ["array", []]);
  });

  test("getDataGridStoreModel and getStructureMenu show what the caller may see", async (site) => {
    const clerk = site.rpc("clerk");
    assert.equal(await clerk("getDataGridStoreModel", ["A", "notes"]), await clerk("store.describe", ["notes"]));
    assert.is(
      await codeOf(clerk("getDataGridStoreModel", { pluginName: "Jimbo", storeName: "festi_accounts" })),
      "forbidden",
    );
    const notes = { caption: "Notes", href: "/festi/notes/A/", level: 2, store: "A.notes", items: [] };
    assert.equal(await clerk("getStructureMenu", ["backend"]), [
      { caption: "Work", href: null, level: 1, items: [notes] },
    ]);
    assert.equal(
      (await clerk("getStructureMenu", ["shop"])).map(({ caption }) => caption),
      ["Work", "Till"],
    );
    assert.match((await failureOf(clerk("getStructureMenu", ["shp"]))).message, 'Did you mean "shop"?');
  });

  test("getSchemeByUrl gives the routes that the caller may open", async (site) => {
    const routes = (...params) => site.rpc("clerk")("getSchemeByUrl", params);
    assert.equal(await routes("/cards/7/?x=1", "backend"), [
      { plugin: "A", route: "/cards/:id/", method: "A.card", params: { id: "7" } },
    ]);
    assert.equal(
      [(await routes("/notes"))[0].store, (await routes("/festi/notes/A/"))[0].store],
      ["A.notes", "A.notes"],
    );
    assert.equal([await routes("/stamp/"), await routes("/till/"), (await routes("/shop/till/")).length], [[], [], 1]);
  });

  test("execUrl gives a page's data under the caller's permissions", async (site) => {
    const exec = (login, ...params) => site.rpc(login)("execUrl", params);
    assert.equal(await exec("clerk", "/cards/7/?full=true&other=1"), { id: 7, full: true });
    assert.match((await failureOf(exec("clerk", "/board/"))).message, "store.aggregate");
    assert.equal(await exec("clerk", "/till/", "shop"), { id: 0, full: false });
    assert.equal(await exec("admin", "/old/7/"), { type: "redirect", url: "/cards/7/" });
    assert.equal(await exec("admin", "/stamp/", null, { word: "a" }), { word: "a" });
    assert.equal(
      (await exec("clerk", "/notes/?filter.body=b")).rows.map(({ id }) => id),
      [3],
    );
    assert.is((await exec("clerk", "/festi/notes/A/?action=info&key=1")).row.body, "a");
    for (const [url, code] of Object.entries({
      "/stamp/": "forbidden",
      "/festi/festi_accounts/Jimbo/": "forbidden",
      "/notes/?action=info&key=2": "not_found",
      "/notes/?action=remove&key=1": "invalid",
      "/nowhere/": "not_found",
      "//other.example/": "invalid",
      "/%zz": "invalid",
    }))
      assert.is(await codeOf(exec("clerk", url)), code, url);
  });

  test("execUrl changes nothing for a read-only token, nor as an MCP tool", async (site) => {
    for (const call of [rpcClient(site.url, await site.token("admin", { readOnly: true })), await site.mcp()]) {
      assert.is((await call("execUrl", { url: "/cards/7/" })).id, 7);
      assert.is(await codeOf(call("execUrl", { url: "/stamp/" })), "forbidden");
    }
  });

  test("syncRpcMethods reloads for an admin, and reports files with errors without taking them", async (site) => {
    assert.is(await codeOf(site.rpc("clerk")("syncRpcMethods")), "forbidden");
    site.write({ "definitions/B.yaml": "methods: { fresh: { sql: SELECT 1 AS n, rpc: true } }" });
    const good = await site.rpc()("syncRpcMethods");
    assert.equal([good.reloaded, good.problems, good.methods.includes("fresh")], [true, [], true]);
    site.write({ "definitions/B.yaml": "methds: {}" });
    const bad = await site.rpc()("syncRpcMethods");
    assert.equal([bad.reloaded, await site.rpc()("fresh")], [false, [{ n: 1 }]]);
    assert.match(bad.problems[0], /^definitions\/B.yaml:1:1 /);
  });
});

plain("isSimpleType and castToType lose nothing", () => {
  assert.equal(["int", "string", "bool", "array", "Commit"].map(isSimpleType), [true, true, true, false, false]);
  assert.equal(
    [castToType("7", "int"), castToType(7, "string"), castToType(["1.5"], "float[]"), castToType("true", "boolean")],
    [7, "7", [1.5], true],
  );
  for (const value of ["07", "", "7.5", "9007199254740993", 2 ** 60, null, true])
    assert.throws(() => castToType(value, "integer"), /cannot be read as integer/);
});

plain("a listener of rpc.tokenLogin takes over authentication", () => {
  const own = {
    "definitions/Door.yaml": "{ listeners: [{ event: rpc.tokenLogin, handler: Door.check }] }",
    "handlers/Door.ts": `
      import { ForbiddenError } from "festi";
      export function check(_ctx, event) {
        if (event.token === "banned") throw new ForbiddenError("Not you, on " + event.face);
        if (event.token.startsWith("pass-")) Object.assign(event, { login: event.token.slice(5), readOnly: true });
      }`,
  };
  return withSite({ sql, accounts, files: { ...files, ...own } }, async (site) => {
    const as = (token) => rpcClient(site.url, token);
    for (const call of [as("pass-clerk"), await site.mcp("pass-clerk")]) {
      assert.is((await call("getNotes")).total, 2);
      assert.is(await codeOf(call("store.remove", { store: "notes", key: 1 })), "forbidden");
    }
    assert.is((await site.rpc()("getNotes")).total, 3);
    assert.is((await failureOf(as("banned")("getNotes"))).message, "Not you, on rpc");
    for (const token of ["pass-nobody", "other"]) assert.is(await codeOf(as(token)("getNotes")), "unauthenticated");
  });
});

const MARKS = {
  "definitions/Marks.yaml": `
    listeners:
      - { event: rpc.beforeAnnotationsParse, handler: Marks.name }
      - { event: rpc.prepareMethodValues, handler: Marks.apply }`,
  "handlers/Marks.ts": `
    export const name = (_ctx, event) => void event.names.push("safe");
    export function apply(_ctx, { plugin, method, values }) {
      if (values.annotations) Object.assign(values, { readOnly: values.annotations.safe, description: plugin + "." + method });
    }`,
};
const marked = (annotations) => ({
  ...MARKS,
  "definitions/A.yaml": `methods: { one: { sql: SELECT 1 AS n, rpc: true, annotations: ${annotations} } }`,
});

plain("a plugin adds keys of its own to methods, and changes their entries", async () => {
  await withSite({ files: marked("{ safe: true }") }, async (site) => {
    const call = rpcClient(site.url, await site.token("admin", { readOnly: true }));
    const entry = (await call("rpc.discover")).methods.find(({ name }) => name === "one");
    assert.equal([entry.description, entry["x-annotations"], await call("one")], ["A.one", { safe: true }, [{ n: 1 }]]);
  });
  assert.match((await problemsOf(marked("{ saef: true }")))[0], 'unknown annotation "saef"; did you mean "safe"?');
  assert.match((await problemsOf(marked("{ safe: perhaps }")))[0], /A.yaml:1:\d+ .*"readOnly" must be/);
});

for (const [text, words] of [
  [
    "{ types: { Commit: object }, methods: { m: { sql: SELECT 1, params: { a: 'Comit[]' } } } }",
    'no type "Comit"; did you mean "Commit"?',
  ],
  ["types: { Tree: { type: object, properties: { kids: 'Tree[]' } } }", "a type cannot hold itself: A.Tree -> A.Tree"],
  ["types: { T: { $ref: '#/x' } }", 'put the schema under "types"'],
  ["methods: { m: { sql: SELECT 1, result: { type: string, minLenght: 1 } } }", 'did you mean "minLength"?'],
  ["methods: { m: { store: nothing } }", 'there is no store "nothing"'],
  ["methods: { m: { store: festi_tokens, sql: SELECT 1 } }", 'has no "sql" of its own'],
  ["methods: { execUrl: { sql: SELECT 1, rpc: true } }", "Rpc.execUrl already has the RPC name"],
  ["methods: { m: { sql: SELECT 1, rpc: rpc.mine } }", "are reserved"],
]) {
  plain(`${text} is refused with: ${words}`, async () => {
    const problems = await problemsOf({ "definitions/A.yaml": text });
    assert.is(problems.length, 1, problems.join("\n"));
    assert.match(problems[0], words);
  });
}

plain.run();
