// A scrape reaches one worker of several, which asks the primary process for the figures of all.
import cluster, { type Worker } from "node:cluster";
import { randomUUID } from "node:crypto";
import { isObject } from "../core/cast.ts";
import type { Samples } from "./metrics.ts";

const WAIT_MS = 2_000;

type Peer = Worker | NodeJS.Process;

/** The callback takes the error of a channel that has closed. */
const send = (peer: Peer, message: object): unknown => (peer as Worker).send(message, () => {});

/** Undefined from a process that is too busy to answer, or gone. */
function ask<Answer>(peer: Peer, waitMs: number): Promise<Answer | undefined> {
  const id = randomUUID();
  const events: NodeJS.EventEmitter = peer;
  return new Promise((resolve) => {
    const hear = (message: unknown): unknown => isObject(message) && message.answers === id && end(message.figures);
    const timer = setTimeout(() => end(undefined), waitMs);
    function end(figures: unknown): void {
      clearTimeout(timer);
      events.off("message", hear);
      resolve(figures as Answer | undefined);
    }
    events.on("message", hear);
    send(peer, { asks: id });
  });
}

function answerWith(peer: Peer, figures: () => unknown): void {
  (peer as NodeJS.EventEmitter).on("message", async (message) => {
    if (isObject(message) && message.asks) send(peer, { answers: message.asks, figures: await figures() });
  });
}

/** In the primary. A worker that does not answer counts with its latest figures, so that no counter seems to fall. */
export function relayMetrics(): void {
  const latest = new Map<Worker, Samples>();
  cluster.on("exit", (worker) => latest.delete(worker));
  cluster.on("listening", (worker) => {
    latest.set(worker, {});
    answerWith(worker, () =>
      Promise.all(
        [...latest].map(async ([other, earlier]) => {
          const samples = (await ask<Samples>(other, WAIT_MS)) ?? earlier;
          if (latest.has(other)) latest.set(other, samples);
          return samples;
        }),
      ),
    );
  });
}

/** In a worker. Returns what gathers the figures of all. */
export function shareMetrics(own: () => Samples): () => Promise<readonly Samples[]> {
  answerWith(process, own);
  return async () => (await ask<Samples[]>(process, 2 * WAIT_MS)) ?? [own()];
}
