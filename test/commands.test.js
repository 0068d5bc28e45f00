// The commands that make and inspect a project, and what they say when the database cannot be had.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { festi, mustRun, run, serve } from "./support/command.js";
import { createDatabase, DIALECTS } from "./support/databases.js";
import { ROOT, temporaryFolder, writeFiles } from "./support/files.js";
import { listenOn } from "./support/site.js";
import { eventually } from "./support/wait.js";

const read = (dir, name) => readFileSync(join(dir, name), "utf8");

test("wrong usage ends with 2 and says what is right; help and the version end with 0", async () => {
  const cases = [
    [["serv"], 'did you mean "serve"?'],
    [["serve", "--wach"], 'did you mean "--watch"?'],
    [["serve", "--port", "x"], "must be a number"],
    [["call"], "METHOD is missing"],
    [["call", "a", "{"], "not JSON"],
    [["list"], "festi list routes"],
    [["check", "extra"], "too many"],
  ];
  for (const [args, message] of cases) {
    const { code, stdout, stderr } = await festi(args);
    assert.equal([code, stdout], [2, ""]);
    assert.match(stderr, message);
  }
  assert.match(await mustRun(["--help"]), "festi token create LOGIN");
  assert.is(await mustRun(["--version"]), JSON.parse(read(ROOT, "package.json")).version);
  assert.match((await festi(["check", "--dir", temporaryFolder()])).stdout, "festi init");
});

test("a database that cannot be had gets one line without the password, and init writes nothing", async () => {
  const closed = await listenOn(() => {});
  closed.close();
  const place = closed.url.slice("http://".length);
  const cwd = writeFiles(temporaryFolder(), {
    "notes.txt": "this is not a database, but it is long enough to be read as one",
  });
  const cases = {
    [`mysql://me:hun#ter2@${place}/shop`]: `cannot open the database mysql://me@${place}/shop`,
    [`postgres://me:hunter2@${place}/shop`]: "ECONNREFUSED",
    [`postgres://me:hunter2@${place}`]: "names no database",
    "oracle://me:hunter2@localhost/shop": "must start with sqlite:",
    "sqlite:gone.sqlite": "the file does not exist",
    "sqlite:notes.txt": "not a database",
  };
  for (const [url, message] of Object.entries(cases)) {
    const { code, stderr } = await festi(["init", "shop", "--database", url], { cwd });
    assert.equal([code, stderr.trim().split("\n").length, /ter2/.test(stderr)], [1, 1, false], stderr);
    assert.match(stderr, message);
  }
  assert.equal(readdirSync(cwd), ["notes.txt"]);
});

test("a mistyped path is not made into an empty database", async () => {
  const dir = writeFiles(temporaryFolder(), {
    "definitions/festi.yaml": "database: sqlite:typo.sqlite",
    "definitions/A/stores/a.yaml": "",
  });
  assert.match((await festi(["serve", "--dir", dir])).stderr, /^definitions\/festi.yaml:1:11 .*does not exist\n$/);
  assert.not.ok(existsSync(join(dir, "typo.sqlite")));
});

if (DIALECTS.includes("postgres")) {
  test("init keeps a password out of the definitions, in a git-ignored .env", async () => {
    const [db, dir] = [await createDatabase("postgres", "CREATE TABLE a (id COUNTER)"), temporaryFolder()];
    const url = db.url.replace(/\/\/([^:@]*)@/, "//$1:p'a$s#s@");
    await mustRun(["init", dir, "--database", url]);
    assert.equal([read(dir, "definitions/festi.yaml").includes("://"), read(dir, ".env").includes(url)], [false, true]);
    assert.match(read(dir, ".gitignore"), /^\.env$/m);
    assert.match(await mustRun(["list", "stores", "--dir", dir]), "App.a");
    await db.drop();
  });
}

test("scaffold adds only what is missing, extends the menu and never overwrites", async () => {
  const [db, dir] = [await createDatabase("sqlite", "CREATE TABLE a (id COUNTER, name TEXT)"), temporaryFolder()];
  await mustRun(["init", dir, "--database", db.url]);
  assert.match((await festi(["init", dir])).stderr, "already a project");
  writeFiles(dir, {
    "definitions/App/stores/a.yaml": "caption: Mine",
    "definitions/App/menu.yaml": "# mine\n- { store: a }",
  });
  await db.run(
    "CREATE TABLE b (id COUNTER, a INTEGER REFERENCES a); CREATE TABLE c (id COUNTER, a INTEGER REFERENCES a)",
  );
  await mustRun(["user", "list", "--dir", dir]);

  assert.match((await festi(["scaffold", "--tables", "b,x", "--dir", dir])).stderr, 'table "x" does not exist');
  assert.is(
    await mustRun(["scaffold", "--plugin", "More", "--tables", "c", "--dir", dir]),
    "definitions/More/stores/c.yaml",
  );
  assert.is(await mustRun(["scaffold", "--dir", dir]), "definitions/App/stores/b.yaml");
  assert.is(await mustRun(["scaffold", "--tables", "a", "--dir", dir]), "");
  assert.equal(
    [read(dir, "definitions/App/stores/a.yaml"), read(dir, "definitions/App/menu.yaml")],
    ["caption: Mine", "# mine\n- { store: a }\n- { store: b }\n"],
  );
  assert.match(read(dir, "definitions/More/stores/c.yaml"), "foreignStore: App.a, foreignValueField: name");
  await mustRun(["check", "--dir", dir]);
  await db.drop();
});

test("a bare project and the demo both run, and list shows what they have", async () => {
  const [bare, demo] = [temporaryFolder(), temporaryFolder()];
  await Promise.all([mustRun(["init", bare]), mustRun(["init", demo, "--demo"])]);
  assert.is(JSON.parse(await mustRun(["--dir", bare, "call", "hello", '["you"]'])).greeting, "Hello, you");
  assert.match(await mustRun(["list", "routes", "--dir", bare]), /\/hello\/ +App.hello +user/);
  assert.equal(JSON.parse(await mustRun(["list", "methods", "hello", "--dir", bare])).params.required, []);
  assert.is(JSON.parse(await mustRun(["list", "tools", "hello", "--dir", bare])).description, "Greets someone.");
  assert.is(JSON.parse(await mustRun(["call", "store.list", '["regions"]', "--dir", demo])).total, 4);
  assert.equal(JSON.parse(await mustRun(["list", "stores", "order_items", "--dir", demo])).key, [
    "order_id",
    "product_id",
  ]);
});

test("serve runs workers on one port, replaces one that dies, and reports a port in use", async () => {
  const dir = writeFiles(temporaryFolder(), {
    "definitions/A.yaml": "methods: { pid: { access: public } }\nroutes: [{ path: /pid/, method: pid }]",
    "handlers/A.ts": "export const pid = () => process.pid;",
  });
  const server = await serve(dir, ["--workers", "2"]);
  const pids = new Set();
  const ask = () =>
    fetch(`${server.url}/pid/`, { headers: { Connection: "close" }, signal: AbortSignal.timeout(1000) }).then(
      (answer) => answer.json(),
    );
  await eventually(async () => pids.add(await ask()).size === 2);
  process.kill([...pids][0], "SIGKILL");
  await eventually(() =>
    ask().then(
      (pid) => !pids.has(pid),
      () => false,
    ),
  );
  for (const path of ["healthz", "readyz"]) assert.is((await fetch(`${server.url}/${path}`)).status, 200);
  assert.match((await festi(["serve", "--port", new URL(server.url).port, "--dir", dir])).stderr, "is in use");
  assert.is(await server.stop(), 0);
});

test("the import rule fails for an import that goes up, sideways or into the engine from a handler", async () => {
  const dir = writeFiles(temporaryFolder(), {
    "engine/core/a.ts": 'import "../store/b.ts";',
    "engine/rpc/a.ts": 'await import("../web/b.ts"); import { c } from "../core/a.ts";',
    "handlers/A.ts": 'import { a } from "../engine/core/a.ts";',
  });
  const { code, stderr } = await run(process.execPath, [join(ROOT, "scripts/check-imports.js"), dir]);
  assert.equal([code, stderr.trim().split("\n").length], [1, 3]);
});

test.run();
