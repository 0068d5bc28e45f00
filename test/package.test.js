// The package as users get it: packed or from git, installed outside the checkout.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { connectMcp, rpcClient, toolCaller } from "./support/clients.js";
import { mustRun, run, serve } from "./support/command.js";
import { createDatabase } from "./support/databases.js";
import { ROOT, temporaryFolder, writeFiles } from "./support/files.js";
import { Visitor } from "./support/visitor.js";

const QUIET = ["--no-audit", "--no-fund", "--prefer-offline"];

async function succeed(cwd, file, ...args) {
  const { code, stdout, stderr } = await run(file, args, { cwd });
  assert.is(code, 0, `${file} ${args.join(" ")}:\n${stdout}${stderr}`);
  return stdout;
}

/** The files that git would have, so that packing cannot rebuild dist/ under the other tests. */
async function copyOfCheckout() {
  const copy = temporaryFolder();
  for (const name of readdirSync(ROOT).filter(
    (entry) => !["node_modules", "dist", "data", ".git", ".env", "test"].includes(entry),
  )) {
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  }
  return copy;
}

async function installAndRun(source, ...flags) {
  const cwd = writeFiles(temporaryFolder(), { "package.json": '{ "type": "module" }' });
  await succeed(cwd, "npm", "install", source, ...QUIET, ...flags);
  const db = await createDatabase(
    "sqlite",
    "CREATE TABLE notes (id COUNTER, body TEXT); INSERT INTO notes (body) VALUES ('first')",
  );
  cpSync(db.file, join(cwd, "notes.sqlite"));
  await db.drop();

  const options = { cwd, bin: join(cwd, "node_modules/.bin/festi") };
  await mustRun(["init", "shop", "--database", "sqlite:notes.sqlite"], options);
  const server = await serve(join(cwd, "shop"), ["--watch"], options);
  const password = await mustRun(["user", "add", "me", "--role", "admin", "--dir", "shop"], options);
  const token = await mustRun(["token", "create", "me", "--dir", "shop"], options);
  const list = await new Visitor(server.url).signIn("me", password, "/festi/notes/App/");
  assert.equal([list.text("tbody .is-textarea"), (await list.follow("link[rel=stylesheet]")).status], ["first", 200]);
  assert.is((await fetch(`${server.url}/themes/default/static/vendor/imask.js`)).status, 200);
  writeFiles(cwd, { "shop/definitions/App/stores/notes.yaml": "caption: Edited" });
  const client = await connectMcp(server.url, token);
  for (const call of [rpcClient(server.url, token), toolCaller(client)])
    assert.is((await call("store.describe", { store: "notes" })).caption, "Edited");
  await client.close();
  await server.stop();
  return cwd;
}

test("it runs from npm pack without install scripts, and its exports are typed", async () => {
  const copy = await copyOfCheckout();
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  const packed = (await succeed(copy, "npm", "pack", "--silent")).trim().split("\n").at(-1);
  const cwd = await installAndRun(join(copy, packed), "--ignore-scripts");
  const absent = ["festi/test", "imask", "zod"].filter((name) => !existsSync(join(cwd, "node_modules", name)));
  assert.equal(absent, ["festi/test", "imask", "zod"]);
  assert.ok(existsSync(join(cwd, "node_modules/festi/dist/licenses/zod/LICENSE")));
  assert.is(...[copy, ROOT].map((dir) => readFileSync(join(dir, "package.json"), "utf8")));

  writeFiles(cwd, {
    "use.ts": `
      import { type Context, createApp, ValidationError } from "festi";
      import { createTestApp } from "festi/testing";
      export const total = async (ctx: Context): Promise<number | null> => (await ctx.store("a").list()).total;
      export const wrong = (ctx: Context) => ctx.stor("a");
      export const names = [createApp, createTestApp, new ValidationError({ a: "b" }).code];`,
  });
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext"];
  const { stdout } = await run(join(ROOT, "node_modules/.bin/tsc"), [...flags, "use.ts"], { cwd });
  assert.match(stdout, /^use.ts\(4,\d+\): error .*'stor' does not exist[^\n]*\n$/);
  const project = join(cwd, "shop");
  const misspelt =
    'import type { Context } from "festi";\nexport const all = (ctx: Context) => ctx.store("notse").list();';
  writeFiles(project, { "handlers/App.ts": misspelt });
  await succeed(project, join(cwd, "node_modules/.bin/festi"), "types");
  const checked = await run(join(ROOT, "node_modules/.bin/tsc"), ["--pretty", "false"], { cwd: project });
  assert.match(checked.stdout, /^handlers\/App.ts\(2,\d+\): error .*"notse"[^\n]*\n$/);
  await succeed(cwd, process.execPath, "-e", 'Promise.all([import("festi"), import("festi/testing")])');
});

test("it runs from a git URL, with install scripts and without", async () => {
  const copy = await copyOfCheckout();
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    [...identity, "commit", "-q", "-m", "copy"],
  ])
    await succeed(copy, "git", ...args);
  for (const flags of [[], ["--ignore-scripts"]]) await installAndRun(`git+file://${copy}`, ...flags);
});

test.run();
