// Festi inside someone else's program.
import type { IncomingMessage, ServerResponse } from "node:http";
import { join, resolve } from "node:path";
import { Accounts } from "../accounts/accounts.ts";
import { issueSetupCode } from "../accounts/setup-code.ts";
import type { App } from "../app/app.ts";
import { Context } from "../app/context/context.ts";
import { Host } from "../app/host.ts";
import { type CallerOptions, createCaller, standIn } from "../core/caller.ts";
import { FestiError } from "../core/errors.ts";
import { createLog, type Log } from "../core/log.ts";
import type { PluginDefinition, ProjectDefinition } from "../definitions/types.ts";
import { createHandler } from "./handler.ts";

export interface AppOptions {
  /** The project's folder. Default: the working directory. */
  readonly dir?: string;
  /** Definitions beside, or in place of, those in files: `festi` for the settings, and each plugin under its name. */
  readonly definitions?: Readonly<Record<string, ProjectDefinition | PluginDefinition>>;
  /** Each plugin's handlers, in place of its file in handlers/. */
  readonly handlers?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** A URL, in place of the one that the project names. */
  readonly database?: string;
  /** Reloads when a file changes. */
  readonly watch?: boolean;
  readonly log?: Log;
}

/** An account's login, a role with no account behind it, or null for someone who is not signed in. */
export type Who =
  string | { readonly role: string; readonly attributes?: Readonly<Record<string, string | number>> } | null;

/** An Express application, to mount with `use` or to give to `http.createServer`. */
export interface FestiApp {
  (request: IncomingMessage, response: ServerResponse, next?: (error?: unknown) => void): void;
  /** Runs `work` with the context that a handler would get for this caller. */
  as<T>(who: Who, work: (ctx: Context) => T | Promise<T>): Promise<T>;
  /** The path of the one-time page that makes the first admin. Undefined once an account exists. */
  setupPath(): Promise<string | undefined>;
  /** Loads the project anew. Returns false, and keeps what was serving, if it has errors. */
  reload(): Promise<boolean>;
  close(): Promise<void>;
}

export async function identityOf(app: App, who: Who): Promise<CallerOptions> {
  if (who === null) return {};
  const t = app.translator();
  const accounts = new Accounts(app.database, app.roles, t);
  if (typeof who === "string") {
    const identity = await app.credentials.byAccount((await accounts.get(who)).id);
    if (!identity) throw new FestiError("unauthenticated", t('The account "%s" is disabled', who));
    return identity;
  }
  await accounts.checkRole(who.role);
  const attributes = Object.fromEntries(
    Object.entries(who.attributes ?? {}).map(([name, value]) => [name, String(value)]),
  );
  return { user: { ...standIn(who.role), attributes, grants: await app.credentials.grantsOf(who.role, 0) } };
}

export async function setupPathOf(app: App): Promise<string | undefined> {
  const code = await issueSetupCode(app.database);
  const prefix = app.routes
    .match("/setup/", undefined)[0]
    ?.route.areas?.map((name) => app.areas.byName.get(name)?.prefix)[0];
  return code && `${prefix ?? ""}/setup/?code=${code}`;
}

/** Rejects with every problem in the definitions, one a line. */
export async function createApp(options: AppOptions | string = {}): Promise<FestiApp> {
  const {
    dir: given = ".",
    definitions = {},
    log = createLog(),
    ...rest
  } = typeof options === "string" ? ({ dir: options } as AppOptions) : options;
  const dir = resolve(given);
  const overlay = new Map(
    Object.entries(definitions).map(([name, value]) => [
      join(dir, "definitions", `${name}.json`),
      JSON.stringify(value, null, 2),
    ]),
  );
  const host = await Host.start({ ...rest, dir, overlay, log });
  const handler = createHandler(host);
  const own: Omit<FestiApp, "()"> = {
    as: (who, work) =>
      host.use(async (app) => {
        await app.refresh();
        return work(new Context(app, createCaller(app, "code", await identityOf(app, who)), ""));
      }),
    setupPath: () => host.use(setupPathOf),
    reload: () => host.reload(),
    close: () => handler.close().then(() => host.close()),
  };
  return Object.assign(handler.express, own) as FestiApp;
}
