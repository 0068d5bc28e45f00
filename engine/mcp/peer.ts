// One client: who it is, what it has asked to hear of, and what it may still cancel.
import { hash } from "node:crypto";
import type { App } from "../app/app.ts";
import { identityFor } from "../app/call.ts";
import type { Host } from "../app/host.ts";
import { type ClientLogLevel, createCaller } from "../core/caller.ts";
import { FestiError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { readResource } from "./resources.ts";

const MOST_SUBSCRIPTIONS = 50;
const MOST_URI = 2_000;
const POLL_MS = 2_000;

const LISTS = ["tools", "prompts", "resources"] as const;

export interface Listener {
  listChanged(list: (typeof LISTS)[number]): void;
  resourceUpdated(uri: string): void;
  /** The token no longer holds. */
  end(): void;
}

export class Peer {
  logLevel: ClientLogLevel | undefined;
  /** What cancels each request, by its id. */
  readonly running = new Map<unknown, () => void>();
  readonly #host: Host;
  readonly #token: string | undefined;
  /** By URI, a digest of what the client would have read last. */
  readonly #subscriptions = new Map<string, string>();

  constructor(host: Host, token: string | undefined) {
    this.#host = host;
    this.#token = token;
  }

  async subscribe(uri: string): Promise<void> {
    if (uri.length > MOST_URI)
      throw new FestiError("too_large", `A URI to subscribe to has at most ${MOST_URI} characters`);
    const digest = await this.#digestOf(uri);
    if (!this.#subscriptions.has(uri) && this.#subscriptions.size >= MOST_SUBSCRIPTIONS)
      throw new FestiError("too_large", `A client may subscribe to at most ${MOST_SUBSCRIPTIONS} resources`);
    this.#subscriptions.set(uri, digest);
  }

  unsubscribe(uri: string): void {
    this.#subscriptions.delete(uri);
  }

  /**
   * Tells of changes until the function that it returns is called. Resources are read again as the client, which
   * notices what other replicas and programs have changed, and tells nothing of what it may not see.
   */
  listen(listener: Listener): () => void {
    let served = this.#host.app;
    let timer: NodeJS.Timeout | undefined;
    const onReload = async (): Promise<void> => {
      if (served === this.#host.app) return;
      served = this.#host.app;
      if (await this.#isRefused()) return listener.end();
      for (const list of LISTS) listener.listChanged(list);
    };
    const poll = async (): Promise<void> => {
      if (this.#subscriptions.size > 0 && (await this.#isRefused())) return listener.end();
      for (const [uri, before] of this.#subscriptions) {
        const digest = await this.#digestOf(uri);
        if (!timer || digest === before || !this.#subscriptions.has(uri)) continue;
        this.#subscriptions.set(uri, digest);
        listener.resourceUpdated(uri);
      }
      timer?.refresh();
    };
    timer = setTimeout(poll, POLL_MS).unref();
    this.#host.on("reload", onReload);
    return () => {
      clearTimeout(timer);
      timer = undefined;
      this.#host.off("reload", onReload);
    };
  }

  identify(app: App) {
    return identityFor(app, "mcp", this.#token);
  }

  #isRefused(): Promise<boolean> {
    return this.#host
      .use((app) => this.identify(app))
      .then(
        () => false,
        (error) => error.code === "unauthenticated",
      );
  }

  /** A resource that cannot be read has changed once it can, and the other way round. */
  #digestOf(uri: string): Promise<string> {
    return this.#host
      .use(async (app) => readResource(app, createCaller(app, "mcp", await this.identify(app)), uri))
      .then(
        (contents) => hash("sha256", toJson(contents)),
        () => "",
      );
  }
}
