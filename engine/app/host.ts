// Holds the App that is serving, and swaps it for a new one in one step. A request finishes on the App that it began with.
import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "../database/database.ts";
import { Queue } from "../database/queue.ts";
import type { DocumentCache } from "../definitions/document-reader.ts";
import { formatProblem } from "../definitions/problems.ts";
import { type Overlay, SourceFiles } from "../definitions/source-files.ts";
import type { App, ReloadReport } from "./app.ts";
import { describeFailure } from "./failure.ts";
import { type LoadOptions, loadApp, startApp } from "./load.ts";
import { createTrace, type Trace } from "./trace.ts";
import { Watcher } from "./watcher.ts";

const SETTLE_MS = 15;
const POLL_MS = 1_000;

export interface HostOptions extends Pick<LoadOptions, "log" | "database" | "handlers"> {
  readonly dir: string;
  readonly watch?: boolean;
  readonly overlay?: Overlay;
  /** Logs every JSON-RPC and MCP message. */
  readonly trace?: boolean;
}

/** Fires `reload` after each attempt, whether or not it succeeded, and `asked` after a good one that a handler asked for. */
export class Host extends EventEmitter<{ reload: []; asked: [] }> {
  /** Why the files as they are now do not serve. Empty when they do. */
  failure: readonly string[] = [];
  readonly trace: Trace | undefined;
  readonly #options: HostOptions;
  readonly #cache: DocumentCache = new Map();
  readonly #reloads = new Queue();
  /** How many requests use each database; the App that is serving counts as one. */
  readonly #users = new Map<Database, number>();
  #app!: App;
  #files!: SourceFiles;
  #watcher: Watcher | undefined;
  #poll: NodeJS.Timeout | undefined;
  #catchingUp: Promise<void> | undefined;
  #isClosed = false;

  private constructor(options: HostOptions) {
    super();
    this.setMaxListeners(0);
    this.#options = options;
    this.trace = options.trace ? createTrace(options.log) : undefined;
  }

  static async start(options: HostOptions): Promise<Host> {
    const host = new Host(options);
    await host.#load("start");
    if (options.watch) await host.#watch();
    return host;
  }

  get app(): App {
    return this.#app;
  }

  get isWatching(): boolean {
    return this.#watcher !== undefined;
  }

  /** Under watch, an edit that is on disk when the request arrives is served to it. */
  async use<T>(work: (app: App) => Promise<T>): Promise<T> {
    if (this.#watcher) await this.#catchUp();
    const app = this.#app;
    this.#hold(app.database);
    try {
      return await work(app);
    } finally {
      await this.#release(app.database);
    }
  }

  /** Loads the project anew, as a start would. Returns whether it now serves. */
  async reload(): Promise<boolean> {
    await this.#reloads.run(() => this.#attempt("start"));
    return this.failure.length === 0;
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    clearInterval(this.#poll);
    await this.#watcher?.close();
    await this.#reloads.run(() => this.#release(this.#app.database));
  }

  async #reloadAndReport(): Promise<ReloadReport> {
    const reloaded = await this.reload();
    if (reloaded) this.emit("asked");
    const { warnings, rpcMethods } = this.#app;
    return {
      reloaded,
      problems: reloaded ? warnings.map(formatProblem) : this.failure,
      methods: [...rpcMethods.keys()],
    };
  }

  async #watch(): Promise<void> {
    this.#watcher = await Watcher.start(() => void this.#catchUp());
    this.#watcher.follow(this.#files.folders());
    // Polling covers file systems that send no events, and failures whose cure lies in the database.
    this.#poll = setInterval(() => void this.#catchUp(this.failure.length > 0), POLL_MS).unref();
  }

  #catchUp(evenIfUnchanged = false): Promise<void> | undefined {
    if (this.#catchingUp) return this.#catchingUp.then(() => this.#catchUp());
    if (this.#isClosed || !(evenIfUnchanged || this.#files.hasChanged())) return undefined;
    this.#catchingUp = this.#reloads
      .run(() => sleep(SETTLE_MS).then(() => this.#attempt("reload")))
      .finally(() => {
        this.#catchingUp = undefined;
      });
    return this.#catchingUp;
  }

  async #attempt(purpose: LoadOptions["purpose"]): Promise<void> {
    if (this.#isClosed) return;
    const { log } = this.#options;
    const started = performance.now();
    const before = this.failure.join("\n");
    try {
      await this.#load(purpose);
      this.failure = [];
      log.info(`reloaded in ${Math.round(performance.now() - started)} ms`);
    } catch (error) {
      this.failure = describeFailure(error);
      if (purpose === "reload" && this.failure.join("\n") === before) return;
      log.error("the reload failed; the earlier definitions keep serving");
      for (const line of this.failure) log.info(line);
    } finally {
      this.#watcher?.follow(this.#files.folders());
    }
    this.emit("reload");
  }

  async #load(purpose: LoadOptions["purpose"], retries = 5): Promise<void> {
    const { dir, overlay, watch, log } = this.#options;
    const previous: App | undefined = this.#app;
    const files = new SourceFiles(dir, overlay);
    this.#files = files;
    // What was read while someone was still writing may be half a file, which can be valid and still wrong.
    const isTorn = (): boolean => previous !== undefined && retries > 0 && files.hasChanged();
    const app = await loadApp(files, {
      ...this.#options,
      purpose,
      previous,
      editable: watch,
      cache: this.#cache,
      // Bound, since a closure made here would keep `previous` for as long as the new App lives.
      reload: this.#reloadAndReport.bind(this),
    }).catch((error) => {
      if (!isTorn()) throw error;
    });
    if (app) this.#hold(app.database);
    let spare = app?.database;
    try {
      if (!app || isTorn()) return await this.#load(purpose, retries - 1);
      await startApp(app, previous);
      this.#app = app;
      spare = previous?.database;
      for (const warning of app.warnings) log.info(formatProblem(warning));
    } finally {
      if (spare) await this.#release(spare);
    }
  }

  #hold(database: Database): void {
    this.#users.set(database, (this.#users.get(database) ?? 0) + 1);
  }

  async #release(database: Database): Promise<void> {
    const left = (this.#users.get(database) ?? 0) - 1;
    if (left > 0) this.#users.set(database, left);
    else if (this.#users.delete(database)) await database.close();
  }
}
