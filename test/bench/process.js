// A server as a process of its own: how long it takes to answer, and how much memory it keeps.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { temporaryFolder } from "../support/files.js";

const START_LIMIT_MS = 180_000;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Resident memory, with that of the processes which it started. */
function mebibytesOf(pid) {
  const lines = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" }).trim().split("\n");
  const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
  const family = new Set([pid]);
  for (const member of family) for (const [own, parent] of rows) if (parent === member) family.add(own);
  return rows.reduce((sum, [own, , kibibytes]) => sum + (family.has(own) ? kibibytes / 1024 : 0), 0);
}

export async function until(work, what) {
  const started = performance.now();
  for (;;) {
    const outcome = await work().then(
      (value) => ({ value }),
      (error) => ({ error }),
    );
    if (outcome.value) return outcome.value;
    if (performance.now() - started > START_LIMIT_MS) throw new Error(`${what}`, { cause: outcome.error });
    await sleep(5);
  }
}

/** `command(port)` gives `{ argv, env, cwd }`. The time runs until `ask(url)` has had its first right answer. */
export async function startServer(command, ask) {
  const port = await freePort();
  const { argv, env, cwd } = command(port);
  const started = performance.now();
  const log = join(temporaryFolder(), "log");
  const stdio = ["ignore", "ignore", openSync(log, "w")];
  const child = spawn(argv[0], argv.slice(1), { cwd, env: { ...process.env, NODE_ENV: "production", ...env }, stdio });
  closeSync(stdio[2]);
  const exited = once(child, "exit");
  const kill = () => child.kill();
  process.on("exit", kill);
  const url = `http://127.0.0.1:${port}`;
  const answer = await Promise.race([
    until(async () => child.exitCode !== null || ask(url), `${argv.join(" ")} gave no right answer`),
    exited,
  ]);
  if (child.exitCode !== null) throw new Error(`${argv.join(" ")} ended:\n${readFileSync(log, "utf8").slice(-4000)}`);
  return {
    url,
    answer,
    pid: child.pid,
    seconds: (performance.now() - started) / 1000,
    memory: () => mebibytesOf(child.pid),
    async stop() {
      process.off("exit", kill);
      kill();
      await exited;
    },
  };
}
