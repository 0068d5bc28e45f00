// The HTTP responses that stay open, on which a client hears that lists or resources have changed.
import type { ServerResponse } from "node:http";
import type { McpHttpHandler } from "@modelcontextprotocol/server";
import { isObject } from "../core/cast.ts";
import { FestiError } from "../core/errors.ts";
import type { Listener, Peer } from "./peer.ts";

const MOST_STREAMS = 1024;
const KEEP_ALIVE_MS = 15_000;

/** The URIs that a `subscriptions/listen` request names. Undefined for any other message. */
export function listenedUris(message: unknown): string[] | undefined {
  if (!isObject(message) || message.method !== "subscriptions/listen") return undefined;
  const filter = isObject(message.params) ? message.params.notifications : undefined;
  const uris = isObject(filter) ? filter.resourceSubscriptions : undefined;
  return Array.isArray(uris) ? [...new Set(uris.map(String))] : [];
}

export class Streams {
  readonly #open = new Set<Listener>();

  /** For revision 2026-07-28, where the SDK writes the stream. `handler` must serve this client alone. */
  attach(peer: Peer, handler: McpHttpHandler, response: ServerResponse): void {
    this.#keep(peer, response, {
      listChanged: (list) => handler.notify[`${list}Changed`](),
      resourceUpdated: (uri) => handler.notify.resourceUpdated(uri),
      end: () => void handler.close(),
    });
  }

  /** For the older revisions, whose clients open it with a GET. */
  open(peer: Peer, response: ServerResponse): void {
    const write = (text: string): void => void (response.writableEnded || response.write(text));
    const send = (name: string, params?: object): void =>
      write(`event: message\ndata: ${JSON.stringify({ jsonrpc: "2.0", method: `notifications/${name}`, params })}\n\n`);
    this.#keep(peer, response, {
      listChanged: (list) => send(`${list}/list_changed`),
      resourceUpdated: (uri) => send("resources/updated", { uri }),
      end: () => response.end(),
    });
    response.writeHead(200, {
      "Content-Type": "text/event-stream",
      "Cache-Control": "no-cache, no-transform",
      "X-Accel-Buffering": "no",
    });
    write(": open\n\n");
    const keepAlive = setInterval(
      () => (response.destroyed ? clearInterval(keepAlive) : write(": alive\n\n")),
      KEEP_ALIVE_MS,
    ).unref();
    response.once("close", () => clearInterval(keepAlive));
  }

  close(): void {
    for (const listener of this.#open) listener.end();
  }

  #keep(peer: Peer, response: ServerResponse, listener: Listener): void {
    if (this.#open.size >= MOST_STREAMS)
      throw new FestiError("unavailable", "Too many clients are listening. Try again shortly.");
    if (response.destroyed) return;
    const stop = peer.listen(listener);
    this.#open.add(listener);
    response.once("close", () => {
      stop();
      this.#open.delete(listener);
    });
  }
}
