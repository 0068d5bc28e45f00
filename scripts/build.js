// Bundles engine/ into dist/, because Node.js 20 does not run TypeScript.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BUNDLED, FOR_BROWSERS } from "./bundled.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const command = join(root, "dist/cli/main.js");

const BUILT_IN = { Jimbo: "handlers/Jimbo/index.ts", Rpc: "handlers/Rpc/index.ts", Mcp: "handlers/Mcp.ts" };

const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

async function compileValidators() {
  const [{ Ajv }, { default: standalone }] = [await import("ajv"), await import("ajv/dist/standalone/index.js")];
  const files = readdirSync(join(root, "schema"));
  const schemas = files.map((file) => readJson(`schema/${file}`));
  const ajv = new Ajv({ ...readJson("engine/definitions/validator-options.json"), schemas, code: { source: true } });
  const code = standalone(ajv, Object.fromEntries(files.map((file) => [file, file])));
  return `
    const validators = {};
    ${code.replaceAll('exports["', 'validators["')}
    export const validatorFor = (name) => validators[name + ".json"];`;
}

const gatherHandlers = () => `
  ${Object.entries(BUILT_IN)
    .map(([name, path]) => `import * as ${name} from ${JSON.stringify(join(root, path))};`)
    .join("\n")}
  export const PREBUILT = { ${Object.keys(BUILT_IN)} };`;

/** Does once what the sources would do at every start. */
const aheadOfTime = {
  name: "ahead-of-time",
  setup({ onLoad, onResolve }) {
    onLoad({ filter: /definitions[\\/]validators\.ts$/ }, async () => ({ contents: await compileValidators() }));
    onLoad({ filter: /handlers[\\/]prebuilt\.ts$/ }, () => ({ contents: gatherHandlers() }));
    onResolve({ filter: /^festi$/ }, () => ({ path: join(root, "engine/app/handlers/api.ts") }));
  },
};

const folderOf = (name) =>
  createRequire(import.meta.url)
    .resolve.paths(name)
    .map((modules) => join(modules, name))
    .find(existsSync);

/** The browser's libraries, and the licence of every package that has a part in dist/. */
function copyFromPackages({ inputs }) {
  for (const [name, [from, file]] of Object.entries(FOR_BROWSERS))
    cpSync(join(folderOf(from), file), join(root, "dist/vendor", name));
  const compiled = Object.keys(inputs).flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  for (const name of new Set([...BUNDLED, ...compiled])) {
    for (const file of readdirSync(folderOf(name)).filter((own) => /^(LICEN[CS]E|NOTICE)/i.test(own)))
      cpSync(join(folderOf(name), file), join(root, "dist/licenses", name, file));
  }
}

async function build() {
  const esbuild = await import("esbuild");
  rmSync(join(root, "dist/chunks"), { recursive: true, force: true });
  const { metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ["engine/index.ts", "engine/testing.ts", "engine/cli/main.ts"],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: Object.keys(readJson("package.json").dependencies).filter((name) => !BUNDLED.includes(name)),
    // For the bundled packages that are CommonJS.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
    },
    plugins: [aheadOfTime],
    metafile: true,
  });
  copyFromPackages(metafile);
}

/** Only a checkout has a tsconfig.json; in an installed package the files' times mean nothing. */
function isStale() {
  if (!existsSync(command)) return true;
  if (!existsSync(join(root, "tsconfig.json"))) return false;
  const built = statSync(command).mtimeMs;
  return ["engine", "handlers", "schema"].some((folder) =>
    readdirSync(join(root, folder), { recursive: true }).some(
      (file) => statSync(join(root, folder, file)).mtimeMs > built,
    ),
  );
}

export async function buildIfStale() {
  if (isStale()) await build();
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await build();
