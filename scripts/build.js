// Bundles engine/ into dist/, because Node.js 20 does not run TypeScript.
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const command = join(root, "dist/cli/main.js");

async function build() {
  const esbuild = await import("esbuild");
  rmSync(join(root, "dist/chunks"), { recursive: true, force: true });
  await esbuild.build({
    absWorkingDir: root,
    entryPoints: ["engine/index.ts", "engine/testing.ts", "engine/cli/main.ts"],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
  });
}

/** Only a checkout has a tsconfig.json; in an installed package the files' times mean nothing. */
function isStale() {
  if (!existsSync(command)) return true;
  if (!existsSync(join(root, "tsconfig.json"))) return false;
  const built = statSync(command).mtimeMs;
  const sources = readdirSync(join(root, "engine"), { recursive: true });
  return sources.some((file) => statSync(join(root, "engine", file)).mtimeMs > built);
}

export async function buildIfStale() {
  if (isStale()) await build();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await build();
