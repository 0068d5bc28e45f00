// JSON-RPC 2.0 over the dispatcher. The library leaves checking requests, batches and errors to its user.
import {
  createJSONRPCErrorResponse,
  JSONRPCErrorCode,
  type JSONRPCID,
  type JSONRPCRequest,
  JSONRPCServer,
} from "json-rpc-2.0";
import type { App } from "../app/app.ts";
import { call, callerWith } from "../app/call.ts";
import { publicError } from "../core/answer.ts";
import { createCaller } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { type ErrorCode, FestiError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { permits } from "../core/permissions.ts";
import { closest } from "../definitions/suggest.ts";

const MOST_IN_BATCH = 100;

const CODES: Readonly<Record<ErrorCode, number>> = {
  invalid: JSONRPCErrorCode.InvalidParams,
  unauthenticated: -32001,
  forbidden: -32003,
  not_found: -32004,
  conflict: -32009,
  too_large: -32013,
  rate_limited: -32029,
  unavailable: -32053,
  internal: JSONRPCErrorCode.InternalError,
};

export interface Exchange {
  readonly token: string | undefined;
  readonly signal: AbortSignal;
}

export const errorResponse = (id: JSONRPCID, { code, message, data }: FestiError) =>
  createJSONRPCErrorResponse(id, CODES[code], message, { ...data, code });

const invalidRequest = (id: JSONRPCID, reason: string): string =>
  toJson(createJSONRPCErrorResponse(id, JSONRPCErrorCode.InvalidRequest, "Invalid Request", { reason }));

const servers = new WeakMap<App, JSONRPCServer<Exchange>>();

function createServer(app: App): JSONRPCServer<Exchange> {
  const server = new JSONRPCServer<Exchange>({ errorListener: () => {} });
  server.mapErrorToJSONRPCErrorResponse = (id, error) =>
    errorResponse(id, publicError(app, createCaller(app, "rpc"), error));
  for (const [name, method] of app.rpcMethods) {
    server.addMethod(name, async (params, { token, signal }) =>
      call(app, await callerWith(app, "rpc", token, signal), method, params),
    );
  }
  // The library looks methods up in a plain object, where "constructor" would be found.
  server.applyMiddleware(async (next, request, exchange) => {
    if (app.rpcMethods.has(request.method)) return next(request, exchange);
    if (request.id === undefined) return null;
    const caller = await callerWith(app, "rpc", exchange.token);
    const usable = [...app.rpcMethods].filter(([, method]) => permits(caller, method.guard)).map(([name]) => name);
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

async function answerOne(app: App, request: unknown, exchange: Exchange): Promise<string | undefined> {
  if (!isObject(request)) return invalidRequest(null, "a request must be an object");
  const fault = faultOf(request);
  if (fault) return invalidRequest(isId(request.id) ? request.id : null, fault);
  const { jsonrpc, method, params, id } = request as unknown as JSONRPCRequest;
  const response = await (servers.get(app) ?? createServer(app)).receive({ jsonrpc, method, params, id }, exchange);
  try {
    return response ? toJson(response) : undefined;
  } catch (error) {
    return toJson(errorResponse(id ?? null, publicError(app, createCaller(app, "rpc"), error)));
  }
}

/** Returns the response's text, or undefined where only notifications were sent. A batch runs in its order. */
export async function answerRpc(app: App, body: string, exchange: Exchange): Promise<string | undefined> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(body);
  } catch {
    return toJson(createJSONRPCErrorResponse(null, JSONRPCErrorCode.ParseError, "Parse error"));
  }
  if (!Array.isArray(parsed)) return answerOne(app, parsed, exchange);
  if (parsed.length === 0) return invalidRequest(null, "a batch must not be empty");
  if (parsed.length > MOST_IN_BATCH) {
    return toJson(
      errorResponse(null, new FestiError("too_large", `A batch may hold at most ${MOST_IN_BATCH} requests`)),
    );
  }
  const answers: string[] = [];
  for (const request of parsed) {
    const text = await answerOne(app, request, exchange);
    if (text !== undefined) answers.push(text);
  }
  return answers.length > 0 ? `[${answers.join(",")}]` : undefined;
}
