// Templates and static files: looked for in the plugin, then the project, then the theme and those that it extends.
import { hash } from "node:crypto";
import nunjucks from "nunjucks";
import { type Html, trusted } from "../core/html.ts";
import type { Values } from "../core/params.ts";
import { quote, suggest } from "../definitions/suggest.ts";
import { icon } from "./icons.ts";
import { formatMoney } from "./number-format.ts";

export interface StaticFile {
  readonly path: string;
  /** Changes with the file. */
  readonly stamp: string;
}

/** One folder's files, by their names inside it. Templates are held as text, so a later edit cannot reach this App. */
export interface Layer {
  readonly templates: ReadonlyMap<string, { readonly src: string; readonly path: string }>;
  readonly statics: ReadonlyMap<string, StaticFile>;
}

export interface Layers {
  readonly plugins: ReadonlyMap<string, Layer>;
  readonly project: Layer;
  /** Each theme's own layers, then those of what it extends. */
  readonly themes: ReadonlyMap<string, readonly Layer[]>;
}

export type Macros = Readonly<Record<string, ((...args: readonly unknown[]) => Html) | undefined>>;

interface Exporting {
  getExported(context: Values, done: (error: Error | null, macros: Macros) => void): void;
}

const STATIC_PATH = /^\/(plugins|themes)\/([^/]+)\/static\/(.+)$/;

export class Themes {
  readonly default: string;
  readonly #layers: Layers;
  readonly #environments = new Map<string, nunjucks.Environment>();

  constructor(layers: Layers, defaultTheme: string) {
    this.#layers = layers;
    this.default = defaultTheme;
  }

  get names(): string[] {
    return [...this.#layers.themes.keys()];
  }

  /** The templates that a plugin finds under any theme. */
  templateNames(plugin: string): string[] {
    return this.names.flatMap((theme) => this.#search(theme, plugin).flatMap(({ templates }) => [...templates.keys()]));
  }

  render(theme: string, plugin: string, template: string, values: Values): Html {
    return trusted(this.#environment(theme, plugin).render(template, values));
  }

  /** The macros of a template, as functions. None where there is no such template. */
  macros(theme: string, plugin: string, template: string): Macros {
    if (!this.#search(theme, plugin).some(({ templates }) => templates.has(template))) return {};
    const compiled = this.#environment(theme, plugin).getTemplate(template) as unknown as Exporting;
    let macros: Macros = {};
    // It calls back at once, since no loader here is asynchronous.
    compiled.getExported({}, (error, exported) => {
      if (error) throw error;
      macros = exported;
    });
    return macros;
  }

  /** The path of this site at which a static file is served. It changes with the file, so browsers may keep it. */
  staticPath(theme: string, plugin: string, name: string): string {
    const own = this.#layers.plugins.get(plugin)?.statics.get(name);
    const file = own ?? this.#themeStatic(theme, name);
    if (!file) {
      const names = this.#search(theme, plugin).flatMap(({ statics }) => [...statics.keys()]);
      throw new Error(`there is no static file ${quote(name)}${suggest(name, names)}`);
    }
    const path = `/${own ? `plugins/${plugin}` : `themes/${theme}`}/static/${name}`;
    return `${path.split("/").map(encodeURIComponent).join("/")}?v=${hash("sha1", file.stamp, "base64url").slice(0, 8)}`;
  }

  /** Only files that were listed at load, so no path can lead outside their folders. */
  findStatic(path: string): StaticFile | undefined {
    const [, kind, owner = "", name = ""] = STATIC_PATH.exec(path) ?? [];
    if (kind === undefined) return undefined;
    return kind === "plugins" ? this.#layers.plugins.get(owner)?.statics.get(name) : this.#themeStatic(owner, name);
  }

  #environment(theme: string, plugin: string): nunjucks.Environment {
    // Plugins without templates of their own share one environment, and so what it has compiled.
    const key = `${theme}/${this.#layers.plugins.get(plugin)?.templates.size ? plugin : ""}`;
    const environment = this.#environments.get(key) ?? createEnvironment(this.#search(theme, plugin));
    this.#environments.set(key, environment);
    return environment;
  }

  #themeStatic(theme: string, name: string): StaticFile | undefined {
    return this.#layers.themes
      .get(theme)
      ?.find(({ statics }) => statics.has(name))
      ?.statics.get(name);
  }

  #search(theme: string, plugin: string): Layer[] {
    const { plugins, project, themes } = this.#layers;
    return [plugins.get(plugin) ?? [], project, themes.get(theme) ?? []].flat();
  }
}

export function createEnvironment(layers: readonly Layer[]): nunjucks.Environment {
  const getSource = (name: string) => {
    const found = layers.find(({ templates }) => templates.has(name))?.templates.get(name);
    return (found && { ...found, noCache: false }) as nunjucks.LoaderSource;
  };
  const environment = new nunjucks.Environment(
    { getSource },
    { autoescape: true, trimBlocks: true, lstripBlocks: true },
  );
  return environment.addGlobal("icon", icon).addFilter("money", formatMoney);
}
