// Runs several server processes on one port, and replaces one that dies.
import cluster, { type Worker } from "node:cluster";
import type { Log } from "../core/log.ts";
import { relayMetrics } from "./worker-metrics.ts";

const RESTART_MS = 1_000;

/** Resolves to the exit code. The first worker starts alone, so a broken project is reported once. */
export function superviseWorkers(count: number, log: Log): Promise<number> {
  const workers = new Set<Worker>();
  let [isServing, isStopping] = [false, false];
  const fork = (): unknown => isStopping || workers.add(cluster.fork());

  relayMetrics();
  return new Promise((resolve) => {
    for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"] as const) {
      process.on(signal, () => {
        isStopping ||= signal !== "SIGHUP";
        for (const worker of workers) worker.process.kill(signal);
        if (isStopping && workers.size === 0) resolve(0);
      });
    }
    cluster.once("listening", () => {
      isServing = true;
      for (let started = 1; started < count; started++) fork();
    });
    // A worker that is still starting has no handler for the signal, and would die of it.
    const serving = new Set<Worker>();
    cluster.on("listening", (worker) => serving.add(worker.once("exit", () => serving.delete(worker))));
    cluster.on("message", (sender, message) => {
      const others = message === "reload" ? [...serving].filter((worker) => worker !== sender) : [];
      for (const worker of others) worker.process.kill("SIGHUP");
    });
    cluster.on("exit", (worker, code, signal) => {
      workers.delete(worker);
      if (isServing && !isStopping) {
        log.error(`worker ${worker.process.pid} ended (${signal ?? code}); starting another`);
        setTimeout(fork, RESTART_MS);
      } else if (workers.size === 0) resolve(isStopping ? 0 : 1);
    });
    fork();
  });
}
