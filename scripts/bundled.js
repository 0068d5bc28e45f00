// The dependencies that the build puts into dist/, so that a packed Festi can do without them. `npm pack` runs this with
// `drop` before it reads package.json, and with `restore` afterwards. An install from git keeps them, since one that runs
// no scripts has to build itself.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** By its name in dist/vendor/: the package, and its file for browsers. */
export const FOR_BROWSERS = {
  "chart.js": ["chart.js", "dist/chart.umd.min.js"],
  "imask.js": ["imask", "dist/imask.min.js"],
  "purify.js": ["dompurify", "dist/purify.min.js"],
  "squire.js": ["squire-rte", "dist/squire.mjs"],
  "tom-select.js": ["tom-select", "dist/js/tom-select.base.min.js"],
};

/** Each is many times larger than the part that Festi uses, or is needed at every start and slow to load file by file. */
const FOR_NODE = ["@modelcontextprotocol/server", "ajv", "ajv-formats", "gettext-parser", "yaml"];

export const BUNDLED = [...FOR_NODE, ...Object.values(FOR_BROWSERS).map(([name]) => name)];

function move(from, to) {
  const path = new URL("../package.json", import.meta.url);
  const manifest = JSON.parse(readFileSync(path, "utf8"));
  const entries = Object.entries(manifest[from]);
  const moved = [...Object.entries(manifest[to]), ...entries.filter(([name]) => BUNDLED.includes(name))];
  manifest[from] = Object.fromEntries(entries.filter(([name]) => !BUNDLED.includes(name)));
  manifest[to] = Object.fromEntries(moved.sort(([a], [b]) => a.localeCompare(b, "en")));
  writeFileSync(path, `${JSON.stringify(manifest, null, 2)}\n`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  if (process.argv[2] === "drop") move("dependencies", "devDependencies");
  else move("devDependencies", "dependencies");
}
