// Between Node's request and response and the SDK's, which are those of the web and costly to make.
import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import {
  classifyInboundRequest,
  isJsonContentType,
  type JSONRPCMessage,
  type JSONRPCRequest,
  type McpHttpHandler,
  type MessageClassification,
  PerRequestHTTPServerTransport,
  type Server,
  SUPPORTED_PROTOCOL_VERSIONS,
  type TransportSendOptions,
} from "@modelcontextprotocol/server";
import { sendJson } from "../app/http.ts";
import { isObject } from "../core/cast.ts";

/** The revision without sessions, whose requests say in headers what they are. */
export const MODERN = "2026-07-28";

async function forward(answer: Response, response: ServerResponse): Promise<void> {
  if (response.writableEnded) return answer.body?.cancel();
  response.writeHead(answer.status, Object.fromEntries(answer.headers));
  for await (const chunk of answer.body ?? []) {
    if (response.writableEnded || response.destroyed) break;
    if (!response.write(chunk)) await drained(response);
  }
  response.end();
}

async function drained(response: ServerResponse): Promise<void> {
  const controller = new AbortController();
  await Promise.race(["drain", "close"].map((name) => once(response, name, controller)));
  controller.abort();
}

/** The SDK's own adapter would also turn the parsed body back into a stream, which it then copies and never reads. */
export async function relay(
  handler: McpHttpHandler,
  { method, headers: given }: IncomingMessage,
  response: ServerResponse,
  parsedBody: unknown,
): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  // A cancellation ends the response too, and so stops the work.
  const abort = (): void => controller.abort();
  if (response.destroyed) abort();
  response.once("close", abort);
  const headers = Object.entries(given).map(([name, value]): [string, string] => [name, String(value)]);
  const answer = await handler.fetch(new Request("http://localhost/mcp", { method, headers, signal }), { parsedBody });
  await forward(answer, response).catch(() => response.end());
  response.off("close", abort);
}

/** Undefined for anything but one call of a tool with faultless headers. The SDK's handler says what is wrong with the rest. */
export function classifyToolCall({ headers }: IncomingMessage, body: unknown): MessageClassification | undefined {
  if (!isObject(body) || body.method !== "tools/call" || !isJsonContentType(headers["content-type"])) return undefined;
  const version = headers["mcp-protocol-version"]?.toString();
  const route = classifyInboundRequest({ httpMethod: "POST", protocolVersionHeader: version, body });
  if (route.kind === "modern") {
    const isNamed = headers["mcp-method"] === body.method && headers["mcp-name"] === Object(body.params).name;
    return route.messageKind === "request" && version === MODERN && isNamed ? route.classification : undefined;
  }
  const isAccepted = ["application/json", "text/event-stream"].every((type) => headers.accept?.includes(type));
  const isKnown = version === undefined || SUPPORTED_PROTOCOL_VERSIONS.includes(version);
  return route.kind === "legacy" && route.reason === "no-claim" && isAccepted && isKnown
    ? { era: "legacy" }
    : undefined;
}

/** Writes a result straight to the response. An error, and a stream that begins with a notification, are left to the SDK. */
class CallTransport extends PerRequestHTTPServerTransport {
  readonly #onResult: (message: JSONRPCMessage) => void;
  #hasSent = false;

  constructor(classification: MessageClassification, onResult: (message: JSONRPCMessage) => void) {
    super({ classification });
    this.#onResult = onResult;
  }

  override async send(message: JSONRPCMessage, options?: TransportSendOptions): Promise<void> {
    if ("result" in message && !this.#hasSent) return this.#onResult(message);
    this.#hasSent = true;
    return super.send(message, options);
  }
}

export async function relayToolCall(
  server: Server,
  classification: MessageClassification,
  response: ServerResponse,
  call: JSONRPCRequest,
): Promise<void> {
  const stop = (): void => void transport.close();
  const transport = new CallTransport(classification, (message) => {
    if (!response.writableEnded) sendJson(response.off("close", stop), 200, JSON.stringify(message));
  });
  await server.connect(transport);
  if (response.destroyed) return;
  response.on("close", stop);
  // It settles only where the SDK answers, and rejects when the client has gone.
  transport
    .handleMessage(call)
    .then((answer) => forward(answer, response))
    .catch(() => response.end());
}
