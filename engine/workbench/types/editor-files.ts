// What editors and `tsc` need of a project: the git-ignored .festi/, and the settings files that point into it.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../../definitions/package-root.ts";

export const EDITOR_FOLDER = ".festi";
export const TYPES_FILE = `${EDITOR_FOLDER}/types.ts`;

const SCHEMAS = join(PACKAGE_ROOT, "schema");
/** Where each schema's files lie, beside those that are a part of a plugin and named after it. */
const PLACES: Readonly<Record<string, readonly string[]>> = {
  festi: ["definitions/festi"],
  plugin: ["definitions/*", "definitions/*/plugin", "definitions/*/annotations", "!definitions/festi"],
  store: ["definitions/*/stores/*"],
  migration: ["definitions/*/migrations/*"],
  prompt: ["definitions/*/prompts/*"],
  theme: ["themes/*/theme"],
};

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
const textOf = (path: string): string | undefined => (existsSync(path) ? readFileSync(path, "utf8") : undefined);

/** An unchanged file is left alone, so that nothing which watches it starts over. */
export function writeIfChanged(path: string, text: string): boolean {
  if (textOf(path) === text) return false;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return true;
}

function nodeTypes(dir: string): string | undefined {
  try {
    const paths = [dir, PACKAGE_ROOT];
    return dirname(dirname(createRequire(import.meta.url).resolve("@types/node/package.json", { paths })));
  } catch {
    return undefined;
  }
}

/** "festi" is this very package, as it is for the handlers when they run. */
function compilerSettings(dir: string): object {
  // A checkout's built declarations may be missing or stale.
  const isCheckout = existsSync(join(PACKAGE_ROOT, "tsconfig.json"));
  const entry = (name: string) => [join(PACKAGE_ROOT, isCheckout ? `engine/${name}.ts` : `dist/types/${name}.d.ts`)];
  const typeRoot = nodeTypes(dir);
  return {
    compilerOptions: {
      ...{ target: "es2023", lib: ["es2023"], module: "preserve", strict: true, noEmit: true, skipLibCheck: true },
      allowImportingTsExtensions: true,
      ...(typeRoot && { typeRoots: [typeRoot], types: ["node"] }),
      paths: { festi: entry("index"), "festi/testing": entry("testing") },
    },
    include: ["../handlers", "./types.ts", ...(isCheckout ? [join(PACKAGE_ROOT, "engine/**/*.d.ts")] : [])],
  };
}

function yamlSettings(): object {
  const parts = Object.keys(JSON.parse(readFileSync(join(SCHEMAS, "plugin.json"), "utf8")).properties);
  const entries = readdirSync(SCHEMAS).flatMap((file) => {
    const name = file.replace(".json", "");
    const places = PLACES[name] ?? (parts.includes(name) ? [`definitions/*/${name}`] : []);
    const patterns = places.flatMap((place) => [`${place}.yaml`, `${place}.yml`]);
    return patterns.length > 0 ? [[`./${EDITOR_FOLDER}/schema/${file}`, patterns]] : [];
  });
  return { "yaml.schemas": Object.fromEntries(entries) };
}

export function refreshEditorFolder(dir: string): void {
  const write = (name: string, text: string) => writeIfChanged(join(dir, EDITOR_FOLDER, name), text);
  write(".gitignore", "*\n");
  write("tsconfig.json", json(compilerSettings(dir)));
  write("vscode-settings.json", json(yamlSettings()));
  for (const file of readdirSync(SCHEMAS)) write(`schema/${file}`, readFileSync(join(SCHEMAS, file), "utf8"));
  if (!existsSync(join(dir, TYPES_FILE))) write("types.ts", "export {};\n");
}

/** Whether the project has asked for these files, here or in the checkout that it was cloned from. */
export const usesEditorFolder = (dir: string): boolean =>
  existsSync(join(dir, EDITOR_FOLDER)) || Boolean(textOf(join(dir, "tsconfig.json"))?.includes(`${EDITOR_FOLDER}/`));

/** A settings file that exists is its owner's. Returns what they would have to add to it. */
export function setUpEditor(dir: string): string[] {
  refreshEditorFolder(dir);
  const files = [
    ["tsconfig.json", { extends: `./${EDITOR_FOLDER}/tsconfig.json` }, `"${TYPES_FILE}" to "include"`],
    [".vscode/settings.json", yamlSettings(), `what ${EDITOR_FOLDER}/vscode-settings.json holds`],
  ] as const;
  return files.flatMap(([name, content, addition]) => {
    const own = textOf(join(dir, name));
    if (own === undefined) writeIfChanged(join(dir, name), json(content));
    return own === undefined || own.includes(`${EDITOR_FOLDER}/`) ? [] : `${name} is yours, so add ${addition}.`;
  });
}
