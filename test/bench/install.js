// Installs the products that Festi is measured beside, into a scratch folder that later runs use again.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const SCRATCH = process.env.FESTI_BENCH_DIR ?? join(tmpdir(), "festi-bench");

const PACKAGES = {
  adminjs:
    "adminjs@7.8.17 @adminjs/express@6.1.1 @adminjs/sequelize@4.1.1 sequelize@6 mysql2 express express-session express-formidable tslib",
  // Directus 12 sends telemetry whatever its settings say.
  directus: "directus@11.3.5",
};

export const npm = (cwd, ...args) =>
  execFileSync("npm", [...args, "--no-audit", "--no-fund", "--loglevel=error"], { cwd, stdio: ["ignore", "pipe", 2] });

/** Returns the folder. */
export function install(name) {
  const dir = join(SCRATCH, name);
  if (existsSync(join(dir, "installed"))) return dir;
  console.error(`installing ${name} into ${dir}`);
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, "package.json"), '{ "type": "module" }');
  npm(dir, "install", "--ignore-scripts", ...PACKAGES[name].split(" "));
  if (name === "directus") npm(dir, "exec", "--", "node-gyp", "rebuild", "--directory", "node_modules/isolated-vm");
  writeFileSync(join(dir, "installed"), "");
  return dir;
}
