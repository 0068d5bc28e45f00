// Counts what the server does, and gives it to Prometheus. Every series is a sum, so those of several workers add up.
import { timingSafeEqual } from "node:crypto";
import type { Request, Response } from "express";
import { hashSecret } from "../accounts/secrets.ts";
import type { App } from "../app/app.ts";
import { bearerOf, identityFor } from "../app/call.ts";
import type { Host } from "../app/host.ts";
import { STATUS } from "../app/http.ts";
import { ADMIN } from "../core/caller.ts";
import { type ErrorCode, FestiError, ForbiddenError } from "../core/errors.ts";

/** Values by series, as in `name{label="value"}`. */
export type Samples = Record<string, number>;

const DURATION = "festi_request_duration_seconds";
const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, Number.POSITIVE_INFINITY];
const FAMILIES = [
  ["festi_requests_total", "counter", "HTTP requests, by face and status."],
  [DURATION, "histogram", "The time from a request's arrival to the end of its answer."],
  ["festi_errors_total", "counter", "Errors that callers got, by code. JSON-RPC and MCP send them with status 200."],
  ["festi_reloads_total", "counter", "Reloads, by result."],
  ["festi_definitions_broken", "gauge", "Processes whose latest reload failed."],
  ["festi_database_connections", "gauge", "Connections to the database server, by state."],
  ["festi_database_waiting", "gauge", "Statements and transactions that wait for a connection."],
  ["festi_database_retries_total", "counter", "Writes that were run again after a deadlock or a cluster's conflict."],
  ["process_resident_memory_bytes", "gauge", "Resident memory."],
  ["process_cpu_seconds_total", "counter", "Processor time."],
] as const;

export class Metrics {
  readonly #host: Host;
  readonly #counters = new Map<string, number>();
  readonly #durations = new Map<string, { sum: number; readonly counts: number[] }>();

  constructor(host: Host) {
    this.#host = host;
    host.on("reload", () => this.#add(`festi_reloads_total{result="${host.failure.length > 0 ? "failed" : "ok"}"}`));
  }

  count(face: string, status: number, seconds: number, errors: readonly ErrorCode[]): void {
    this.#add(`festi_requests_total{face="${face}",status="${status}"}`);
    // A handler may make up a code, which must not become a series.
    for (const code of errors) this.#add(`festi_errors_total{code="${code in STATUS ? code : "internal"}"}`);
    const durations = this.#durations.get(face) ?? { sum: 0, counts: BUCKETS.map(() => 0) };
    const bucket = BUCKETS.findIndex((edge) => seconds <= edge);
    durations.sum += seconds;
    durations.counts[bucket] = (durations.counts[bucket] ?? 0) + 1;
    this.#durations.set(face, durations);
  }

  samples(): Samples {
    const { busy, idle, waiting, retries } = this.#host.app.database.load;
    const { user, system } = process.cpuUsage();
    const samples: Samples = {
      ...Object.fromEntries(this.#counters),
      festi_definitions_broken: Number(this.#host.failure.length > 0),
      'festi_database_connections{state="busy"}': busy,
      'festi_database_connections{state="idle"}': idle,
      festi_database_waiting: waiting,
      festi_database_retries_total: retries,
      process_resident_memory_bytes: process.memoryUsage.rss(),
      process_cpu_seconds_total: (user + system) / 1e6,
    };
    for (const [face, { sum, counts }] of this.#durations) {
      let total = 0;
      BUCKETS.forEach((edge, index) => {
        total += counts[index] ?? 0;
        samples[`${DURATION}_bucket{face="${face}",le="${Number.isFinite(edge) ? edge : "+Inf"}"}`] = total;
      });
      samples[`${DURATION}_sum{face="${face}"}`] = sum;
      samples[`${DURATION}_count{face="${face}"}`] = total;
    }
    return samples;
  }

  #add(series: string): void {
    this.#counters.set(series, (this.#counters.get(series) ?? 0) + 1);
  }
}

function format(all: readonly Samples[]): string {
  const sums = new Map<string, number>();
  for (const [series, value] of all.flatMap(Object.entries)) sums.set(series, (sums.get(series) ?? 0) + value);
  const lines = FAMILIES.flatMap(([name, type, help]) => [
    `# HELP ${name} ${help}`,
    `# TYPE ${name} ${type}`,
    ...[...sums].filter(([series]) => series.startsWith(name)).map((sample) => sample.join(" ")),
  ]);
  return `${lines.join("\n")}\n`;
}

/** The project's own token needs no database, so it works when the figures matter most. */
async function admit(app: App, token: string | undefined): Promise<void> {
  if (token === undefined) throw new FestiError("unauthenticated", "Send a token as Authorization: Bearer");
  const own = app.project.settings?.value.server?.metricsToken;
  if (own && timingSafeEqual(Buffer.from(hashSecret(own)), Buffer.from(hashSecret(token)))) return;
  const { user } = await identityFor(app, "page", token);
  if (user?.role !== ADMIN) throw new ForbiddenError("This needs an admin's token, or server.metricsToken");
}

export async function serveMetrics(
  app: App,
  request: Request,
  response: Response,
  gather: () => Promise<readonly Samples[]>,
): Promise<void> {
  response.set({ "Cache-Control": "no-store", "Content-Type": "text/plain; version=0.0.4; charset=utf-8" });
  try {
    await admit(app, bearerOf(request.headers.authorization));
    response.end(format(await gather()));
  } catch (error) {
    if (!(error instanceof FestiError)) throw error;
    if (error.code === "unauthenticated") response.set("WWW-Authenticate", "Bearer");
    response.status(STATUS[error.code]).end(`${error.message}\n`);
  }
}
