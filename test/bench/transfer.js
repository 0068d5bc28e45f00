// `festi import` and `festi export` of CSV on each database: rows a second, and the most memory that the process held.
import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { BIN, mustRun, run } from "../support/command.js";
import { createDatabase, DIALECTS } from "../support/databases.js";
import { temporaryFolder, writeFiles } from "../support/files.js";
import { Figures } from "./report.js";

const TABLE = `CREATE TABLE sales (
  id INTEGER PRIMARY KEY, customer VARCHAR(40) NOT NULL, note TEXT, total DECIMAL(10,2), day DATE, paid BOOLEAN)`;
const REPORTER = 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));';

function* lines(count) {
  yield "id,customer,note,total,day,paid\n";
  for (let id = 1; id <= count; id++) {
    const day = new Date(Date.UTC(2020, 0, id % 2000)).toISOString().slice(0, 10);
    yield `${id},Customer ${id % 9973},"Order ${id}, by phone",${(id % 99_991) / 100},${day},${id % 2 === 0}\n`;
  }
}

async function countLines(path) {
  let count = 0;
  for await (const _ of createInterface(createReadStream(path))) count++;
  return count;
}

async function measure(figures, row, dialect, count) {
  const db = await createDatabase(dialect, TABLE);
  const dir = writeFiles(temporaryFolder(), { "usage.cjs": REPORTER });
  const [input, output] = ["in.csv", "out.csv"].map((name) => join(dir, name));
  async function time(command, ...args) {
    const started = performance.now();
    const { code, stderr } = await run(
      process.execPath,
      ["-r", join(dir, "usage.cjs"), BIN, command, "sales", ...args],
      { cwd: dir },
    );
    if (code !== 0) throw new Error(`${command} failed:\n${stderr}`);
    figures.add(row, command, (1000 * count) / (performance.now() - started));
    figures.add(row, `${command}, MiB`, Number(stderr.trim().split("\n").at(-1)) / 1024);
  }
  try {
    await mustRun(["init", dir, "--database", db.url]);
    await pipeline(lines(count), createWriteStream(input));
    await time("import", input);
    await time("export", "--output", output);
    const counts = [Number(await db.value("SELECT COUNT(*) FROM sales")), (await countLines(output)) - 1];
    if (counts.some((found) => found !== count))
      throw new Error(`of ${count} rows, ${counts.join(" went in and ")} came out`);
  } finally {
    await db.drop();
  }
}

/** One round, since each figure is an average over many rows already. */
export async function transfer({ rows }) {
  const figures = new Figures();
  const nameOf = (dialect, count) => `${dialect}, ${count.toLocaleString("en")} rows`;
  const sizes = [Math.round(rows / 10), rows];
  for (const dialect of DIALECTS)
    for (const count of sizes) await measure(figures, nameOf(dialect, count), dialect, count);
  figures.print("Import and export of CSV: rows a second, the command's start included, and peak memory");
  return DIALECTS.flatMap((dialect) =>
    ["import", "export"].map((work) => {
      const [small, large] = sizes.map((count) => figures.median(nameOf(dialect, count), work));
      return [`${work} on ${dialect}: time with ten times the rows`, (10 * small) / large, "at most", 11];
    }),
  );
}
