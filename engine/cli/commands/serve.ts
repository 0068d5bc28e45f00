// `festi serve`.
import cluster from "node:cluster";
import { once } from "node:events";
import { stopBundler } from "../../app/handlers/bundle.ts";
import { Host } from "../../app/host.ts";
import { ValidationError } from "../../core/errors.ts";
import { createJsonLog, createLog, type Log } from "../../core/log.ts";
import { setupPathOf } from "../../server/create-app.ts";
import { createHandler } from "../../server/handler.ts";
import { listen } from "../../server/listen.ts";
import { shareMetrics } from "../../server/worker-metrics.ts";
import { superviseWorkers } from "../../server/workers.ts";
import { type Command, type Invocation, print, UsageError } from "../command.ts";
import { surviveStrays } from "../strays.ts";

const DEFAULT_PORT = 3000;

function wholeNumber(text: string, name: string, least: number, most: number): number {
  if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most)
    throw new UsageError(`${name} must be a number from ${least} to ${most}`);
  return Number(text);
}

async function serve({ dir, option, flag }: Invocation, port: number, log: Log): Promise<undefined> {
  surviveStrays(log);
  const host = await Host.start({ dir, watch: flag("watch"), trace: flag("trace"), log });
  if (!host.isWatching) await stopBundler();
  const share = cluster.isWorker ? shareMetrics : undefined;
  const handler = createHandler(host, { logsRequests: option("log") === "json", share });
  const server = await listen(handler, port, option("host") ?? "127.0.0.1", host.app.limits).catch((error) => {
    throw error.code === "EADDRINUSE"
      ? new ValidationError(`port ${port} is in use; choose another with --port`)
      : error;
  });
  const stopped = Promise.race([
    once(process, "SIGINT"),
    once(process, "SIGTERM"),
    ...(cluster.isWorker ? [once(process, "disconnect")] : []),
  ]);
  process.on("SIGHUP", () => void host.reload());
  host.on("asked", () => cluster.worker?.send("reload"));

  if ((cluster.worker?.id ?? 1) === 1) {
    const setup = await host.use(setupPathOf);
    const url = server.url + (host.app.project.settings?.value.server?.basePath?.replace(/\/$/, "") ?? "");
    print(`${host.app.name} is at ${url}/${host.isWatching ? " and reloads when a file changes" : ""}`);
    if (setup) print(`There is no account yet. Make the first admin with this one-time link:\n\n  ${url}${setup}\n`);
    if (host.isWatching) (await import("../../workbench/types/write-types.ts")).keepTypesFresh(host, log);
  }
  await stopped;
  await server.close();
  await host.close();
}

export const commands: Record<string, Command> = {
  serve: {
    usage: "[--watch] [--port N] [--host H] [--workers N] [--log json] [--trace]",
    summary: `Serves the panel, JSON-RPC and MCP, on 127.0.0.1 and the port in PORT or ${DEFAULT_PORT} unless told. SIGHUP reloads. --log json makes the log JSON, with a line for each request. --trace logs every JSON-RPC and MCP message.`,
    options: {
      watch: { type: "boolean" },
      port: { type: "string" },
      host: { type: "string" },
      workers: { type: "string" },
      log: { type: "string" },
      trace: { type: "boolean" },
    },
    run(invocation) {
      const { option } = invocation;
      const port = wholeNumber(option("port") ?? (process.env.PORT || String(DEFAULT_PORT)), "the port", 0, 65535);
      const workers = wholeNumber(option("workers") ?? "1", "--workers", 1, 256);
      const format = option("log") ?? "text";
      if (format !== "text" && format !== "json") throw new UsageError("--log must be text or json");
      const log = format === "json" ? createJsonLog() : createLog();
      return workers > 1 && cluster.isPrimary ? superviseWorkers(workers, log) : serve(invocation, port, log);
    },
  },
};
