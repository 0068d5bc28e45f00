// Templates and static files: looked for in the plugin, then the project, then the theme and those that it extends.
import { hash } from "node:crypto";
import nunjucks from "nunjucks";
import { type Html, trusted } from "../core/html.ts";
import type { Values } from "../core/params.ts";
import { quote, suggest } from "../definitions/suggest.ts";
import { sanitize } from "../store/fields/wysiwyg.ts";
import { icon } from "./icons.ts";
import { formatMoney } from "./number-format.ts";
import { compileTemplate, TEMPLATE_OPTIONS } from "./template-code.ts";

/** A file on disk, or a style sheet that was made at load. `stamp` changes with it. */
export type StaticFile = ({ readonly path: string } | { readonly css: string }) & { readonly stamp: string };

export interface FoundStatic {
  readonly file: StaticFile;
  /** Its address names the version that is serving, so a browser may keep it for good. */
  readonly isCurrent: boolean;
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

const STATIC_PATH = /^\/(plugins|themes)\/([^/]+)\/static\/(?:@([\w-]+)\/)?(.+)$/;

export class Themes {
  readonly default: string;
  readonly #layers: Layers;
  readonly #environments = new Map<string, nunjucks.Environment>();
  readonly #macros = new Map<string, Macros>();
  readonly #paths = new Map<string, string>();
  readonly #versions = new Map<string, string>();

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
    const key = `${theme}/${plugin}/${template}`;
    const macros = this.#macros.get(key) ?? this.#exportsOf(theme, plugin, template);
    this.#macros.set(key, macros);
    return macros;
  }

  #exportsOf(theme: string, plugin: string, template: string): Macros {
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

  /** The path of this site at which a static file is served. The version is a folder, so relative imports have it too. */
  staticPath(theme: string, plugin: string, name: string): string {
    const key = `${theme}/${plugin}/${name}`;
    if (!this.#paths.has(key)) this.#paths.set(key, this.#locate(theme, plugin, name));
    return this.#paths.get(key) as string;
  }

  #locate(theme: string, plugin: string, name: string): string {
    const own = this.#layers.plugins.get(plugin)?.statics.get(name);
    const file = own ?? this.#themeStatic(theme, name);
    if (!file) {
      const names = this.#search(theme, plugin).flatMap(({ statics }) => [...statics.keys()]);
      throw new Error(`there is no static file ${quote(name)}${suggest(name, names)}`);
    }
    const [kind, owner] = own ? ["plugins", plugin] : ["themes", theme];
    const path = name.split("/").map(encodeURIComponent).join("/");
    return `/${kind}/${encodeURIComponent(owner)}/static/@${this.#version(kind, owner)}/${path}`;
  }

  /** Only files that were listed at load, so no path can lead outside their folders. */
  findStatic(path: string): FoundStatic | undefined {
    const [, kind, owner = "", version, name = ""] = STATIC_PATH.exec(path) ?? [];
    if (kind === undefined) return undefined;
    const file =
      kind === "plugins" ? this.#layers.plugins.get(owner)?.statics.get(name) : this.#themeStatic(owner, name);
    return file && { file, isCurrent: version === this.#version(kind, owner) };
  }

  #version(kind: string, owner: string): string {
    const known = this.#versions.get(`${kind}/${owner}`);
    if (known) return known;
    const layers = [(kind === "plugins" ? this.#layers.plugins : this.#layers.themes).get(owner) ?? []].flat();
    const stamps = layers.flatMap(({ statics }) => [...statics].map(([name, { stamp }]) => [name, stamp]));
    const version = hash("sha1", stamps.join(), "base64url").slice(0, 8);
    this.#versions.set(`${kind}/${owner}`, version);
    return version;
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
    return (found && { ...found, src: compileTemplate(found.src, found.path) }) as unknown as nunjucks.LoaderSource;
  };
  return new nunjucks.Environment({ getSource }, { ...TEMPLATE_OPTIONS })
    .addGlobal("icon", icon)
    .addFilter("money", formatMoney)
    .addFilter("sanitize", (markup: unknown) => trusted(sanitize(String(markup ?? ""))));
}
