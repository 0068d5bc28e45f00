// What the dispatcher needs of a loaded project. `engine/app/` builds it.
import type { Database } from "../database/database.ts";
import type { Limits } from "../definitions/limits.ts";
import type { Caller } from "./caller.ts";
import type { JsonSchema } from "./cast.ts";
import type { Listeners } from "./events.ts";
import type { Log } from "./log.ts";
import type { Params, Values } from "./params.ts";
import type { Guard } from "./permissions.ts";
import type { Rate } from "./rate.ts";
import type { Translator } from "./translator.ts";

/** A user's function, bound to its plugin. It receives a context made for the caller, then `args`. */
export type Handler = (caller: Caller, ...args: readonly unknown[]) => Promise<unknown>;

/** How a method appears as an MCP tool. */
export interface ToolTraits {
  readonly title?: string;
  readonly destructive?: boolean;
  readonly idempotent?: boolean;
  readonly openWorld?: boolean;
  readonly maxItems?: number;
  readonly clientCapabilities?: readonly string[];
  /** Arguments for a call that leaves them out, where the method's own default is too much for a model. */
  readonly defaults?: Values;
  /** Parameters that a model has no use for, and is not told of. */
  readonly unlisted?: readonly string[];
  /** The result is `{ name, contentType, size, content }`, with the content in base64. */
  readonly givesFile?: boolean;
}

export interface Method {
  readonly plugin: string;
  readonly name: string;
  readonly description: string | undefined;
  readonly params: Params;
  readonly result?: JsonSchema;
  /** Keys that plugins have added to its definition. */
  readonly annotations?: Values;
  readonly guard: Guard;
  readonly readOnly: boolean;
  /** Its name over JSON-RPC, if it is published. */
  readonly rpc: string | undefined;
  readonly mcp: ToolTraits | undefined;
  readonly prepare: readonly Handler[];
  readonly listeners: readonly Handler[];
  readonly interceptors: readonly Handler[];
  /** Makes the checks that depend on the parameters, such as a store's permission, and returns the work itself. */
  bind(caller: Caller, params: Values): () => Promise<unknown>;
  /** Returns the result in the shape that was promised, or throws. */
  checkResult?(result: unknown): unknown;
  /** False where `bind` would refuse this caller whatever the parameters, so that it is not listed for them. */
  isOfUseTo?(caller: Caller): boolean;
}

/** A method that only reads, and that is published under no name of its own. */
export const plainMethod = (
  plugin: string,
  name: string,
  params: Params,
  guard: Guard,
  bind: Method["bind"],
): Method => ({
  ...{ plugin, name, params, guard, bind, readOnly: true },
  ...{ description: undefined, rpc: undefined, mcp: undefined, prepare: [], listeners: [], interceptors: [] },
});

export interface App {
  readonly database: Database;
  readonly log: Log;
  readonly listeners: Listeners;
  readonly limits: Limits;
  readonly rate: Rate;
  /** Falls back to the project's language. */
  translator(language?: string): Translator;
  /** Brings what is cached from the database, such as settings, up to date. */
  refresh(): Promise<void> | undefined;
}
