// Enforces the import direction: a folder of engine/ imports only from those below it, handlers/ only from "festi".
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const LAYERS = [
  ["index.ts", "testing.ts", "cli"],
  ["server"],
  ["web", "rpc", "mcp"],
  ["workbench"],
  ["app"],
  ["transfer"],
  ["store"],
  ["accounts"],
  ["core"],
  ["definitions", "database"],
];

const root = process.argv[2] ?? ".";
const depthOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

function* importsUnder(top) {
  for (const name of readdirSync(join(root, top), { recursive: true })) {
    if (!name.endsWith(".ts")) continue;
    const file = join(root, top, name);
    for (const [, path] of readFileSync(file, "utf8").matchAll(/(?:from |import\(?\s*)"(\.[^"]*)"/g)) {
      const target = relative(join(root, top), join(dirname(file), path));
      yield { file, path, from: name.split(sep)[0], to: target.split(sep)[0] };
    }
  }
}

const faults = [
  ...[...importsUnder("engine")]
    .filter(({ from, to }) => from !== to && (depthOf(from) < 0 || depthOf(to) <= depthOf(from)))
    .map(({ file, path, from, to }) => `${file}: imports ${path}, but ${to} is not below ${from}`),
  ...[...importsUnder("handlers")]
    .filter(({ to }) => to === "..")
    .map(({ file, path }) => `${file}: imports ${path}; handlers reach the engine through "festi" alone`),
];

for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
