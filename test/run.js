// Runs each test file in a process of its own, and adds up the results. Arguments choose files by part of their name.
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { buildIfStale } from "../scripts/build.js";

const FILE_TIMEOUT_MS = 900_000;

const wanted = process.argv.slice(2);
const files = readdirSync("test", { recursive: true })
  .filter((file) => file.endsWith(".test.js") && (wanted.length === 0 || wanted.some((part) => file.includes(part))))
  .sort();
const totals = { passed: 0, failed: 0 };
const leftOut = new Set();

function runFile(file) {
  return new Promise((resolve) => {
    const options = { timeout: FILE_TIMEOUT_MS, maxBuffer: 2 ** 26 };
    const child = execFile(
      process.execPath,
      ["--import", "tsx", join("test", file)],
      options,
      (error, stdout, stderr) => resolve({ error, output: stripVTControlCharacters(stdout + stderr) }),
    );
    // A failed test may leave a server open. One that passed and still does is a leak, and fails here too.
    child.stdout.on("data", (text) => text.includes("Duration:") && setTimeout(() => child.kill(), 5_000).unref());
  });
}

async function work() {
  for (let file = files.shift(); file; file = files.shift()) {
    const started = Date.now();
    const { error, output } = await runFile(file);
    const count = (label) => Number(new RegExp(`^ +${label}: +(\\d+)`, "m").exec(output)?.[1] ?? 0);
    const reasons = [...output.matchAll(/left out: (.*)/g)].map(([, reason]) => reason);
    const passed = count("Passed");
    // A file that crashes, or ends before it has reported, counts as a failure.
    const failed = count("Total") - passed || Number(error !== null || (passed === 0 && reasons.length === 0));
    if (count("Skipped") > 0) leftOut.add(`${count("Skipped")} tests of ${file}`);
    for (const reason of reasons) leftOut.add(reason);
    totals.passed += passed;
    totals.failed += failed;
    console.log(
      `${failed ? "FAIL" : "ok  "} ${file}: ${passed} passed in ${((Date.now() - started) / 1000).toFixed(1)} s`,
    );
    if (failed) console.log(output);
  }
}

await buildIfStale();
await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work));
for (const reason of leftOut) console.log(`left out: ${reason}`);
if (process.env.FESTI_TEST_ALL) totals.failed += leftOut.size;
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
