// An App's handlers: checked at load, run on first use, each plugin's `onInit` once.
import type { Handler } from "../../core/app.ts";
import type { Caller } from "../../core/caller.ts";
import { emit } from "../../core/events.ts";
import { Queue } from "../../database/queue.ts";
import type { Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import type { Project } from "../../definitions/read-project.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { missingPlugin } from "../plugin-order.ts";
import * as api from "./api.ts";
import { type Bundle, bundleHandlers, findHandlerFile } from "./bundle.ts";
import { type Exports, Script } from "./script.ts";

export interface Runtime {
  context(caller: Caller, plugin: string): unknown;
  startupCaller(): Caller;
  run<T>(caller: Caller, name: string, work: (caller: Caller) => Promise<T>): Promise<T>;
}

/** A store's module is called `Plugin/file`. */
const pluginOf = (module: string): string => module.split("/")[0] ?? module;

export class Handlers {
  readonly #project: Project;
  readonly #bundle: Bundle | undefined;
  readonly #script: Script | undefined;
  readonly #given: Readonly<Record<string, Exports>>;
  readonly #runtime: Runtime;
  readonly #ready = new Map<string, Exports>();
  /** Plugins start one at a time, so two whose `onInit` call each other cannot wait for each other. */
  readonly #starts = new Queue();

  private constructor(
    project: Project,
    bundle: Bundle | undefined,
    given: Readonly<Record<string, Exports>>,
    runtime: Runtime,
  ) {
    this.#project = project;
    this.#bundle = bundle;
    this.#script = bundle && new Script(bundle, api);
    this.#given = given;
    this.#runtime = runtime;
  }

  /** `given` are handlers passed as objects, by plugin. The bundle of `previous` serves again if nothing in it changed. */
  static async compile(
    project: Project,
    given: Readonly<Record<string, Exports>>,
    runtime: Runtime,
    previous?: Handlers,
  ): Promise<Handlers> {
    const { files, problems } = project.reader;
    const paths = new Map<string, string>();
    const modules = project.plugins.flatMap(({ stores }) =>
      [...stores.values()].flatMap((store) => store?.value.module ?? []),
    );
    for (const name of [...project.plugins.map((plugin) => plugin.name), ...modules]) {
      const root = project.plugins.find((plugin) => plugin.name === pluginOf(name))?.root;
      const path = root === undefined || Object.hasOwn(given, name) ? undefined : findHandlerFile(files, root, name);
      if (path) paths.set(name, path);
    }
    const earlier = previous ? previous.#bundle : undefined;
    const isSame =
      earlier?.modules.size === paths.size &&
      [...paths].every(([name, path]) => earlier.modules.get(name)?.path === path);
    const bundle =
      isSame && files.adopt(earlier.inputs) ? earlier : await bundleHandlers(files, paths, Object.keys(api), problems);
    return new Handlers(project, bundle, given, runtime);
  }

  /** Undefined where the handlers did not compile, and nothing is known. */
  exportsOf(plugin: string): readonly string[] | undefined {
    if (Object.hasOwn(this.#given, plugin)) return Object.keys(this.#given[plugin] ?? {});
    return this.#bundle && (this.#bundle.modules.get(plugin)?.exports ?? []);
  }

  /** `name` is `Plugin.export`. */
  resolve(name: string, place: Place, problems: Problems): Handler | undefined {
    const [plugin = "", member = ""] = name.split(/\.(.*)/);
    const exports = this.exportsOf(plugin);
    if (!this.#project.plugins.some((other) => other.name === pluginOf(plugin)))
      problems.error(place, missingPlugin(this.#project, plugin));
    else if (!exports || exports.includes(member)) return (caller, ...args) => this.#run(plugin, member, caller, args);
    else {
      const path = this.#bundle?.modules.get(plugin)?.path;
      const file = path ? this.#project.reader.files.display(path) : `handlers/${plugin}.ts`;
      const lack =
        path || exports.length > 0
          ? `does not export ${quote(member)}`
          : `does not exist; create it and export ${quote(member)}`;
      problems.error(place, `${file} ${lack}${suggest(member, exports)}`);
    }
    return undefined;
  }

  /** Runs the top-level code of the plugins that `previous` had in use, so an edit that throws there fails the reload. */
  async rehearse(previous: Handlers): Promise<void> {
    for (const plugin of previous.#ready.keys()) await this.#mapped(() => this.#load(plugin));
  }

  #run(module: string, member: string, outer: Caller, args: readonly unknown[]): Promise<unknown> {
    const plugin = pluginOf(module);
    return this.#runtime.run(outer, `${module}.${member}`, (caller) =>
      this.#mapped(async () => {
        const own = this.#ready.get(plugin) ?? (await this.#start(plugin, caller));
        const exported = (module === plugin ? own : await this.#load(module))[member];
        if (typeof exported !== "function") throw new TypeError(`the handler ${module}.${member} is not a function`);
        return exported(this.#runtime.context(caller, plugin), ...args);
      }),
    );
  }

  async #mapped<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw this.#script?.mapStack(error) ?? error;
    }
  }

  async #load(plugin: string): Promise<Exports> {
    return Object.hasOwn(this.#given, plugin)
      ? (this.#given[plugin] ?? {})
      : ((await this.#script?.load(plugin)) ?? {});
  }

  /** A plugin whose `onInit` throws is started again on its next use. */
  #start(plugin: string, { starting, deadline }: Caller): Promise<Exports> {
    const start = async (): Promise<Exports> => {
      const exports = await this.#load(plugin);
      if (this.#ready.has(plugin) || starting.includes(plugin)) return exports;
      const caller = { ...this.#runtime.startupCaller(), starting: [...starting, plugin] };
      await emit(caller, "core.pluginInit", { plugin });
      if (typeof exports.onInit === "function") await exports.onInit(this.#runtime.context(caller, plugin));
      this.#ready.set(plugin, exports);
      return exports;
    };
    return starting.length > 0 ? start() : this.#starts.run(() => deadline?.race(start) ?? start());
  }
}
