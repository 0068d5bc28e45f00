// Edits show on the next request, and a bad one changes nothing.
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { codeOf } from "./support/clients.js";
import { mustRun, serve } from "./support/command.js";
import { temporaryFolder, writeFiles } from "./support/files.js";
import { withSite } from "./support/site.js";
import { eventually } from "./support/wait.js";

const STORE = "definitions/A/stores/notes.yaml";
const base = { sql: "CREATE TABLE notes (id COUNTER, body TEXT)", watch: true };
const captionOf = async (site) => (await site.rpc()("store.describe", { store: "notes" })).caption;
const HELLO =
  "methods: { hello: { access: public, readOnly: true, rpc: true } }\nroutes: [{ path: /hello/, method: hello }]";

test("broken YAML and a missing table leave the old definitions serving, and the next good save applies", () => {
  const files = { [STORE]: "caption: One\naccess: user", "definitions/festi.yaml": "roles: { clerk: Clerk }" };
  return withSite({ ...base, files, accounts: { clerk: { role: "clerk" } } }, async (site) => {
    for (const [text, place] of [
      ["caption: Two\nfields: [", "notes.yaml:2:"],
      ["caption: Two\n\ntable: nots", "notes.yaml:3:8"],
    ]) {
      site.write({ [STORE]: text });
      await eventually(() => site.logged.some((line) => line.includes(place)));
      assert.is(await captionOf(site), "One");
      assert.match((await site.pages().get("/")).text(".failure"), place);
      assert.is((await site.pages("clerk").get("/")).text(".failure"), undefined);
    }
    site.write({ [STORE]: "caption: Three" });
    assert.is(await captionOf(site), "Three");
    assert.is((await site.pages().get("/")).text(".failure"), undefined);
  });
});

test("a file that is renamed over a definition applies, each time", () =>
  withSite({ ...base, files: { [STORE]: "caption: One" } }, async (site) => {
    for (const caption of ["Two", "Six"]) {
      writeFileSync(join(site.dir, "draft"), `caption: ${caption}`);
      renameSync(join(site.dir, "draft"), join(site.dir, STORE));
      assert.is(await captionOf(site), caption);
    }
  }));

test("a folder that is swapped through a symbolic link applies, as in a Kubernetes volume", () => {
  const version = (dir, name, caption) => {
    writeFiles(dir, { [`definitions/${name}/A.yaml`]: `stores: { notes: { caption: ${caption} } }` });
    symlinkSync(name, join(dir, "definitions/..next"));
    renameSync(join(dir, "definitions/..next"), join(dir, "definitions/..data"));
  };
  const prepare = (dir) => {
    version(dir, "..v1", "One");
    symlinkSync("..data/A.yaml", join(dir, "definitions/A.yaml"));
  };
  return withSite({ ...base, prepare }, async (site) => {
    version(site.dir, "..v2", "Two");
    rmSync(join(site.dir, "definitions/..v1"), { recursive: true });
    await eventually(() => site.logged.some((line) => line.startsWith("reloaded")));
    assert.is(await captionOf(site), "Two");
  });
});

test("new and removed files apply, and so does a table that is made after its store", () =>
  withSite({ ...base, files: { [STORE]: "" } }, async (site) => {
    site.write({ "definitions/B/stores/tags.yaml": "" });
    assert.is(await codeOf(site.rpc()("store.list", { store: "tags" })), "not_found");
    await site.db.run("CREATE TABLE tags (id COUNTER)");
    await eventually(() =>
      site
        .rpc()("store.list", { store: "tags" })
        .catch(() => false),
    );
    rmSync(join(site.dir, "definitions/A"), { recursive: true });
    assert.is(await codeOf(captionOf(site)), "not_found");
  }));

test("handlers, what they import and templates reload, and one that throws as it loads does not", () => {
  const files = {
    "definitions/A/plugin.yaml": HELLO.replace("rpc: true", "rpc: true, template: hello.njk"),
    "definitions/A/templates/hello.njk": "{{ word }}!",
    "handlers/A/index.ts": 'import { word } from "../../lib/word.js";\nexport const hello = () => ({ word });',
    "lib/word.ts": 'export const word: string = "one";',
  };
  return withSite({ ...base, files }, async (site) => {
    const shown = async () => (await site.pages(null).get("/hello/")).text();
    assert.is(await shown(), "one!");
    site.write({ "lib/word.ts": 'export const word = "two";' });
    assert.is(await shown(), "two!");
    site.write({ "definitions/A/templates/hello.njk": "{{ word }}?" });
    assert.is(await shown(), "two?");
    for (const broken of [
      { "lib/word.ts": 'export const word = "x";\nthrow new Error("no");' },
      { "definitions/A/templates/hello.njk": "{{ word" },
    ]) {
      site.write(broken);
      assert.is(await shown(), "two?");
    }
    assert.match(site.logged.join("\n"), "lib/word.ts:2:7");
  });
});

test("a request finishes on the App and the database that it began with", () => {
  const slow = (word) => `
    export async function hello(ctx) {
      while (!globalThis.mayAnswer) await new Promise((resolve) => { globalThis.isWaiting = true; setTimeout(resolve, 5); });
      return ["${word}", (await ctx.db.query("SELECT COUNT(*) AS n FROM festi_accounts"))[0].n];
    }`;
  const prepare = (dir, db) => writeFiles(dir, { "definitions/festi.yaml": `database: ${db.url}` });
  return withSite(
    { ...base, prepare, database: undefined, files: { "definitions/A.yaml": HELLO, "handlers/A.ts": slow("old") } },
    async (site) => {
      const early = site.rpc(null)("hello");
      await eventually(() => globalThis.isWaiting);
      site.write({ "handlers/A.ts": slow("new"), "definitions/festi.yaml": "database: sqlite:other.sqlite" });
      await eventually(() => site.logged.some((line) => line.startsWith("reloaded")));
      globalThis.mayAnswer = true;
      assert.equal(
        [await early, await site.rpc(null)("hello")],
        [
          ["old", 1],
          ["new", 0],
        ],
      );
    },
  );
});

test("no request fails while files are rewritten under load", () =>
  withSite({ ...base, files: { [STORE]: "caption: v0" } }, async (site) => {
    let isDone = false;
    const seen = new Set();
    const readers = Array.from({ length: 6 }, async () => {
      while (!isDone) seen.add(await captionOf(site));
    });
    for (let round = 1; round <= 15; round++) {
      // Emptied first, as a slow editor does.
      site.write({ [STORE]: "" });
      await sleep(2);
      site.write({ [STORE]: `caption: v${round}` });
      await eventually(() => seen.has(`v${round}`));
    }
    isDone = true;
    await Promise.all(readers);
    assert.equal(
      [...seen].filter((caption) => !/^v\d+$/.test(caption)),
      [],
    );
  }));

test("without --watch an edit waits for SIGHUP, and SIGTERM ends the server cleanly", async () => {
  const dir = writeFiles(temporaryFolder(), {
    "definitions/A.yaml": HELLO,
    "handlers/A.ts": "export const hello = () => 1;",
  });
  const server = await serve(dir);
  const answer = async () => (await fetch(`${server.url}/hello/`)).json();
  writeFiles(dir, { "handlers/A.ts": "export const hello = () => 2;" });
  assert.is(await answer(), 1);
  server.child.kill("SIGHUP");
  await eventually(async () => (await answer()) === 2);
  assert.is(await server.stop(), 0);
});

test("under --watch a new migration waits for festi migrate, and then its store serves", async () => {
  const dir = temporaryFolder();
  await mustRun(["init", dir]);
  const server = await serve(dir, ["--watch"]);
  mkdirSync(join(dir, "definitions/App/stores"));
  writeFiles(dir, {
    "definitions/App/migrations/1.yaml": "- createTable: { name: tags, columns: { id: { type: id } } }",
    "definitions/App/stores/tags.yaml": "access: public",
  });
  await eventually(() => server.output.includes('run "festi migrate"'));
  await mustRun(["migrate", "--dir", dir]);
  await eventually(async () => (await fetch(`${server.url}/festi/tags/App/`)).status === 200);
  await server.stop();
});

test.run();
