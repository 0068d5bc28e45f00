// Temporary folders, which go when the process does, and the files that tests put in them.
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const base = realpathSync(mkdtempSync(join(tmpdir(), "festi-test-")));
process.on("exit", () => rmSync(base, { recursive: true, force: true }));
process.on("SIGTERM", () => process.exit(1));

export const temporaryFolder = () => mkdtempSync(join(base, "p"));

/** Takes away the indentation that text has from standing in a test. */
export function dedent(text) {
  const indent = /^\n( *)/.exec(text)?.[1];
  return indent === undefined
    ? text
    : `${text
        .slice(1)
        .replace(new RegExp(`^${indent}`, "gm"), "")
        .trimEnd()}\n`;
}

export function writeFiles(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), typeof content === "string" ? dedent(content) : content);
  }
  return dir;
}

/** The demo keeps uploads in its folder, so tests run a copy. */
export function copyDemo(dir) {
  for (const path of ["definitions/festi.yaml", "definitions/Shop", "handlers/Shop"])
    cpSync(join(ROOT, path), join(dir, path), { recursive: true });
  return dir;
}

/** Says what this machine lacks. The runner lists it, and in CI fails. */
export const leaveOut = (what) => console.log(`left out: ${what}`);
