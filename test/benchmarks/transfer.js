// Measures `festi import` and `festi export` of CSV on SQLite: node test/benchmarks/transfer.js [ROWS…]
import { createWriteStream, statSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { DatabaseSync } from "@photostructure/sqlite";
import { BIN, mustRun, run } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/files.js";

const TABLE = `CREATE TABLE sales (
  id INTEGER PRIMARY KEY, customer VARCHAR(40) NOT NULL, note TEXT, total DECIMAL(10,2), day DATE, paid BOOLEAN)`;
const REPORTER = 'process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())));';

function* lines(count) {
  yield "id,customer,note,total,day,paid\n";
  for (let id = 1; id <= count; id++) {
    const day = new Date(Date.UTC(2020, 0, id % 2000)).toISOString().slice(0, 10);
    yield `${id},Customer ${id % 9973},"Order ${id}, by phone",${(id % 99_991) / 100},${day},${id % 2 === 0}\n`;
  }
}

async function measure(count) {
  const dir = writeFiles(temporaryFolder(), { "usage.cjs": REPORTER });
  const [database, input, output] = ["data.sqlite", "in.csv", "out.csv"].map((name) => join(dir, name));
  const file = new DatabaseSync(database);
  file.exec(TABLE);
  file.close();
  await mustRun(["init", dir, "--database", `sqlite:${database}`]);
  await pipeline(lines(count), createWriteStream(input));

  const steps = [
    ["import", ["import", "sales", input], `${count} inserted`],
    ["export", ["export", "sales", "--output", output], ""],
    ["import unchanged", ["import", "sales", output], `${count} unchanged`],
  ];
  for (const [title, args, expected] of steps) {
    const { code, stdout, stderr } = await run(process.execPath, ["-r", join(dir, "usage.cjs"), BIN, ...args], {
      cwd: dir,
    });
    if (code !== 0 || !stdout.includes(expected)) throw new Error(`${title} failed:\n${stdout}${stderr}`);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1));
    const [size, memory, time] = [statSync(input).size / 2 ** 20, maxRSS / 1024, (userCPUTime + systemCPUTime) / 1e6];
    console.log(
      `${count} rows, ${size.toFixed(0)} MB, ${title}: peak ${memory.toFixed(0)} MB, ${time.toFixed(1)} s of CPU`,
    );
  }
}

for (const count of process.argv.length > 2 ? process.argv.slice(2) : [250_000, 1_000_000])
  await measure(Number(count));
