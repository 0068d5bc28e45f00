// `ctx`: all that a handler, listener or hook can reach, bound to its caller and its plugin.
import { type Caller, CLIENT_LOG_LEVELS, type ClientLogLevel, type Face, type User } from "../../core/caller.ts";
import { inTime } from "../../core/deadline.ts";
import { dispatch } from "../../core/dispatch.ts";
import { BUILT_IN_EVENTS, emit, isReservedEvent } from "../../core/events.ts";
import type { Html } from "../../core/html.ts";
import { type Log, logFor } from "../../core/log.ts";
import type { PageRequest, PageResponse } from "../../core/page.ts";
import type { Values } from "../../core/params.ts";
import { isMaskName, MASKS, type MaskName, maskOf } from "../../core/permissions.ts";
import type { Translator } from "../../core/translator.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { App } from "../app.ts";
import { execUrl, type UrlOptions } from "../exec-url.ts";
import { type AccountsApi, createAccountsApi } from "./accounts.ts";
import { createDb, type Db } from "./db.ts";
import { createProjectApi, type ProjectApi } from "./project.ts";
import type { Call, ShapeOf, StoreName } from "./project-types.ts";
import { createStoreClient, type Dispatch, type StoreClient } from "./store-client.ts";

export type ListenerFunction<Event = never> = (ctx: Context, event: Event) => unknown;

/** A context on a page, where the request and the response exist. */
export type PageContext = Context & { readonly request: PageRequest; readonly response: PageResponse };

/** Every call of a plugin's code passes here. It may do anything, so a transaction around it is never run again. */
export function runUserCode<T>(
  app: App,
  caller: Caller,
  name: string,
  work: (caller: Caller) => Promise<T>,
): Promise<T> {
  const { requestId, limits } = caller;
  app.database.noteSideEffect();
  return inTime(caller, work, () => {
    const message = `request ${requestId} failed: ${name} took longer than limits.handlerSeconds (${limits.handlerSeconds})`;
    app.log.error(message, undefined, requestId);
  });
}

export class Context {
  /** Undefined for someone who is not signed in. */
  readonly user: User | undefined;
  readonly face: Face;
  readonly t: Translator;
  readonly request: PageRequest | undefined;
  readonly response: PageResponse | undefined;
  readonly #app: App;
  readonly #caller: Caller;
  readonly #plugin: string;

  constructor(app: App, caller: Caller, plugin: string) {
    this.user = caller.user;
    this.face = caller.face;
    this.t = caller.t;
    this.request = caller.page?.request;
    this.response = caller.page?.response;
    this.#app = app;
    this.#caller = caller;
    this.#plugin = plugin;
  }

  get log(): Log {
    return logFor(this.#app.log, this.#caller.requestId);
  }

  /** Fires when the caller has gone, or the handler's time is up. */
  get signal(): AbortSignal {
    return (this.#caller.deadline ?? this.#caller.waiter).signal;
  }

  get db(): Db {
    return createDb(this.#app.database, this.#app.catalog, this.#caller);
  }

  get accounts(): AccountsApi {
    return createAccountsApi(this.#app, this.#caller);
  }

  get project(): ProjectApi {
    return createProjectApi(this.#app, this.#caller);
  }

  /** `can("finance", "read")` or `can("finance|read")`. As in a definition, the mask defaults to `exec`. */
  can = (section: string, mask?: MaskName): boolean => {
    const [name = "", needed = mask ?? "exec"] = section.split("|");
    const found = this.#app.sections.get(name);
    if (!found) throw new Error(`there is no section ${quote(name)}${suggest(name, this.#app.sections.keys())}`);
    if (!isMaskName(needed)) throw new Error(`there is no mask ${quote(needed)}${suggest(needed, Object.keys(MASKS))}`);
    return maskOf(this.#caller, found) >= MASKS[needed];
  };

  /** A bare name is looked for in this plugin first. `request` gives the values of `G%name%` placeholders. */
  store = <Name extends StoreName>(name: Name, request?: Values): StoreClient<ShapeOf<Name>> => {
    const own = `${this.#plugin}.${name}`;
    return createStoreClient(this.#app.stores.byId.has(own) ? own : name, this.call as Dispatch, request);
  };

  /** Calls `name` of this plugin, or `Plugin.name`, under the caller's permissions. */
  call: Call = async <Result>(name: string, params?: unknown): Promise<Result> => {
    const { methods } = this.#app;
    const method = methods.get(`${this.#plugin}.${name}`) ?? methods.get(name);
    if (!method) throw new Error(`there is no method ${quote(name)}${suggest(name, methods.keys())}`);
    return (await dispatch(this.#app, this.#caller, method, params)) as Result;
  };

  /** What the page at a URL of this site shows, as data, under the caller's permissions. */
  execUrl = async <Result = unknown>(url: string, options: UrlOptions = {}): Promise<Result> =>
    (await execUrl(this.#app, this.#caller, url, options)) as Result;

  /** Tells an MCP client that asked for it how far the work is. On other faces it does nothing. */
  progress = async (done: number, total?: number, message?: string): Promise<void> =>
    this.#caller.reporter?.progress(done, total, message);

  /** Sends a log message to an MCP client. `log` is the server's own, which no client sees. */
  logToClient = async (level: ClientLogLevel, data: unknown): Promise<void> => {
    if (!CLIENT_LOG_LEVELS.includes(level))
      throw new Error(`there is no level ${quote(level)}${suggest(level, CLIENT_LOG_LEVELS)}`);
    await this.#caller.reporter?.log(level, data);
  };

  /** Fires an event of your own and returns it, as its listeners have left it. */
  async emit<Event = Values>(name: string, event: Event = {} as Event): Promise<Event> {
    if (isReservedEvent(name)) throw new Error(`${quote(name)} is the engine's to fire; give your event another name`);
    return emit(this.#caller, name, event);
  }

  /** Listens until this request ends; from `onInit` or `core.afterInit`, until the next reload. */
  on<Event>(name: string, listener: ListenerFunction<Event>): void {
    if (isReservedEvent(name) && !(BUILT_IN_EVENTS as readonly string[]).includes(name)) {
      throw new Error(`there is no event ${quote(name)}${suggest(name, BUILT_IN_EVENTS)}`);
    }
    const run = (caller: Caller, event: unknown) =>
      runUserCode(this.#app, caller, `a listener of ${name}`, async (timed) =>
        listener(new Context(this.#app, timed, this.#plugin), event as Event),
      );
    this.#caller.listeners.add(name, { identity: listener, run });
  }

  /** Stops a listener for as long as `on` would keep one: a function, a handler's name, or with neither all of them. */
  off(name: string, listener?: ListenerFunction | string): void {
    this.#caller.listeners.remove(name, listener);
  }

  /** Calls the hook in each plugin listed for it, and returns their results. */
  async hook(name: string, ...args: readonly unknown[]): Promise<unknown[]> {
    const results: unknown[] = [];
    for (const handler of this.#app.hooks.get(name) ?? []) results.push(await handler(this.#caller, ...args));
    return results;
  }

  /** A setting of this plugin, or `Plugin.name`. */
  setting = <Value extends string | number | boolean>(name: string): Value =>
    this.#app.settings.get(name, this.#plugin) as Value;

  /** Renders a template with `values` and the helpers that every template has. */
  render(template: string, values: Values = {}): Html {
    const { themes } = this.#app;
    const { page } = this.#caller;
    const theme = page?.theme ?? themes.default;
    const url = page?.request.url ?? ((path: string) => path);
    const helpers = {
      user: this.user,
      t: this.t,
      can: this.can,
      setting: this.setting,
      csrf: page?.csrf,
      request: this.request,
      url,
      static: (file: string) => url(themes.staticPath(theme, this.#plugin, file)),
      includeStatic: (file: string) => this.includeStatic(file) ?? "",
    };
    return themes.render(theme, this.#plugin, template, { ...helpers, ...values });
  }

  /** Adds a script or style sheet from this plugin's static/, or the theme's, to the page. */
  includeStatic(file: string): void {
    const { page } = this.#caller;
    if (!/\.(m?js|css)$/.test(file)) throw new Error(`${quote(file)} is neither a script nor a style sheet`);
    page?.response.assets.add(this.#app.themes.staticPath(page.theme, this.#plugin, file));
  }

  /** The same context with every permission and no role's row rule. The audit log marks what it changes. */
  asSystem(): this {
    return new Context(this.#app, { ...this.#caller, system: true, readOnly: false }, this.#plugin) as this;
  }
}
