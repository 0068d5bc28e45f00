// The benchmark's parts. Each prints its table, and returns its ratios with their targets.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT, temporaryFolder } from "../support/files.js";
import { adminjs, directus, django, floor } from "./contenders.js";
import { createShop } from "./data.js";
import { extraStore, festi } from "./festi.js";
import { npm } from "./install.js";
import { check } from "./load.js";
import { start, takeTurn } from "./measure.js";
import { until } from "./process.js";
import { Figures } from "./report.js";
import { transfer } from "./transfer.js";

const RATES = "requests a second, unless said otherwise";

async function withShops(sizes, work) {
  const shops = [];
  try {
    for (const size of sizes) shops.push(await createShop(size));
    return await work(shops);
  } finally {
    for (const { db } of shops) await db.drop();
  }
}

/** Each turn is `[name, contender, shop]`. Every round begins with another, so none always runs on a rested machine. */
async function interleave(turns, works, options) {
  const figures = new Figures();
  for (let round = 0; round < options.rounds; round++) {
    const first = round % turns.length;
    for (const turn of [...turns.slice(first), ...turns.slice(0, first)])
      await takeTurn(figures, ...turn, works, options);
  }
  return figures;
}

/** Festi as `npm install` leaves it in a project. */
function installPackage() {
  const dir = temporaryFolder();
  writeFileSync(join(dir, "package.json"), "{}");
  const archive = String(npm(ROOT, "pack", "--pack-destination", dir))
    .trim()
    .split("\n")
    .at(-1);
  npm(dir, "install", "--ignore-scripts", "--prefer-offline", `./${archive}`);
  return dir;
}

const mebibytesIn = (dir) => Number.parseInt(execFileSync("du", ["-sk", join(dir, "node_modules")]), 10) / 1024;

const speed = (options) =>
  withShops([{}], async ([shop]) => {
    const installed = installPackage();
    const own = { ...(await festi(shop, { bin: join(installed, "node_modules/festi/bin/festi.js") })), installed };
    const all = [own, ...[floor, ...(options.peers ? [adminjs, directus, django] : [])].map((create) => create(shop))];
    const works = ["insert", "list", "count", "get", "page", "form", "mcp"];
    const figures = await interleave(
      all.map((contender) => [contender.name, contender, shop]),
      works,
      options,
    );
    for (const { name, installed: dir } of all) if (dir) figures.add(name, "installed, MiB", mebibytesIn(dir));
    figures.print(`Speed: ${RATES}`);
    const beside = (work, peer, ...target) => [
      `${work}: Festi to ${peer}`,
      figures.median("Festi", work) / figures.median(peer, work),
      ...target,
    ];
    return [
      ...["list", "get"].flatMap((work) => [
        beside(work, "floor", "at least", 0.8),
        beside(work, "Directus", "at least", 10),
      ]),
      beside("get", "AdminJS", "at least", 3),
      beside("insert", "Directus", "at least", 6),
      beside("insert", "AdminJS", "at least", 1),
      beside("page", "Django admin", "at least", 10),
      ["list: MCP to JSON-RPC", figures.median("Festi", "mcp") / figures.median("Festi", "list"), "at least", 0.5],
      beside("start, s", "AdminJS", "at most", 1 / 3),
      beside("idle, MiB", "AdminJS", "at most", 0.6),
      beside("installed, MiB", "AdminJS", "at most", 0.5),
    ];
  });

/** Compares a size with ten times that size. `sizes` are by name. */
const growth = (what, sizes, works, bound) => (options) =>
  withShops(Object.values(sizes), async (shops) => {
    const [small, large] = Object.keys(sizes);
    const turns = [];
    for (const [index, [name, size]] of Object.entries(sizes).entries())
      turns.push([name, await festi(shops[index], { extraStores: size.extraTables }), shops[index]]);
    const figures = await interleave(turns, works, options);
    figures.print(`Ten times the ${what}: ${RATES}`);
    const slower = (work) => figures.median(small, work) / figures.median(large, work);
    return [
      ...works.map((work) => [`${work}: time with ten times the ${what}`, slower(work), "at most", bound]),
      ...(what === "stores" ? [["start: time with ten times the stores", 1 / slower("start, s"), "at most", 10]] : []),
    ];
  });

const reload = ({ rounds }) =>
  withShops([{ extraTables: 200 }], async ([shop]) => {
    const contender = await festi(shop, { extraStores: 200, flags: ["--watch"] });
    const figures = new Figures();
    for (let round = 0; round < rounds; round++) {
      const server = await start(contender, shop);
      figures.add("200 stores", "start, s", server.seconds);
      for (let edit = 0; edit < 5; edit++) {
        await sleep(1500);
        const caption = `Edit ${round}.${edit}`;
        const started = performance.now();
        writeFileSync(join(contender.dir, "definitions/Shop/stores/table_100.yaml"), extraStore(caption));
        await until(
          () => check(server.url, contender.rpc("describe", { store: "table_100" }), { rows: [[caption]] }),
          "the edit was not served",
        );
        figures.add("200 stores", "edit until served, s", (performance.now() - started) / 1000);
      }
      await server.stop();
    }
    figures.print("Reload under --watch");
    const [edit, cold] = ["edit until served, s", "start, s"].map((column) => figures.median("200 stores", column));
    return [["an edit to a cold start", edit / cold, "at most", 0.2]];
  });

export const PARTS = {
  speed,
  rows: growth(
    "rows",
    { "100,000 rows": {}, "1,000,000 rows": { orders: 1_000_000 } },
    ["page", "list", "next", "get", "form"],
    1.5,
  ),
  // "The same" allows for the spread between rounds.
  stores: growth(
    "stores",
    { "100 stores": { extraTables: 100 }, "1,000 stores": { extraTables: 1000 } },
    ["page", "get"],
    1.1,
  ),
  reload,
  transfer,
};
