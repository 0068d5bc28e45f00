// Random filters, keys, cursors, values and addresses against each database: never a fault, and never a value in SQL text.
import * as assert from "uvu/assert";
import { Loan } from "../../engine/database/loan.ts";
import { forAll } from "../support/random.js";
import { onEveryDatabase } from "../support/site.js";

const ROWS = Array.from({ length: 24 }, (_, index) => ({
  id: index + 1,
  n: index % 5 === 0 ? null : (index * 7) % 6,
  word: [null, "a", "b", "it's", "50%", "a_b"][index % 6],
}));
const literal = (value) => (typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : String(value));
const COLUMNS = `n INTEGER, word VARCHAR(40), big BIGINT, price DECIMAL(8,2), ratio DOUBLE, flag BOOLEAN, day DATE,
  moment DATETIME, clock TIME, data JSON`;
const options = {
  sql: `
    CREATE TABLE things (id COUNTER, ${COLUMNS});
    CREATE TABLE scraps (id COUNTER, ${COLUMNS});
    CREATE TABLE pairs (word VARCHAR(40), day DATE, n INTEGER, PRIMARY KEY (word, day));
    INSERT INTO pairs VALUES ('a', '2024-02-29', 1), ('b', '2024-02-29', 2), ('b', '2024-03-01', 3);
    INSERT INTO things (id, n, word) VALUES ${ROWS.map((row) => `(${Object.values(row).map(literal)})`)};`,
  files: {
    "definitions/festi.yaml": "roles: { clerk: Clerk }",
    "definitions/A.yaml": `
      stores:
        things: { actions: [list, info] }
        scraps: { actions: [list, info, insert, edit] }
        pairs: { actions: [list, info] }
        own: { table: things, access: user, actions: [list], rowRules: [{ userType: clerk, search: { word: "S%word%" } }] }
        asked: { table: things, actions: [list], search: { or: [{ n: "G%value%" }, { day: "G%value%" }] } }
      methods:
        echo: { access: public, readOnly: true, params: { text: string } }
      routes:
        - { path: /echo/:text/, method: echo }
        - { pattern: "~^/old/(.*)$~", redirect: /$1 }`,
    "handlers/A.ts": "export const echo = (_ctx, { text }) => [text];",
  },
};
const FIELDS = ["id", "n", "word", "big", "price", "ratio", "flag", "day", "moment", "clock", "data"];
const OPERATORS = ["eq", "ne", "gt", "gte", "lt", "lte", "in", "notIn", "contains", "isNull"];

function anyFilter(random, depth = 2) {
  const { pick, several, json, scalar, below } = random;
  const condition = () => (below(4) === 0 ? json() : { [pick(OPERATORS)]: below(4) ? scalar() : several(3, scalar) });
  if (depth > 0 && below(4) === 0) return { [pick(["or", "and"])]: several(3, () => anyFilter(random, depth - 1)) };
  return below(20) === 0 ? json() : { [pick(FIELDS)]: condition() };
}

const compared = (holds) => (value, given) => value !== null && holds(value, given);
/** What each operator means, said again without SQL. */
const MEANINGS = {
  eq: (value, given) => value === given,
  ne: (value, given) => value !== given,
  in: (value, given) => given.includes(value),
  notIn: (value, given) => !given.includes(value),
  isNull: (value, given) => (value === null) === given,
  gt: compared((value, given) => value > given),
  lte: compared((value, given) => value <= given),
  contains: compared((value, given) => value.includes(given)),
};

/** A valid filter, with the test that a row must pass. */
function meantFilter(random, depth = 3) {
  const { pick, several, below } = random;
  if (depth > 0 && below(2) === 0) {
    const [word, parts] = [pick(["or", "and"]), several(3, () => meantFilter(random, depth - 1))];
    const quantifier = word === "or" ? "some" : "every";
    return {
      filter: { [word]: parts.map(({ filter }) => filter) },
      holds: (row) => parts[quantifier](({ holds }) => holds(row)),
    };
  }
  const field = pick(["n", "word"]);
  const value = () => pick(ROWS)[field];
  const own = field === "n" ? { gt: below(6), lte: below(6) } : { contains: pick([..."a%_'\\!"]) };
  const [operator, given] = pick(
    Object.entries({
      eq: value(),
      ne: value(),
      in: several(3, value),
      notIn: several(3, value),
      isNull: below(2) === 0,
      ...own,
    }),
  );
  return { filter: { [field]: { [operator]: given } }, holds: (row) => MEANINGS[operator](row[field], given) };
}

/** The text of every statement that reaches a driver while `work` runs. */
async function statementsOf(work) {
  const { use } = Loan.prototype;
  const texts = [];
  Loan.prototype.use = function (inner) {
    return use.call(this, (connection) =>
      inner({ ...connection, run: (statement) => texts.push(statement.text) && connection.run(statement) }),
    );
  };
  await work().finally(() => Object.assign(Loan.prototype, { use }));
  return texts.filter((text) => !text.includes("festi_account") && !text.includes("festi_setting"));
}

onEveryDatabase("random input", options, (test) => {
  /** The result, or undefined for a refusal that blames the input. */
  const tryCall = (site, method, params) =>
    site
      .rpc()(method, params)
      .catch(({ code }) => assert.ok(["invalid", "not_found"].includes(code), `${code}: ${site.logged.at(-1)}`));

  test("a filter picks the rows that it means, and cursors give each of them once", (site) =>
    forAll(
      25,
      (random) => ({ ...meantFilter(random), sort: random.pick(["n", "-n", "word", "-word", ["-n", "word"]]) }),
      async ({ filter, holds, sort }) => {
        const found = [];
        for (let after; after !== null; ) {
          const { rows, next } = await site.rpc()("store.list", { store: "things", filter, sort, limit: 7, after });
          found.push(...rows.map(({ id }) => id));
          after = next;
        }
        assert.equal(
          found.sort((a, b) => a - b),
          ROWS.filter(holds).map(({ id }) => id),
        );
      },
    ));

  test("no filter, search, sort, sum, key or request value is a fault", (site) =>
    forAll(
      200,
      (random) => {
        const { pick, json, text, scalar, several } = random;
        const measures = { m: { [pick(["sum", "avg", "min", "max", "count", text()])]: pick([...FIELDS, "*"]) } };
        return pick([
          ...Array(4).fill(["store.list", { store: "things", filter: anyFilter(random) }]),
          ["store.list", { store: "things", search: text(), sort: several(2, () => pick([...FIELDS, text()])) }],
          ["store.list", { store: "asked", request: { value: json() } }],
          ["store.aggregate", { store: "things", measures, groupBy: several(2, () => pick([...FIELDS, json()])) }],
          ["store.get", { store: "things", key: json() }],
          ["store.get", { store: "pairs", key: { word: scalar(), day: scalar() } }],
          ["store.history", { store: "things", key: 1, after: text() }],
        ]);
      },
      ([method, params]) => tryCall(site, method, params),
    ));

  test("no cursor is a fault, however it was tampered with", async (site) => {
    const lists = [["pairs", "day"], ...FIELDS.map((field) => ["things", field])];
    const cursors = await Promise.all(
      lists.map(async ([store, sort]) => ({
        store,
        sort,
        ...(await site.rpc()("store.list", { store, sort, limit: 1 })),
      })),
    );
    await forAll(
      60,
      ({ pick, mutate, json, scalar, several }) => {
        const { store, sort, next } = pick(cursors);
        const [signature] = JSON.parse(Buffer.from(next, "base64url"));
        const forged = JSON.stringify([
          signature,
          pick([1, 1, scalar()]),
          pick([several(3, scalar), [scalar(), scalar()], json()]),
        ]);
        return {
          store,
          sort,
          after: pick([mutate(next), ...Array(3).fill(Buffer.from(forged).toString("base64url"))]),
        };
      },
      (params) => tryCall(site, "store.list", params),
    );
  });

  test("a value is refused, or kept so that it can be saved again and found", (site) =>
    forAll(
      120,
      ({ pick, json, mutate }) => {
        const field = pick(FIELDS.slice(1));
        const usual = { price: "1234.50", day: "2024-02-29", moment: "2024-02-29 23:59:59", clock: "23:59:59" }[field];
        return [field, usual && pick([true, false]) ? mutate(usual) : json()];
      },
      async ([field, value]) => {
        const saved = await tryCall(site, "store.insert", ["scraps", { [field]: value }]);
        if (!saved) return;
        const kept = saved.row[field];
        if (field === "word" && typeof value === "string") assert.is(kept ?? "", value);
        assert.equal((await site.rpc()("store.insert", ["scraps", { [field]: kept }])).row[field], kept);
        if (field === "data") return;
        assert.is((await site.rpc()("store.list", ["scraps", { id: saved.key, [field]: kept }])).total, 1);
      },
    ));

  test("a number in JSON is kept whole, or refused", async (site) => {
    const isMysql = site.dialect === "mysql" && !(await site.db.value("SELECT VERSION()")).includes("MariaDB");
    const save = async (data) => (await tryCall(site, "store.insert", ["scraps", { data }]))?.row.data;
    for (const number of ["1e3007", "1e-400", "0.12345678901234567891", "18446744073709551617"]) {
      assert.is(await save(number), site.dialect === "sqlite" || isMysql ? undefined : number);
      if (number.includes("e")) continue;
      assert.is(await save(`[${number}]`), isMysql ? undefined : `[${number}]`);
    }
    assert.is(String(await save("12.5")), "12.5");
    for (const kept of ["[18446744073709551615]", "[-9223372036854775807]"]) assert.is(await save(kept), kept);
    const exact = [0.1 + 0.2, 1e21, '"0.12345678901234567891'];
    const saved = await save(JSON.stringify(exact));
    // To MariaDB it is a text column.
    assert.equal(typeof saved === "string" ? JSON.parse(saved) : saved, exact);
  });

  test("no text changes a statement, and a row rule's value matches only itself", async (site) => {
    const textsFor = (word) =>
      statementsOf(async () => {
        const as = (work) => site.app.as({ role: "clerk", attributes: { word } }, work);
        const { rows } = await as((ctx) => ctx.store("own").list());
        assert.ok(
          rows.every((row) => row.word.toLowerCase() === word.toLowerCase().trim() || site.dialect === "mysql"),
        );
        assert.ok(rows.length <= 4);
        await site.app.as("admin", async (ctx) => {
          await ctx
            .store("things")
            .list({ filter: { word: { ne: word, gt: word, notIn: [word, "a"] } }, count: false });
          await ctx.store("scraps").insert({ word });
          assert.equal(await ctx.db.query("SELECT COUNT(*) AS n FROM things WHERE ':a' = :a", { a: `x${word}` }), [
            { n: 0 },
          ]);
        });
      });
    const usual = await textsFor("plain");
    assert.ok(usual.length >= 5);
    await forAll(
      25,
      ({ text }) =>
        text()
          .replace(/\0|\ud800/g, "'")
          .slice(0, 30)
          .toWellFormed(),
      async (word) => assert.equal(await textsFor(word), usual),
    );
  });

  test("no address or form is a fault, a path's part arrives as it was sent, and no redirect leaves the site", (site) =>
    forAll(
      60,
      ({ pick, text, several, mutate }) => {
        const name = () =>
          pick([
            "sort",
            "search",
            "page",
            "key",
            "action",
            "after",
            "limit",
            text(),
            `${pick(["filter", "from", "to"])}.${pick(FIELDS)}`,
          ]);
        const query = new URLSearchParams(several(3, () => [name(), pick([text(), "info", "edit", "insert", "1"])]));
        const form = several(3, () => [pick([...FIELDS, "_version", text()]), text()]);
        return { query: String(query), form, part: text().toWellFormed(), path: mutate("old//festi/things/A/") };
      },
      async ({ query, form, part, path }) => {
        const pages = site.pages();
        const answers = [
          await pages.get(`/festi/things/A/?${query}`),
          await pages.post(`/festi/scraps/A/?action=insert&${query}`, form),
          await pages.get(`${site.url}/${path}`),
        ];
        for (const { status } of answers) assert.ok(status < 500, site.logged.at(-1));
        if (/^\.\.?$/.test(part)) return;
        assert.equal((await pages.get(`/echo/${encodeURIComponent(part)}/`)).json, [part]);
      },
    ));
});
