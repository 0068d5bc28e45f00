// JSON-RPC 2.0, to the letter of its specification.
import { gzipSync } from "node:zlib";
import * as assert from "uvu/assert";
import { bearer, postRpc } from "./support/clients.js";
import { siteSuite, withSite } from "./support/site.js";
import { eventually } from "./support/wait.js";

const files = {
  "definitions/A.yaml": `
    methods:
      subtract: { access: public, readOnly: true, rpc: true, params: { minuend: { type: number }, subtrahend: { type: number } } }
      get_data: { access: public, rpc: true }
      note: { access: public, rpc: true, params: { n: { type: integer } } }
      crash: { access: public, rpc: true }
      circle: { access: public, rpc: true }
      echo: { access: public, rpc: true, params: { value: { type: [string, number] } } }
      linger: { access: public, readOnly: true, rpc: true, params: { isEarly: { type: boolean } } }
      who: { access: user, readOnly: true, rpc: true }`,
  "handlers/A.ts": `
    const notes = [];
    export const subtract = (_ctx, { minuend, subtrahend }) => minuend - subtrahend;
    export const get_data = () => notes.splice(0);
    export const note = (_ctx, { n }) => void notes.push(n);
    export const crash = () => { throw "hunter2"; };
    export const circle = () => { const a = {}; a.a = a; return a; };
    export const echo = (_ctx, { value }) => value;
    export async function linger(ctx, { isEarly }) {
      const early = isEarly && ctx.signal;
      notes.push("began");
      await new Promise((resolve) => setTimeout(resolve, 500));
      const signal = early || ctx.signal;
      if (!signal.aborted) await new Promise((resolve) => signal.addEventListener("abort", resolve));
      notes.push("left");
    }
    export const who = (ctx) => ctx.user.login;`,
};

const ask = (method, params, id) => ({ jsonrpc: "2.0", method, params, id });
const good = (result, id) => ({ result, id });
const bad = (code, id = null) => ({ code, id });
const brief = (answer) =>
  Array.isArray(answer)
    ? answer.map(brief)
    : answer && (answer.error ? bad(answer.error.code, answer.id) : good(answer.result, answer.id));

const EXCHANGES = {
  "positional parameters": [ask("subtract", [42, 23], 1), good(19, 1)],
  "positional parameters in the other order": [ask("subtract", [23, 42], 2), good(-19, 2)],
  "named parameters in their own order": [ask("subtract", { minuend: 42, subtrahend: 23 }, 4), good(19, 4)],
  "a batch of one number": [[1], [bad(-32600)]],
  "a method of every object": [ask("constructor", [], 1), bad(-32601, 1)],
  "an integer that a number would round": [
    '{"jsonrpc":"2.0","method":"note","params":[1152921504606847000],"id":1}',
    bad(-32602, 1),
  ],
  "named parameters": [ask("subtract", { subtrahend: 23, minuend: 42 }, "x"), good(19, "x")],
  "an id of null or 0": [
    [ask("subtract", [1, 1], null), ask("subtract", [1, 1], 0)],
    [good(0, null), good(0, 0)],
  ],
  "a notification": [ask("subtract", [1, 2]), undefined],
  "a notification that fails": [ask("foobar"), undefined],
  "a method that does not exist": [ask("foobar", undefined, "1"), bad(-32601, "1")],
  "broken JSON": ['{"jsonrpc": "2.0", "method": "foobar, "params": "bar", "baz]', bad(-32700)],
  "no body": ["", bad(-32700)],
  "a method that is a number": [{ jsonrpc: "2.0", method: 1, params: "bar" }, bad(-32600)],
  "another version": [{ ...ask("subtract", [1, 1], 1), jsonrpc: "1.0" }, bad(-32600, 1)],
  "a broken batch": ['[{"jsonrpc": "2.0", "method": "sum", "id": "1"}, {"jsonrpc": "2.0", "method"]', bad(-32700)],
  "an empty batch": [[], bad(-32600)],
  "a batch of numbers": [
    [1, 2, 3],
    [bad(-32600), bad(-32600), bad(-32600)],
  ],
  "a mixed batch, in its order": [
    [
      ask("note", [7]),
      ask("subtract", [42, 23], "2"),
      { foo: "boo" },
      ask("foo.get", {}, "5"),
      ask("get_data", undefined, "9"),
    ],
    [good(19, "2"), bad(-32600), bad(-32601, "5"), good([7], "9")],
  ],
  "a batch of notifications": [[ask("subtract", [1, 2]), ask("crash")], undefined],
  "a batch with one answer": [[ask("subtract", [2, 1], 1), ask("crash")], [good(1, 1)]],
  "a batch with null in it": [
    [ask("subtract", [2, 1], 1), null],
    [good(1, 1), bad(-32600)],
  ],
  "a batch that is too long": [Array(101).fill(ask("subtract", [2, 1], 1)), bad(-32013)],
  "params that are text or null": [
    [ask("get_data", "x", 1), ask("get_data", null, 2)],
    [bad(-32600, 1), bad(-32600, 2)],
  ],
  "an id that is an object or a boolean": [
    [ask("get_data", [], {}), ask("get_data", [], true)],
    [bad(-32600), bad(-32600)],
  ],
  "wrong parameters": [ask("subtract", ["x"], 1), bad(-32602, 1)],
  "a handler that throws, beside one that does not": [
    [ask("crash", [], 1), ask("subtract", [2, 1], 2)],
    [bad(-32603, 1), good(1, 2)],
  ],
  "a result that is not JSON": [ask("circle", [], 1), bad(-32603, 1)],
  ...Object.fromEntries(["null", "0", "false", '""'].map((body) => [`the body ${body}`, [body, bad(-32600)]])),
};

siteSuite("JSON-RPC", { files }, (test) => {
  for (const [name, [request, expected]] of Object.entries(EXCHANGES)) {
    test(`answers ${name}`, async (site) => {
      const { status, answer } = await postRpc(site.url, request);
      assert.equal([status, brief(answer)], [expected ? 200 : 204, expected]);
      assert.not.match(JSON.stringify(answer ?? ""), "hunter2");
    });
  }

  test("takes a token from either header or the query, and refuses a wrong one even for what is public", async (site) => {
    const { admin } = site.tokens;
    const send = async (query, headers, method = "who") =>
      brief(
        await (
          await fetch(`${site.url}/rpc/${query}`, { method: "POST", headers, body: JSON.stringify(ask(method, [], 1)) })
        ).json(),
      );
    for (const way of [["", bearer(admin)], ["", { "X-Authorization": admin }], [`?token=${admin}`]])
      assert.equal(await send(...way), good("admin", 1));
    assert.equal([await send(""), await send("", bearer("wrong"), "get_data")], [bad(-32001, 1), bad(-32001, 1)]);
  });

  test("keeps every digit of a long integer, in an id and in a parameter", async (site) => {
    const body =
      '[{"jsonrpc":"2.0","id":9007199254740993,"method":"echo","params":[9007199254740995]},{"jsonrpc":"2.0","id":"9007199254740993","method":"echo","params":["a\\":9007199254740993"]}]';
    const text = await (await fetch(`${site.url}/rpc/`, { method: "POST", body })).text();
    assert.match(text, /^\[\{"id":9007199254740993,.*"result":"9007199254740995"\}/);
    assert.equal(brief(JSON.parse(text)[1]), good('a":9007199254740993', "9007199254740993"));
  });

  test("rawRequest by GET needs a token, and a cookie is never one", async (site) => {
    const cookie = `festi_session=${(await site.signedIn()).cookies.get("festi_session")}`;
    const get = async (method, query = "", headers = {}) => {
      const response = await fetch(`${site.url}/rpc/?rawRequest=${JSON.stringify(ask(method, [], 1))}${query}`, {
        headers,
      });
      return [response.status, brief(await response.json())];
    };
    assert.equal(await get("who", `&token=${site.tokens.admin}`), [200, good("admin", 1)]);
    assert.equal(await get("who", "", bearer(site.tokens.admin)), [200, good("admin", 1)]);
    for (const method of ["who", "get_data"]) assert.equal(await get(method, "", { cookie }), [401, bad(-32001)]);
    assert.equal(brief((await postRpc(site.url, ask("who", [], 1), { cookie })).answer), bad(-32001, 1));
    assert.is((await fetch(`${site.url}/rpc/`)).status, 405);
  });

  test("the settings open it to other sites' pages, and bound a batch", async (site) => {
    const allowed = async ({ url }, Origin, method) => {
      const { headers } = await fetch(`${url}/rpc/`, { method, headers: { Origin } });
      assert.is(headers.get("access-control-allow-credentials"), null);
      return headers.get("access-control-allow-origin");
    };
    const settings = "rpc: { allowedOrigins: [https://app.example], maxBatch: 2 }";
    await withSite({ files: { ...files, "definitions/festi.yaml": settings } }, async (open) => {
      for (const method of ["OPTIONS", "POST"]) {
        const asked = [
          allowed(site, "https://app.example", method),
          allowed(open, "https://app.example", method),
          allowed(open, "https://other.example", method),
        ];
        assert.equal(await Promise.all(asked), [null, "https://app.example", null]);
      }
      const batch = async (length) =>
        brief((await postRpc(open.url, Array(length).fill(ask("subtract", [2, 1], 1)))).answer);
      assert.equal([await batch(2), await batch(3)], [[good(1, 1), good(1, 1)], bad(-32013)]);
    });
  });

  test("reads the same text from a body however it is sent", async (site) => {
    const text = JSON.stringify(ask("echo", ["é".repeat(100_000)], 1));
    const ways = {
      plain: [text],
      "with a byte order mark": [`\uFEFF${text}`],
      compressed: [gzipSync(text), { "Content-Encoding": "gzip" }],
      "in Latin-1": [Buffer.from(text, "latin1"), { "Content-Type": "application/json; charset=iso-8859-1" }],
      "of unstated length": [new Blob([text]).stream()],
    };
    for (const [way, [body, headers]] of Object.entries(ways)) {
      const response = await fetch(`${site.url}/rpc/`, { method: "POST", headers, body, duplex: "half" });
      assert.ok((await response.json()).result === "é".repeat(100_000), way);
    }
  });

  test("a handler's signal fires when its client leaves, whether it was asked for before or after", async (site) => {
    const notes = () => site.rpc()("get_data");
    await notes();
    for (const isEarly of [true, false]) {
      const leaving = new AbortController();
      const body = JSON.stringify(ask("linger", [isEarly], 1));
      const sent = fetch(`${site.url}/rpc/`, { method: "POST", body, signal: leaving.signal }).catch(() => undefined);
      await eventually(async () => (await notes()).includes("began"));
      leaving.abort();
      await sent;
      await eventually(async () => (await notes()).includes("left"));
    }
  });

  test("refuses a body that is too large", async (site) => {
    const { status, answer } = await postRpc(site.url, " ".repeat(9 * 2 ** 20));
    assert.equal([status, answer.error.data.code], [413, "too_large"]);
  });
});
