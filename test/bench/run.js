// `npm run bench -- [PART…] [--peers] [--rounds N] [--seconds N] [--warm-up N] [--rows N]`.
import { spawnSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { buildIfStale } from "../../scripts/build.js";
import { DIALECTS } from "../support/databases.js";
import { PARTS } from "./parts.js";
import { printTargets } from "./report.js";

const number = (value) => ({ type: "string", default: String(value) });
const { values, positionals } = parseArgs({
  options: {
    peers: { type: "boolean" },
    rounds: number(3),
    seconds: number(5),
    "warm-up": number(8),
    rows: number(100_000),
  },
  allowPositionals: true,
});
const [rounds, seconds, warmUp, rows] = [values.rounds, values.seconds, values["warm-up"], values.rows].map(Number);
const names = positionals.length > 0 ? positionals : Object.keys(PARTS);
const [, fault] =
  [
    [names.some((name) => !Object.hasOwn(PARTS, name)), `the parts are: ${Object.keys(PARTS).join(", ")}`],
    [
      ![rounds, seconds, warmUp, rows].every((count) => Number.isInteger(count) && count > 0),
      "rounds, seconds and rows are whole numbers from 1",
    ],
    [spawnSync("wrk").error, "the benchmark needs wrk"],
    [!DIALECTS.includes("mysql"), "the benchmark needs MariaDB, on 127.0.0.1 or at FESTI_TEST_MYSQL"],
  ].find(([isSo]) => isSo) ?? [];
if (fault) {
  console.error(fault);
  process.exit(2);
}

await buildIfStale();
console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.versions.node}`,
);
console.log(`Medians of ${rounds} rounds of ${seconds} s, with half their range`);
const targets = [];
for (const name of names) targets.push(...(await PARTS[name]({ peers: values.peers, rounds, seconds, warmUp, rows })));
printTargets(targets);
