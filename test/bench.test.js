// The benchmark's own parts: its requests get right answers, and a wrong one stops it. Nothing here is judged by time.
import { spawnSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { floor } from "./bench/contenders.js";
import { createShop } from "./bench/data.js";
import { festi } from "./bench/festi.js";
import { check, load } from "./bench/load.js";
import { start } from "./bench/measure.js";
import { Figures } from "./bench/report.js";
import { failureOf } from "./support/clients.js";
import { DIALECTS } from "./support/databases.js";
import { leaveOut } from "./support/files.js";

async function withServer(create, work) {
  const shop = await createShop();
  try {
    const server = await start(await create(shop), shop);
    await work(server, shop.answers).finally(() => server.stop());
  } finally {
    await shop.db.drop();
  }
}

test("a figure is the median of its rounds", () => {
  const figures = new Figures();
  for (const rate of [900, 10, 20]) figures.add("Festi", "get", rate);
  assert.is(figures.median("Festi", "get"), 20);
  figures.add("Festi", "get", 30);
  assert.is(figures.median("Festi", "get"), 25);
});

if (!DIALECTS.includes("mysql") || spawnSync("wrk").error)
  leaveOut("the benchmark's tests, which need MariaDB and wrk");
else {
  for (const [create, works] of [
    [festi, ["list", "count", "next", "get", "page", "form", "mcp", "insert"]],
    [floor, ["list", "count", "get", "insert"]],
  ]) {
    test(`${create.name} gives the right answer to each kind of work`, () =>
      withServer(create, async ({ url, answer: requests }, answers) => {
        assert.equal(Object.keys(requests).sort(), works.toSorted());
        for (const work of works)
          assert.match(await check(url, requests[work], answers[work]), answers[work].rows[0][0]);
      }));
  }

  test("a wrong answer stops the benchmark, alone and under load", () =>
    withServer(festi, async ({ url, answer: { list } }, answers) => {
      const stranger = { ...list, headers: { ...list.headers, Authorization: "Bearer wrong" } };
      const { rows } = answers.list;
      for (const [request, answer] of [
        [stranger, answers.list],
        [list, answers.next],
        [list, { rows: rows.toReversed() }],
        [list, { rows: rows.slice(0, 2), absent: rows[2][0] }],
        [list, { rows, also: "no such total" }],
      ])
        assert.match((await failureOf(check(url, request, answer))).message, /answered \d{3}/);
      assert.ok((await load(url, list, answers.list, 2, 1)).requests > 0);
      assert.match((await failureOf(load(url, list, answers.next, 2, 1))).message, /answers were wrong or lost/);
    }));
}

test.run();
