// Reads the templates and lists the static files of the plugins, the project and the themes.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import nunjucks from "nunjucks";
import { DEFINITION_FILE } from "../../definitions/document-reader.ts";
import { PACKAGE_ROOT, VERSION } from "../../definitions/package-root.ts";
import { type Located, Place } from "../../definitions/place.ts";
import { definitionFiles } from "../../definitions/read-plugin.ts";
import type { Project } from "../../definitions/read-project.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { ThemeDefinition } from "../../definitions/types.ts";
import { createEnvironment, type Layer, type StaticFile, Themes } from "../themes.ts";
import { brandingLayer } from "./branding.ts";

const BASE = "default";

function checkSyntax({ reader: { problems } }: Project, src: string, file: string): void {
  try {
    new nunjucks.Template(src, createEnvironment([]), file, true);
  } catch (error) {
    const { message } = error as Error;
    const [, line = "1", column = "1"] = /\[Line (\d+), Column (\d+)\]/.exec(message) ?? [];
    problems.error(Place.ofFile(file, Number(line), Number(column)), message.split("\n").at(-1)?.trim() ?? message);
  }
}

function readLayer(project: Project, templates: string, statics: string | undefined, isBuiltIn: boolean): Layer {
  const { files, problems } = project.reader;
  const names = files.listDeep(templates).filter((name) => !name.startsWith("static/") && !DEFINITION_FILE.test(name));
  const sources = names
    .filter((name) => /\.(njk|html?|txt|xml|svg)$/.test(name))
    .map((name) => {
      const [path, src] = [files.display(join(templates, name)), files.readText(join(templates, name), problems) ?? ""];
      if (!isBuiltIn) checkSyntax(project, src, path);
      return [name, { src, path }] as const;
    });
  const listed = statics ? files.listDeep(statics).map((name) => [name, join(statics, name)] as const) : [];
  return {
    templates: new Map(sources),
    statics: new Map(listed.map(([name, path]) => [name, { path, stamp: files.track(path) }])),
  };
}

/** The browser's libraries, where the build has put them. */
function vendorLayer(): Layer {
  const folder = join(PACKAGE_ROOT, "dist/vendor");
  const statics = (existsSync(folder) ? readdirSync(folder) : []).map((name): [string, StaticFile] => [
    `vendor/${name}`,
    { path: join(folder, name), stamp: VERSION },
  ]);
  return { templates: new Map(), statics: new Map(statics) };
}

export const missingTheme = (name: string, names: Iterable<string>): string =>
  `there is no folder themes/${name} for theme ${quote(name)}${suggest(name, names)}`;

export function compileThemes(project: Project): Themes {
  const { reader, dir, plugins, settings } = project;
  const { files, problems } = reader;
  const own = new Map<string, { layers: Layer[]; manifest?: Located<ThemeDefinition> }>();
  for (const root of new Set([dir, ...plugins.map((plugin) => plugin.root), PACKAGE_ROOT])) {
    for (const name of files.list(join(root, "themes"))) {
      const folder = join(root, "themes", name);
      if (!files.isFolder(folder)) continue;
      const path = definitionFiles(reader, folder).get("theme");
      const known = own.get(name) ?? { layers: [] };
      known.layers.push(readLayer(project, folder, join(folder, "static"), root === PACKAGE_ROOT && dir !== root));
      own.set(name, {
        ...known,
        manifest: known.manifest ?? (path ? reader.read<ThemeDefinition>(path, "theme") : undefined),
      });
    }
  }
  own.get(BASE)?.layers.push(vendorLayer(), brandingLayer(project));

  function chain(name: string, trail: readonly string[]): Layer[] {
    const { layers = [], manifest } = own.get(name) ?? {};
    const parent = manifest?.value.extends ?? (name === BASE ? undefined : BASE);
    if (parent === undefined) return layers;
    if (own.has(parent) && !trail.includes(parent)) return [...layers, ...chain(parent, [...trail, parent])];
    const message = own.has(parent)
      ? `these themes extend each other: ${[...trail, parent].join(" -> ")}`
      : missingTheme(parent, own.keys());
    if (manifest) problems.error(manifest.place.at("extends"), message);
    return layers;
  }

  const chosen = settings?.value.theme ?? BASE;
  if (settings && !own.has(chosen)) problems.error(settings.place.at("theme"), missingTheme(chosen, own.keys()));
  const ofPlugins = plugins.map(({ name, folder, root }): [string, Layer] => [
    name,
    readLayer(project, join(folder, "templates"), join(folder, "static"), root === PACKAGE_ROOT && dir !== root),
  ]);
  const themes = new Map([...own.keys()].map((name) => [name, chain(name, [name])]));
  return new Themes(
    { plugins: new Map(ofPlugins), project: readLayer(project, join(dir, "templates"), undefined, false), themes },
    chosen,
  );
}
