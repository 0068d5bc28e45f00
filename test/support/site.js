// A project on disk, on a real database, behind a real server in this process.
import { once } from "node:events";
import { createServer } from "node:http";
import { suite } from "uvu";
import { Credentials } from "../../engine/accounts/credentials.ts";
import { createLog } from "../../engine/core/log.ts";
import { createApp } from "../../engine/index.ts";
import { bearer, connectMcp, rpcClient, toolCaller } from "./clients.js";
import { createDatabase, DIALECTS } from "./databases.js";
import { temporaryFolder, writeFiles } from "./files.js";
import { Visitor } from "./visitor.js";

export const PASSWORD = "correct horse";

export async function listenOn(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}

/**
 * `accounts` maps logins to `{ role, attributes }`; "admin" always exists.
 * `prepare` runs with the folder and the database before the project loads.
 */
export async function startSite({ dialect = "sqlite", sql, files = {}, accounts = {}, prepare, ...options } = {}) {
  const db = await createDatabase(dialect, sql);
  const dir = temporaryFolder();
  const logged = [];
  const closers = [() => db.drop()];
  const close = async () => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };
  try {
    await prepare?.(dir, db);
    writeFiles(dir, files);
    const app = await createApp({ dir, database: db.url, log: createLog((line) => logged.push(line)), ...options });
    const server = await listenOn(app);
    closers.push(() => app.close(), server.close);
    const { url } = server;
    const ids = {};
    const tokens = {};
    await app.as(null, async (ctx) => {
      for (const [login, account] of Object.entries({ admin: { role: "admin" }, ...accounts })) {
        ids[login] = (await ctx.accounts.create({ login, ...account })).id;
        tokens[login] = (await ctx.accounts.createToken(ids[login])).token;
      }
    });
    return {
      ...{ dialect, db, dir, url, app, logged, ids, tokens, close },
      write: (more) => writeFiles(dir, more),
      token: async (login, about) => (await app.as(null, (ctx) => ctx.accounts.createToken(ids[login], about))).token,
      rpc: (login = "admin") => rpcClient(url, tokens[login]),
      async mcpClient(login = "admin", clientOptions = undefined) {
        const client = await connectMcp(url, tokens[login] ?? login, clientOptions);
        closers.push(() => client.close());
        return client;
      },
      async mcp(login) {
        return toolCaller(await this.mcpClient(login));
      },
      /** Pages by token, or with null as nobody. */
      pages: (login = "admin") => new Visitor(url, bearer(tokens[login])),
      /** With a session that skips the password's slow hash. */
      async signedIn(login = "admin") {
        const visitor = new Visitor(url);
        visitor.cookies.set("festi_session", await new Credentials(db.connection).startSession(ids[login]));
        return visitor;
      },
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** A suite whose tests share one site, which each gets as its argument. */
export function siteSuite(title, options, define) {
  const test = suite(title);
  let site;
  let broken;
  test.before(async () => {
    site = await startSite(options).catch((error) => {
      broken = error;
    });
  });
  test.after(() => site?.close());
  define((name, work) => test(name, () => (broken ? Promise.reject(broken) : work(site))), options.dialect);
  test.run();
}

export function onEveryDatabase(title, options, define) {
  for (const dialect of DIALECTS) siteSuite(`${title} on ${dialect}`, { ...options, dialect }, define);
}

export async function withSite(options, work) {
  const site = await startSite(options);
  try {
    return await work(site);
  } finally {
    await site.close();
  }
}

/** The lines that loading these files is refused with. */
export async function problemsOf(files, options) {
  const error = await withSite({ files, ...options }, () => undefined).catch((thrown) => thrown);
  if (error && !error.problems) throw error;
  return error ? error.message.split("\n") : [];
}
