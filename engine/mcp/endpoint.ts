// `/mcp`: MCP over Streamable HTTP. No answer depends on an earlier request, so any replica can give it.
import { hash, randomUUID } from "node:crypto";
import {
  createMcpHandler,
  isInitializeRequest,
  type JSONRPCRequest,
  ProtocolErrorCode,
} from "@modelcontextprotocol/server";
import type { Request, Response } from "express";
import type { App } from "../app/app.ts";
import { bearerOf, RPC_CODES } from "../app/call.ts";
import type { Host } from "../app/host.ts";
import { allowOrigin, answerPreflight, arrivalOf, STATUS, sendJson } from "../app/http.ts";
import { readBody } from "../app/read-body.ts";
import type { Trace } from "../app/trace.ts";
import type { CallerOptions } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { FestiError } from "../core/errors.ts";
import { parseJson, toJson } from "../core/json.ts";
import type { Values } from "../core/params.ts";
import { admit, checkSite } from "./admission.ts";
import { classifyToolCall, MODERN, relay, relayToolCall } from "./node-adapter.ts";
import { challenge } from "./oauth.ts";
import { HEADER_MISMATCH, mismatchedHeader } from "./param-headers.ts";
import { Peer } from "./peer.ts";
import { createMcpServer } from "./server.ts";
import { listenedUris, Streams } from "./streams.ts";

const MOST_PEERS = 5_000;
const MOST_IN_BATCH = 100;

export interface McpEndpoint {
  serve(request: Request, response: Response): Promise<void>;
  close(): Promise<void>;
}

function refuse(response: Response, status: number, code: number, message: string, id: unknown = null): void {
  sendJson(response, status, toJson({ jsonrpc: "2.0", id, error: { code, message } }));
}

function traceAnswers(response: Response, trace: Trace): void {
  type Send = (chunk?: Uint8Array | string) => unknown;
  const traced =
    (send: Send): Send =>
    (chunk) => {
      const message = Buffer.from(chunk ?? "")
        .toString()
        .replace(/^(event: .*\n|data: |: .*\n)/gm, "")
        .trim();
      if (message) trace("mcp", "->", message);
      return send.call(response, chunk);
    };
  Object.assign(response, { write: traced(response.write), end: traced(response.end) });
}

/** The older revisions cancel with a request of its own. Ending the response is what stops the work, in all of them. */
function followCancellations(peer: Peer, message: unknown, response: Response): void {
  if (!isObject(message)) return;
  const { id, method, params } = message;
  if (method === "notifications/cancelled" && isObject(params)) peer.running.get(params.requestId)?.();
  if (id === undefined) return;
  peer.running.set(id, () => {
    if (!response.headersSent) response.setHeader("Content-Type", "text/event-stream");
    response.end();
  });
  response.once("close", () => peer.running.delete(id));
}

export function createMcpEndpoint(host: Host): McpEndpoint {
  const streams = new Streams();
  const peers = new Map<string, Peer>();

  /** A session's id only tells the older revisions' clients apart. A replica takes one that it has never seen. */
  function peerOf(request: Request, token: string | undefined): Peer {
    const session = request.headers["mcp-session-id"];
    if (session === undefined) return new Peer(host, token);
    const key = hash("sha256", toJson([session, token]));
    const peer = peers.get(key) ?? new Peer(host, token);
    peers.delete(key);
    peers.set(key, peer);
    if (peers.size > MOST_PEERS) peers.delete(peers.keys().next().value as string);
    return peer;
  }

  async function post(request: Request, response: Response, peer: Peer, identity: CallerOptions): Promise<void> {
    const body = await readBody(request, response, host.app.limits);
    host.trace?.("mcp", "<-", body);
    const message = parseJson(body);
    if (message === undefined) return refuse(response, 400, ProtocolErrorCode.ParseError, "Parse error");
    if (Array.isArray(message) && message.length > MOST_IN_BATCH)
      throw new FestiError("too_large", `A batch may hold at most ${MOST_IN_BATCH} requests`);
    const { id, method } = isObject(message) ? message : ({} as Values);
    if (method === "initialize" && isInitializeRequest(message)) response.setHeader("Mcp-Session-Id", randomUUID());
    const header = mismatchedHeader(host.app, message, request.headers);
    if (header)
      return refuse(response, 400, HEADER_MISMATCH, `The header ${header} must hold its argument's value`, id);
    const uris = listenedUris(message);
    if (!uris) followCancellations(peer, message, response);
    const toolCall = classifyToolCall(request, message);
    if (toolCall) {
      const server = createMcpServer(host, peer, identity, toolCall.era === "modern" ? [MODERN] : undefined);
      return relayToolCall(server, toolCall, response, message as JSONRPCRequest);
    }
    const handler = createMcpHandler(() => {
      const server = createMcpServer(host, peer, identity);
      // Only then does the SDK answer an unknown method with the 404 that the specification asks for.
      if (isObject(message) && !host.app.mcp.methods.has(String(method))) server.fallbackRequestHandler = undefined;
      return server;
    });
    for (const uri of uris ?? []) await peer.subscribe(uri);
    if (uris) streams.attach(peer, handler, response);
    await relay(handler, request, response, message);
  }

  /** Undefined where the request has been answered. */
  async function enter(app: App, request: Request, response: Response, token: string | undefined) {
    const isAllowedOrigin = allowOrigin(request, response, app.project.settings?.value.mcp?.allowedOrigins);
    if (isAllowedOrigin) response.setHeader("Access-Control-Expose-Headers", "WWW-Authenticate, Mcp-Session-Id");
    checkSite(app, request, isAllowedOrigin);
    return isAllowedOrigin && request.method === "OPTIONS"
      ? void answerPreflight(request, response)
      : admit(app, token, arrivalOf(request));
  }

  return {
    close: async () => streams.close(),
    async serve(request, response) {
      const token = bearerOf(request.headers.authorization);
      try {
        const identity = await host.use((app) => enter(app, request, response, token));
        if (!identity) return;
        if (host.trace) traceAnswers(response, host.trace);
        const peer = peerOf(request, token);
        const { user, readOnly } = identity;
        if (request.method === "POST")
          return await post(request, response, peer, { user, readOnly, arrival: arrivalOf(request) });
        if (request.method === "GET" && request.headers["mcp-session-id"]) return streams.open(peer, response);
        refuse(response.set("Allow", "POST"), 405, ProtocolErrorCode.InvalidRequest, "Send MCP messages by POST");
      } catch (error) {
        if (!(error instanceof FestiError)) throw error;
        if (error.code === "unauthenticated")
          response.setHeader("WWW-Authenticate", challenge(host.app, request, token !== undefined));
        refuse(response, STATUS[error.code], RPC_CODES[error.code], error.message);
      }
    },
  };
}
