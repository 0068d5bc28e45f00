// Runs a bundle as a script and not as a module, which Node.js would keep for good after every reload.
import { SourceMap } from "node:module";
import { resolve } from "node:path";
import { constants, runInThisContext } from "node:vm";
import type { Bundle } from "./bundle.ts";

export type Exports = Readonly<Record<string, unknown>>;

let scripts = 0;

/** Only an Error can tell where it comes from, and the engine and its libraries throw nothing else. */
export const isFromHandler = (error: unknown): boolean =>
  !(error instanceof Error) || /\bfesti-handlers-\d+:/.test(error.stack ?? "");

export class Script {
  readonly #bundle: Bundle;
  readonly #name = `festi-handlers-${++scripts}`;
  readonly #packages: Map<string, unknown>;
  #loaders: Promise<Record<string, () => Promise<Exports>>> | undefined;
  #map: SourceMap | undefined;

  /** `api` is what handlers get when they import "festi". */
  constructor(bundle: Bundle, api: Exports) {
    this.#bundle = bundle;
    this.#packages = new Map([["festi", api]]);
  }

  async load(plugin: string): Promise<Exports> {
    for (const name of this.#bundle.modules.get(plugin)?.packages ?? []) {
      if (!this.#packages.has(name)) this.#packages.set(name, await import(name));
    }
    this.#loaders ??= new Promise((register, reject) => {
      const source = `(async (__register, __package) => { "use strict";\n${this.#bundle.code}})`;
      const importModuleDynamically = constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
      const run = runInThisContext(source, { filename: this.#name, lineOffset: -1, importModuleDynamically });
      run(register, (name: string) => this.#packages.get(name)).catch(reject);
    });
    return (await (await this.#loaders)[plugin]?.()) ?? {};
  }

  /** Makes an error's stack name the lines of the user's own files. */
  mapStack(error: unknown): unknown {
    if (!(error instanceof Error) || !error.stack?.includes(this.#name)) return error;
    this.#map ??= new SourceMap(JSON.parse(this.#bundle.sourceMap));
    const { inputs } = this.#bundle;
    error.stack = error.stack.replace(new RegExp(`${this.#name}:(\\d+):(\\d+)`, "g"), (frame, line, column) => {
      const origin = this.#map?.findOrigin(Number(line), Number(column)) ?? {};
      if (!("fileName" in origin)) return frame;
      const { fileName, lineNumber, columnNumber } = origin as {
        fileName: string;
        lineNumber: number;
        columnNumber: number;
      };
      return `${inputs.display(resolve(inputs.projectDir, decodeURIComponent(fileName)))}:${lineNumber}:${columnNumber}`;
    });
    return error;
  }
}
