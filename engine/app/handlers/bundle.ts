// Compiles all plugins' handlers, with what they import, into one script. Each plugin's part runs on its first use.
import { isBuiltin } from "node:module";
import { basename, dirname, extname, isAbsolute, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Loader, Message, Metafile, Plugin } from "esbuild";
import { Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import { SourceFiles } from "../../definitions/source-files.ts";

const EXTENSIONS = ["ts", "mts", "js", "mjs"];
const LOADERS: Readonly<Record<string, Loader>> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".tsx": "tsx",
  ".json": "json",
};
const ENTRY = "festi-entry";
const PACKAGE = "festi-package";

export interface HandlerModule {
  readonly path: string;
  readonly exports: readonly string[];
  /** What Node.js must import before this module can run: URLs of packages, and built-in modules. */
  readonly packages: readonly string[];
}

export interface Bundle {
  readonly code: string;
  readonly sourceMap: string;
  readonly modules: ReadonlyMap<string, HandlerModule>;
  readonly inputs: SourceFiles;
}

/** `name` is a plugin's, or that of a module of one, as `Shop/orders`. */
export function findHandlerFile(files: SourceFiles, root: string, path: string): string | undefined {
  const [folder, name] = [join(root, "handlers", dirname(path)), basename(path)];
  const first = (dir: string, stem: string): string | undefined => {
    const file = EXTENSIONS.map((extension) => `${stem}.${extension}`).find((candidate) =>
      files.list(dir).includes(candidate),
    );
    return file && join(dir, file);
  };
  return first(folder, name) ?? (files.list(folder).includes(name) ? first(join(folder, name), "index") : undefined);
}

/** Packages stay outside the bundle, so they keep their own files, their native parts and their single instance. */
function linkPackages(apiNames: readonly string[]): Plugin["setup"] {
  return (build) => {
    build.onResolve({ filter: /^[^./]/ }, async ({ path, namespace, kind, resolveDir, pluginData }) => {
      if (pluginData || isAbsolute(path)) return undefined;
      if (namespace === PACKAGE) return { path, namespace: `${PACKAGE}-exports` };
      if (path === "festi" || isBuiltin(path)) return { path, namespace: PACKAGE };
      const found = await build.resolve(path, { kind, resolveDir, pluginData: true });
      if (found.errors.length > 0)
        return { errors: [{ text: `cannot find "${path}"; install it, or start a file's path with ./` }] };
      const isPackage = found.path.includes(`${sep}node_modules${sep}`) && !LOADERS[extname(found.path)];
      return isPackage ? { path: pathToFileURL(found.path).href, namespace: PACKAGE } : found;
    });
    build.onLoad({ filter: /.*/, namespace: PACKAGE }, ({ path }) => {
      const name = JSON.stringify(path);
      if (path === "festi") return { contents: `export const { ${apiNames} } = __package(${name});` };
      return { contents: `export * from ${name}; export default __package(${name}).default;` };
    });
    build.onLoad({ filter: /.*/, namespace: `${PACKAGE}-exports` }, ({ path }) => ({
      contents: `module.exports = __package(${JSON.stringify(path)});`,
    }));
  };
}

function readSources(inputs: SourceFiles, entry: string, problems: Problems): Plugin["setup"] {
  return (build) => {
    build.onResolve({ filter: /^festi-entry$/ }, () => ({ path: ENTRY, namespace: ENTRY }));
    build.onLoad({ filter: /.*/, namespace: ENTRY }, () => ({ contents: entry, resolveDir: inputs.projectDir }));
    build.onLoad({ filter: /\.([cm]?[jt]s|tsx|json)$/, namespace: "file" }, ({ path }) => {
      const meta = JSON.stringify({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) });
      const text = inputs.readText(path, problems) ?? "";
      const loader = LOADERS[extname(path)] ?? "js";
      // Behind the text, so that no position moves; a function, so that it is there before the first line runs.
      const needsMeta = loader !== "json" && text.includes("import.meta");
      return {
        contents: needsMeta
          ? `${text.replaceAll("import.meta", "__ownMeta()")}\nfunction __ownMeta() { return ${meta}; }`
          : text,
        loader,
      };
    });
  };
}

function packagesOf({ inputs }: Metafile, start: string): string[] {
  const reached = new Set([start]);
  for (const input of reached) for (const { path } of inputs[input]?.imports ?? []) reached.add(path);
  return [...reached]
    .filter((input) => input.startsWith(`${PACKAGE}:`))
    .map((input) => input.slice(PACKAGE.length + 1));
}

function report(messages: readonly Message[], inputs: SourceFiles, problems: Problems): void {
  for (const { text, location } of messages) {
    const file = inputs.display(resolve(inputs.projectDir, location?.file ?? "handlers"));
    const message = text.replace(`${PACKAGE}:`, "").replace(/^\w/, (letter) => letter.toLowerCase());
    problems.error(Place.ofFile(file, location?.line, (location?.column ?? 0) + 1), message);
  }
}

let bundler: Promise<typeof import("esbuild")> | undefined;

/** The bundler is a process of its own, and starts again when it is needed. */
export const stopBundler = async (): Promise<void> => (await bundler)?.stop();

/** `paths` are the plugins' handler files by plugin. Returns undefined, having reported why, if any does not compile. */
export async function bundleHandlers(
  files: SourceFiles,
  paths: ReadonlyMap<string, string>,
  apiNames: readonly string[],
  problems: Problems,
): Promise<Bundle | undefined> {
  const inputs = new SourceFiles(files.projectDir);
  if (paths.size === 0) return { code: "__register({});", sourceMap: "{}", modules: new Map(), inputs };
  bundler ??= import("esbuild");
  const { build } = await bundler;
  const loaders = [...paths].map(([name, path]) => `${JSON.stringify(name)}: () => import(${JSON.stringify(path)})`);
  // By their own names too: the bundler sees only where a symbolic link leads, and the link may be swapped.
  for (const path of paths.values()) inputs.track(path);
  try {
    const { outputFiles, metafile } = await build({
      // Each plugin is also built alone, which is how the bundler tells its exports without running it.
      entryPoints: [
        { in: ENTRY, out: ENTRY },
        ...[...paths].map(([, path], index) => ({ in: path, out: `_${index}` })),
      ],
      outdir: files.projectDir,
      plugins: [
        { name: "sources", setup: readSources(inputs, `__register({ ${loaders} });`, problems) },
        { name: "packages", setup: linkPackages(apiNames) },
      ],
      absWorkingDir: files.projectDir,
      bundle: true,
      format: "esm",
      platform: "node",
      target: "node20",
      conditions: [],
      sourcemap: "external",
      sourcesContent: false,
      metafile: true,
      write: false,
      logLevel: "silent",
    });
    const textOf = (name: string): string => outputFiles.find(({ path }) => path.endsWith(sep + name))?.text ?? "";
    const modules = [...paths].map(([name, path], index): [string, HandlerModule] => {
      const { exports = [], entryPoint = "" } =
        Object.entries(metafile.outputs).find(([file]) => basename(file) === `_${index}.js`)?.[1] ?? {};
      return [name, { path, exports, packages: packagesOf(metafile, entryPoint) }];
    });
    return { code: textOf(`${ENTRY}.js`), sourceMap: textOf(`${ENTRY}.js.map`), modules: new Map(modules), inputs };
  } catch (error) {
    const { errors } = error as { errors?: Message[] };
    if (!errors) throw error;
    report(errors, inputs, problems);
    return undefined;
  } finally {
    files.adopt(inputs);
  }
}
