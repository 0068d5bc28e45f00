// What the dispatcher needs of a loaded project. `engine/app/` builds it.
import type { Database } from "../database/database.ts";
import type { Caller } from "./caller.ts";
import type { Listeners } from "./events.ts";
import type { Log } from "./log.ts";
import type { Params, Values } from "./params.ts";
import type { Guard } from "./permissions.ts";
import type { Translator } from "./translator.ts";

/** A user's function, bound to its plugin. It receives a context made for the caller, then `args`. */
export type Handler = (caller: Caller, ...args: readonly unknown[]) => Promise<unknown>;

export interface Method {
  readonly plugin: string;
  readonly name: string;
  readonly description: string | undefined;
  readonly params: Params;
  readonly guard: Guard;
  readonly readOnly: boolean;
  /** Its name over JSON-RPC, if it is published. */
  readonly rpc: string | undefined;
  readonly mcp: { readonly title: string | undefined; readonly destructive?: boolean } | undefined;
  readonly prepare: readonly Handler[];
  readonly listeners: readonly Handler[];
  readonly interceptors: readonly Handler[];
  /** Makes the checks that depend on the parameters, such as a store's permission, and returns the work itself. */
  bind(caller: Caller, params: Values): () => Promise<unknown>;
}

export interface App {
  readonly database: Database;
  readonly log: Log;
  readonly listeners: Listeners;
  /** Falls back to the project's language. */
  translator(language?: string): Translator;
  /** Brings what is cached from the database, such as settings, up to date. */
  refresh(): Promise<void> | undefined;
}
