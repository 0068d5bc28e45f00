// One contender's turn in a round: its start, its idle memory, and each kind of work under load.
import { setTimeout as sleep } from "node:timers/promises";
import { check, load } from "./load.js";
import { startServer } from "./process.js";

const IDLE_MS = 3_000;

/** Starts it, and waits for the right answer to the first of `get` and `page` that it has. */
export const start = (contender, { answers }) =>
  startServer(contender.command, async (url) => {
    const requests = await contender.requests(url);
    const work = requests.get ? "get" : "page";
    await check(url, requests[work], answers[work]);
    return requests;
  });

/** Every insert that was answered must be in the table, and in the audit log of a server that keeps one. */
async function inserting({ db, orders }, { name, audit }, work) {
  const count = async (from) => Number(await db.value(`SELECT COUNT(*) FROM ${from}`));
  const logged = audit && (await count(audit));
  const result = await work();
  await sleep(300);
  const counts = [await count(`orders WHERE id > ${orders}`), ...(audit ? [(await count(audit)) - logged] : [])];
  if (counts.some((rows) => rows < result.requests))
    throw new Error(`${name} answered ${result.requests} inserts and kept ${counts}`);
  await db.run(`DELETE FROM orders WHERE id > ${orders}`);
  return result;
}

export async function takeTurn(figures, row, contender, shop, works, { seconds, warmUp }) {
  const server = await start(contender, shop);
  try {
    figures.add(row, "start, s", server.seconds);
    await sleep(IDLE_MS);
    figures.add(row, "idle, MiB", server.memory());
    for (const work of works.filter((name) => server.answer[name])) {
      const [request, answer] = [server.answer[work], shop.answers[work]];
      await check(server.url, request, answer);
      await load(server.url, request, answer, warmUp);
      const run = () => load(server.url, request, answer, seconds);
      figures.add(row, work, (await (work === "insert" ? inserting(shop, contender, run) : run())).rate);
    }
  } finally {
    await server.stop();
  }
}
