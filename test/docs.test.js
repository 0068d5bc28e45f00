// The manual: its links lead somewhere, its examples are valid, and the tests that it names exist.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "../engine/definitions/parse.ts";
import { formatProblem, Problems } from "../engine/definitions/problems.ts";
import { validate } from "../engine/definitions/validate.ts";
import { mustRun } from "./support/command.js";
import { ROOT } from "./support/files.js";
import { anchorsOf, codeBlocks, proseOf } from "./support/markdown.js";

const read = (file) => readFileSync(join(ROOT, file), "utf8");
const manual = readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
const pages = ["README.md", ...manual].map((file) => ({ file, text: read(file) }));
const blocks = pages.flatMap(({ file, text }) => codeBlocks(text).map((block) => ({ ...block, file })));
const ANY_VARIABLE = new Proxy({}, { get: () => "https://example.com/1" });

/** The schema of a file is named after its folder, or after the file itself. */
function schemaOf(path) {
  const [, folder, name] = /([^/]+)\/([^/]+)\.\w+$/.exec(path);
  if (folder === "definitions") return name === "festi" ? name : "plugin";
  return [folder.replace(/s$/, ""), name].find((schema) => existsSync(join(ROOT, `schema/${schema}.json`)));
}

function problemsIn({ file, path, text }) {
  const problems = new Problems();
  const document = parse(text, `${file} (${path ?? text.split("\n")[0]})`, ANY_VARIABLE, problems);
  if (document && path && /^(definitions|themes)\//.test(path)) validate(document, schemaOf(path), problems);
  return problems.all.map(formatProblem);
}

test("every link leads to a file, and to a heading in it", () => {
  const links = pages.flatMap(({ file, text }) =>
    [...proseOf(text).matchAll(/\]\((?!\w+:)([^)# ]*)(?:#([^) ]*))?(?: "[^"]*")?\)/g)].map(([link, path, anchor]) => ({
      place: `${file}: ${link}`,
      target: path ? join(dirname(file), path) : file,
      anchor,
    })),
  );
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(read(target)).includes(anchor)),
  );
  assert.ok(links.length > 50);
  assert.equal(
    broken.map(({ place }) => place),
    [],
  );
});

test("the README lists every page", () => {
  assert.equal(
    manual.filter((file) => !read("README.md").includes(`](${file})`)),
    [],
  );
});

test("every YAML example parses, and one that names its file is valid there", () => {
  const examples = blocks.filter(({ language }) => language === "yaml");
  assert.ok(examples.filter(({ path }) => path).length > 20);
  assert.equal(examples.flatMap(problemsIn), []);
  assert.is(problemsIn({ path: "definitions/A/stores/a.yaml", text: "tabel: a" }).length, 1);
});

test("every TypeScript example that names its file compiles", () => {
  const examples = blocks.filter(({ language, path }) => language === "ts" && path);
  assert.ok(examples.length > 3);
  for (const { file, text } of examples) transformSync(text, { loader: "ts", sourcefile: file });
});

test("every command and option is in the manual", async () => {
  const usages = (await mustRun(["--help"])).split("\n").filter((line) => line.startsWith("  festi "));
  const all = pages.map(({ text }) => text).join("\n");
  const words = usages.flatMap((usage) => usage.match(/festi( [a-z][a-z-]*)+|--[a-z-]+/g));
  assert.ok(words.length > 20);
  assert.equal(
    words.filter((word) => !all.includes(word)),
    [],
  );
});

test('a promise that names its test, as [file](../test/file.test.js "words of its name"), names one that exists', () => {
  const named = pages.flatMap(({ text }) => [...text.matchAll(/\]\((?:\.\.\/)?(test\/\S+) "([^"]+)"\)/g)]);
  assert.equal(
    named.filter(([, file, words]) => !read(file).includes(words)).map(([link]) => link),
    [],
  );
});

test.run();
