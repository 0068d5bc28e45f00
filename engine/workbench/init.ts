// Makes a new project. Nothing is written until the database has answered.
import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, join, relative, sep } from "node:path";
import { ValidationError } from "../core/errors.ts";
import { Database } from "../database/database.ts";
import { type Address, parseAddress } from "../database/url.ts";
import { PACKAGE_ROOT } from "../definitions/package-root.ts";
import { captionOf } from "../store/naming.ts";
import { type Scaffolded, scaffold } from "./scaffold.ts";
import { setUpEditor } from "./types/editor-files.ts";
import { toYaml } from "./write-yaml.ts";

export interface InitRequest {
  readonly dir: string;
  readonly database: string | undefined;
  readonly demo: boolean;
}

const ROLES_EXAMPLE =
  "\n# Roles beside admin, which may do everything. Sections give them access to stores.\n# roles: { agent: Support agent }\n";

const STARTER = `description: A first plugin. Change it while "festi serve --watch" runs.
methods:
  hello:
    description: Greets someone.
    params:
      name: { type: string, default: world }
    access: user
    readOnly: true
    rpc: true
routes:
  - { path: /hello/, method: hello }
`;

const STARTER_HANDLERS = `import type { Context } from "festi";

export function hello(ctx: Context, { name }: { name: string }) {
  return { greeting: \`Hello, \${name}\`, from: ctx.user?.login };
}
`;

function addLines(path: string, lines: readonly string[], mode?: number): void {
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  const missing = lines.filter((line) => !text.split(/\r?\n/).includes(line));
  appendFileSync(path, (text === "" || text.endsWith("\n") ? "" : "\n") + missing.map((line) => `${line}\n`).join(""), {
    mode,
  });
}

/** A password goes to the git-ignored .env, and a file's path is made to count from the project. */
function databaseSetting(dir: string, url: string, address: Address): string {
  if (address.password !== undefined) {
    const quote = ["'", '"', "`"].find((mark) => !url.includes(mark)) ?? "";
    addLines(join(dir, ".env"), [`FESTI_PROJECT_DATABASE=${quote}${url.trim()}${quote}`], 0o600);
    return "database: ${FESTI_PROJECT_DATABASE}\n";
  }
  const isFile = address.host === undefined && !isAbsolute(url.replace(/^sqlite:(\/\/)?/i, ""));
  return toYaml({ database: isFile ? `sqlite:${relative(dir, address.database).split(sep).join("/")}` : url.trim() });
}

export async function init({ dir, database: url, demo }: InitRequest): Promise<Scaffolded> {
  const definitions = join(dir, "definitions");
  if (existsSync(definitions))
    throw new ValidationError(`${dir} is already a project; "festi scaffold" adds stores to it`);
  const address = url === undefined ? undefined : parseAddress(url, process.cwd());
  const database = address && (await Database.open(address, { create: demo }));
  const catalog = await database?.readCatalog().finally(() => database.close());

  mkdirSync(definitions, { recursive: true });
  addLines(join(dir, ".gitignore"), [".env", "/data/", "/node_modules/"]);
  setUpEditor(dir);
  const where = address && url ? databaseSetting(dir, url, address) : "";
  const own = `${toYaml({ name: captionOf(basename(dir)) })}${where}${ROLES_EXAMPLE}`;
  writeFileSync(
    join(definitions, "festi.yaml"),
    demo ? where + readFileSync(join(PACKAGE_ROOT, "definitions/festi.yaml"), "utf8") : own,
  );
  if (demo) {
    for (const folder of ["definitions/Shop", "handlers/Shop"])
      cpSync(join(PACKAGE_ROOT, folder), join(dir, folder), { recursive: true });
  } else if (catalog) return scaffold({ dir, plugin: "App", tables: undefined, catalog, existing: [] });
  else {
    for (const folder of ["definitions/App", "handlers"]) mkdirSync(join(dir, folder), { recursive: true });
    writeFileSync(join(definitions, "App/plugin.yaml"), STARTER);
    if (!existsSync(join(dir, "handlers/App.ts"))) writeFileSync(join(dir, "handlers/App.ts"), STARTER_HANDLERS);
  }
  return { written: [], skipped: [] };
}
