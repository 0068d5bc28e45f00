// A project behind `festi serve` in a process of its own, for tests that signal it, kill it or read what it prints.
import { createLog } from "../../engine/core/log.ts";
import { createApp } from "../../engine/index.ts";
import { rpcClient } from "./clients.js";
import { serve } from "./command.js";
import { createDatabase } from "./databases.js";
import { temporaryFolder, writeFiles } from "./files.js";
import { PASSWORD } from "./site.js";

/** `start` may be called again, for a restart or a second replica. Whatever it has started is killed at the end. */
export async function withServed({ dialect = "sqlite", sql, files }, work) {
  const db = await createDatabase(dialect, sql);
  const dir = writeFiles(temporaryFolder(), files);
  const servers = [];
  try {
    const app = await createApp({ dir, database: db.url, log: createLog(() => {}) });
    const token = await app.as(null, async ({ accounts }) => {
      const { id } = await accounts.create({ login: "admin", role: "admin", password: PASSWORD });
      return (await accounts.createToken(id)).token;
    });
    await app.close();
    const start = async (args = [], { env, ...options } = {}) => {
      const server = await serve(dir, args, { ...options, env: { FESTI_DATABASE_URL: db.url, ...env } });
      servers.push(server);
      return Object.assign(server, { call: rpcClient(server.url, token) });
    };
    return await work({ db, dir, token, start });
  } finally {
    await Promise.all(servers.map((server) => server.stop("SIGKILL")));
    await db.drop();
  }
}
