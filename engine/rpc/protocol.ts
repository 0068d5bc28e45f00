// JSON-RPC 2.0 over the dispatcher. The library leaves checking requests, batches and errors to its user.
import {
  createJSONRPCErrorResponse,
  JSONRPCErrorCode,
  type JSONRPCID,
  type JSONRPCRequest,
  JSONRPCServer,
} from "json-rpc-2.0";
import type { App } from "../app/app.ts";
import { call, RPC_CODES } from "../app/call.ts";
import { publicError } from "../core/answer.ts";
import { type Caller, createCaller, type Waiter } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { isOffered } from "../core/dispatch.ts";
import { FestiError } from "../core/errors.ts";
import { parseJson, toJson } from "../core/json.ts";
import { closest } from "../definitions/suggest.ts";

const MOST_IN_BATCH = 100;

export interface Exchange {
  readonly waiter: Waiter;
  /** A new one for each call of a batch. */
  caller(): Promise<Caller>;
}

export const errorResponse = (id: JSONRPCID, { code, message, data }: FestiError) =>
  createJSONRPCErrorResponse(id, RPC_CODES[code], message, { ...data, code });

const invalidRequest = (id: JSONRPCID, reason: string): string =>
  toJson(createJSONRPCErrorResponse(id, JSONRPCErrorCode.InvalidRequest, "Invalid Request", { reason }));

const servers = new WeakMap<App, JSONRPCServer<Exchange>>();

function createServer(app: App): JSONRPCServer<Exchange> {
  const server = new JSONRPCServer<Exchange>({ errorListener: () => {} });
  server.mapErrorToJSONRPCErrorResponse = (id, error) =>
    errorResponse(id, publicError(app, createCaller(app, "rpc"), error));
  for (const [name, method] of app.rpcMethods) {
    server.addMethod(name, async (params, exchange) => call(app, await exchange.caller(), method, params));
  }
  // The library looks methods up in a plain object, where "constructor" would be found.
  server.applyMiddleware(async (next, request, exchange) => {
    if (app.rpcMethods.has(request.method)) return next(request, exchange);
    if (request.id === undefined) return null;
    const caller = await exchange.caller();
    const usable = [...app.rpcMethods].filter(([, method]) => isOffered(caller, method)).map(([name]) => name);
    const suggestion = closest(request.method, usable);
    return createJSONRPCErrorResponse(
      request.id,
      JSONRPCErrorCode.MethodNotFound,
      "Method not found",
      suggestion && { suggestion },
    );
  });
  servers.set(app, server);
  return server;
}

const isId = (id: unknown): id is JSONRPCID => id === null || typeof id === "string" || typeof id === "number";

function faultOf(request: Record<string, unknown>): string | undefined {
  const { jsonrpc, method, params, id } = request;
  if (jsonrpc !== "2.0") return '"jsonrpc" must be "2.0"';
  if (typeof method !== "string") return '"method" must be a string';
  if (params !== undefined && (typeof params !== "object" || params === null))
    return '"params" must be an object or an array';
  return id === undefined || isId(id) ? undefined : '"id" must be a string, a number or null';
}

/** `digits` is an id that came as an integer too long for a number, and goes back as that integer. */
function withId(response: object, digits: string | undefined): string {
  if (digits === undefined) return toJson(response);
  return `{"id":${digits},${toJson({ ...response, id: undefined }).slice(1)}`;
}

async function answerOne(
  app: App,
  request: unknown,
  rounded: unknown,
  exchange: Exchange,
): Promise<string | undefined> {
  if (!isObject(request)) return invalidRequest(null, "a request must be an object");
  const fault = faultOf(request);
  if (fault) return invalidRequest(isId(request.id) ? request.id : null, fault);
  const { jsonrpc, method, params, id } = request as unknown as JSONRPCRequest;
  const digits = typeof id === "string" && isObject(rounded) && typeof rounded.id === "number" ? id : undefined;
  const response = await (servers.get(app) ?? createServer(app)).receive({ jsonrpc, method, params, id }, exchange);
  try {
    return response ? withId(response, digits) : undefined;
  } catch (error) {
    return withId(errorResponse(id ?? null, publicError(app, createCaller(app, "rpc"), error)), digits);
  }
}

/** Returns the response's text, or undefined where only notifications were sent. A batch runs in its order. */
export async function answerRpc(app: App, body: string, exchange: Exchange): Promise<string | undefined> {
  const parsed = parseJson(body);
  if (parsed === undefined) return toJson(createJSONRPCErrorResponse(null, JSONRPCErrorCode.ParseError, "Parse error"));
  const rounded = /"id"\s*:\s*-?\d{16}/.test(body) ? [JSON.parse(body)].flat() : [];
  if (!Array.isArray(parsed)) return answerOne(app, parsed, rounded[0], exchange);
  if (parsed.length === 0) return invalidRequest(null, "a batch must not be empty");
  const most = app.project.settings?.value.rpc?.maxBatch ?? MOST_IN_BATCH;
  if (parsed.length > most) {
    return toJson(errorResponse(null, new FestiError("too_large", `A batch may hold at most ${most} requests`)));
  }
  const answers: string[] = [];
  for (const [index, request] of parsed.entries()) {
    if (exchange.waiter.signal.aborted) break;
    const text = await answerOne(app, request, rounded[index], exchange);
    if (text !== undefined) answers.push(text);
  }
  return answers.length > 0 ? `[${answers.join(",")}]` : undefined;
}
