// MCP on stdio, one message a line.
import { createInterface } from "node:readline";
import type { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type JSONRPCMessage,
  ProtocolErrorCode,
  parseJSONRPCMessage,
  type Server,
  type Transport,
} from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { RPC_CODES } from "../app/call.ts";
import type { Host } from "../app/host.ts";
import { isObject } from "../core/cast.ts";
import { FestiError } from "../core/errors.ts";
import { parseJson } from "../core/json.ts";
import { Peer } from "./peer.ts";
import { createMcpServer } from "./server.ts";
import { listenedUris } from "./streams.ts";

const DRAIN_MS = 30_000;

/** The SDK's own transport is silent about a line that it cannot read, and drops the answers that are due when the input ends. */
class Lines implements Transport {
  onmessage: Transport["onmessage"];
  /** The ids of the requests that await their answer. */
  readonly due = new Set<unknown>();
  /** The URIs of each `subscriptions/listen`, by its id. */
  readonly #listens = new Map<unknown, readonly string[]>();
  readonly #host: Host;
  readonly #peer: Peer;
  readonly #output: Writable;

  constructor(host: Host, peer: Peer, output: Writable) {
    this.#host = host;
    this.#peer = peer;
    this.#output = output;
  }

  async start(): Promise<void> {}

  async close(): Promise<void> {}

  async send(message: JSONRPCMessage): Promise<void> {
    const line = JSON.stringify(message);
    this.#host.trace?.("mcp", "->", line);
    await new Promise((resolve) => this.#output.write(`${line}\n`, resolve));
    if ("id" in message) this.due.delete(message.id);
  }

  async receive(line: string): Promise<void> {
    this.#host.trace?.("mcp", "<-", line);
    const parsed = parseJson(line);
    if (parsed === undefined) return this.#refuse(null, ProtocolErrorCode.ParseError, "Parse error");
    const { id, method, params } = isObject(parsed) ? parsed : ({} as Record<string, unknown>);
    try {
      const [message, uris] = [parseJSONRPCMessage(parsed), listenedUris(parsed)];
      if (uris) this.#listens.set(id, uris);
      for (const uri of uris ?? []) await this.#peer.subscribe(uri);
      if (method !== undefined && id !== undefined && !uris) this.due.add(id);
      if (method === "notifications/cancelled" && isObject(params)) this.#forget(params.requestId);
      this.onmessage?.(message);
    } catch (error) {
      this.#forget(id);
      if (error instanceof FestiError) return this.#refuse(id, RPC_CODES[error.code], error.message);
      return this.#refuse(id, ProtocolErrorCode.InvalidRequest, "Invalid Request");
    }
  }

  #forget(id: unknown): void {
    const uris = this.#listens.get(id) ?? [];
    this.#listens.delete(id);
    this.due.delete(id);
    const wanted = new Set([...this.#listens.values()].flat());
    for (const uri of uris) if (!wanted.has(uri)) this.#peer.unsubscribe(uri);
  }

  #refuse(id: unknown, code: number, message: string): Promise<void> {
    const known = typeof id === "string" || typeof id === "number" ? id : null;
    return this.send({ jsonrpc: "2.0", id: known, error: { code, message } } as JSONRPCMessage);
  }
}

/** Ends when the client has closed its side, and what it asked has been answered. */
export async function serveMcpOnStdio(host: Host, token: string | undefined, output: Writable): Promise<void> {
  const peer = new Peer(host, token);
  const transport = new Lines(host, peer, output);
  let server: Server | undefined;
  const create = (): Server => {
    server = createMcpServer(host, peer);
    return server;
  };
  const serving = serveStdio(create, { transport });
  const notify = (name: string, params?: { uri: string }): void =>
    void server?.notification({ method: `notifications/${name}`, params }).catch(() => {});
  const stop = peer.listen({
    listChanged: (list) => notify(`${list}/list_changed`),
    resourceUpdated: (uri) => notify("resources/updated", { uri }),
    end: () => stop(),
  });
  for await (const line of createInterface({ input: process.stdin }))
    if (line.trim() !== "") await transport.receive(line);
  for (const deadline = Date.now() + DRAIN_MS; transport.due.size > 0 && Date.now() < deadline; ) await sleep(10);
  stop();
  await serving.close();
}
