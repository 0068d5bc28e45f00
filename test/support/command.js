// Runs the `festi` command as a user would.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { ROOT } from "./files.js";
import { eventually } from "./wait.js";

export const BIN = join(ROOT, "bin/festi.js");

export function run(file, args, { input = "", env, cwd } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 28 };
    const child = execFile(file, args, options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

export const festi = (args, options = {}) => run(process.execPath, [options.bin ?? BIN, ...args], options);

/** Returns what the command printed, and throws unless it succeeded. */
export async function mustRun(args, options) {
  const { code, stdout, stderr } = await festi(args, options);
  if (code !== 0) throw new Error(`festi ${args.join(" ")} ended with ${code}:\n${stdout}${stderr}`);
  return stdout.trim();
}

/** `festi serve` on a free port. */
export async function serve(dir, args = [], { env, bin = BIN, node = [] } = {}) {
  const child = spawn(process.execPath, [...node, bin, "serve", "--port", "0", "--dir", dir, ...args], {
    env: { ...process.env, ...env },
  });
  const exited = once(child, "exit");
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  const server = {
    child,
    output: "",
    async stop(signal = "SIGTERM") {
      process.off("exit", kill);
      child.kill(signal);
      return (await exited)[0];
    },
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      server.output += text;
    });
  }
  await eventually(() => child.exitCode !== null || / is at http/.test(server.output), 60_000);
  server.url = /is at (http\S+)\//.exec(server.output)?.[1];
  if (!server.url) throw new Error(`festi serve did not start:\n${server.output}`);
  return server;
}
