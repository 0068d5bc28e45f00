// Runs the property tests with new seeds until the minutes given (default: 10) are over, or one fails.
import { spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";

const minutes = Number(process.argv[2] ?? 10);
if (!(minutes > 0)) throw new Error("usage: npm run fuzz -- [MINUTES]");

const end = Date.now() + minutes * 60_000;
do {
  const settings = { FESTI_FUZZ_SEED: String(randomInt(2 ** 31)), FESTI_FUZZ_ROUNDS: "3" };
  console.log(
    Object.entries(settings)
      .map((pair) => pair.join("="))
      .join(" "),
  );
  const options = { stdio: "inherit", env: { ...process.env, ...settings } };
  process.exitCode =
    spawnSync(process.execPath, ["--import", "tsx", "test/run.js", "properties/"], options).status ?? 1;
} while (process.exitCode === 0 && Date.now() < end);
