// Random text against what Festi parses without a database: numbers, dates, URLs, SQL, patterns and definitions.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { matchPattern } from "../../engine/app/compile/route-pattern.ts";
import { parseJson } from "../../engine/core/json.ts";
import { loadDialect } from "../../engine/database/dialects/index.ts";
import { DatabaseError, ValueError } from "../../engine/database/errors.ts";
import { splitStatements } from "../../engine/database/statements.ts";
import { parseAddress } from "../../engine/database/url.ts";
import { parseValue } from "../../engine/database/values.ts";
import { parse } from "../../engine/definitions/parse.ts";
import { Problems } from "../../engine/definitions/problems.ts";
import { validate } from "../../engine/definitions/validate.ts";
import { ROOT } from "../support/files.js";
import { forAll } from "../support/random.js";

/** Undefined where it is refused with the one kind of error that it may be refused with. */
function orRefused(kind, work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof kind) return undefined;
    throw error;
  }
}

const USUAL = {
  integer: "-9007199254740993",
  decimal: "1234.50e1",
  float: "0.25",
  date: "2024-02-29",
  time: "23:59:59.125",
  datetime: "2024-02-29 23:59:59.5",
  instant: "9999-12-31T23:59:59-01:00",
  uuid: "123e4567-e89b-12d3-a456-426614174000",
};

test("a number or a date is refused, or gets one spelling that reads as itself", () =>
  forAll(
    5000,
    ({ pick, mutate, json }) => {
      const kind = pick(Object.keys(USUAL));
      return [kind, pick([USUAL[kind], mutate(USUAL[kind]), mutate(USUAL[kind]), json()])];
    },
    ([kind, input]) => {
      const value = orRefused(ValueError, () => parseValue(input, { kind }));
      if (value !== undefined) assert.is(parseValue(value, { kind }), value);
    },
  ));

test("a decimal keeps every digit, and an instant its moment in any zone", () =>
  forAll(
    2000,
    ({ below, several, pick }) => ({
      digits: `${pick(["", "-"])}${1 + below(9)}${several(30, () => below(10)).join("")}.${below(10)}${below(10)}`,
      time: below(2 ** 32) * 1000,
      minutes: (below(113) - 56) * 15,
    }),
    ({ digits, time, minutes }) => {
      assert.is(parseValue(digits, { kind: "decimal", precision: 40, scale: 2 }), digits);
      const zone = `${minutes < 0 ? "-" : "+"}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`;
      const local = new Date(time + minutes * 60_000).toISOString().slice(0, 19) + zone;
      assert.is(Date.parse(parseValue(local, { kind: "instant" })), time);
    },
  ));

test("JSON reads as JSON.parse has it, but for integers that a number would round", () =>
  forAll(
    2000,
    ({ json }) =>
      JSON.stringify({ text: json(3), also: ":9007199254740993" }, (_, value) =>
        value === 2 ** 53 || value === 2 ** 63 ? 1 : value,
      ),
    (text) => assert.equal(parseJson(`[${text},9007199254740993]`), [JSON.parse(text), "9007199254740993"]),
  ));

test("a database URL gives back its password, and no message shows it", () =>
  forAll(
    2000,
    ({ text, mutate }) => ({
      password: `hush${text().toWellFormed()}`,
      rest: mutate("db.example:5432,[::1]:5433/app?sslmode=require"),
    }),
    ({ password, rest }) => {
      const start = `postgres://me:${encodeURIComponent(password)}@`;
      assert.is(parseAddress(`${start}h/app`, ".").password, password);
      try {
        assert.not.match(parseAddress(start + rest, ".").label, "hush");
      } catch (error) {
        assert.instance(error, DatabaseError);
        assert.not.match(error.message, "hush");
      }
    },
  ));

for (const name of ["sqlite", "mysql", "postgres"]) {
  test(`whatever a string or a comment holds, it is no parameter and ends no statement, on ${name}`, async () => {
    const dialect = await loadDialect(name);
    await forAll(
      1000,
      ({ text }) => text() + text(),
      (text) => {
        const string = `'${(name === "mysql" ? text.replaceAll("\\", "\\\\") : text).replaceAll("'", "''")}'`;
        const statements = splitStatements(`SELECT ${string}, :a /* ${text.replaceAll("*", "")} */, :b`, dialect);
        assert.equal(
          statements.map(({ parameters }) => parameters),
          [["a", "b"]],
        );
      },
    );
  });
}

test("a route's pattern is refused, or its groups and its first segment are what the expression has", () =>
  forAll(
    5000,
    ({ mutate, pick }) => `~${mutate(pick(["^/a/([0-9]+)/(?<name>[^/(]+)/$", "^/a/(?:b|c)/\\((?P<n>.)$", "^/a/"]))}~`,
    (source) => {
      const matcher = orRefused(SyntaxError, () => matchPattern(source));
      if (!matcher) return;
      const { expression, groups, segment } = matcher;
      assert.is(new RegExp(`${expression.source}|`).exec("").length - 1, groups.length);
      for (const path of ["/a/1/x/", "/a/b/(x", "/a", "/aa/", "/b/"])
        if (segment !== undefined && expression.test(path)) assert.is(path.split("/")[1], segment);
    },
  ));

test("a damaged definition gives problems with a place, and never an exception", () => {
  const samples = Object.entries({ methods: "methods", routes: "routes", "stores/festi_accounts": "store" }).map(
    ([file, schema]) => [readFileSync(join(ROOT, `definitions/Jimbo/${file}.yaml`), "utf8"), schema],
  );
  return forAll(
    400,
    ({ pick, mutate }) => {
      const [text, schema] = pick(samples);
      return [mutate(text), schema];
    },
    ([text, schema]) => {
      const problems = new Problems();
      const document = parse(text, "a.yaml", {}, problems);
      assert.ok((document && validate(document, schema, problems)) || problems.hasErrors);
      for (const { line, column, message } of problems.all) assert.ok(line >= 1 && column >= 1 && message);
    },
  );
});

test.run();
