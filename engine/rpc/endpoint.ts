// `/rpc/`: JSON-RPC over HTTP. It takes a token and never a cookie, so no other site can call it for a user.
import type { Request, Response } from "express";
import type { App } from "../app/app.ts";
import { bearerOf, identityFor } from "../app/call.ts";
import { allowOrigin, answerPreflight, arrivalOf, Departure, STATUS, sendJson } from "../app/http.ts";
import { readBody } from "../app/read-body.ts";
import type { Trace } from "../app/trace.ts";
import { type Arrival, type CallerOptions, createCaller, type Waiter } from "../core/caller.ts";
import { FestiError, ValidationError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { answerRpc, type Exchange, errorResponse } from "./protocol.ts";

function tokenOf({ headers }: Request, query: URLSearchParams): string | undefined {
  const legacy = headers["x-authorization"]?.toString();
  return bearerOf(headers.authorization) ?? bearerOf(legacy) ?? legacy ?? query.get("token") ?? undefined;
}

/** A batch checks its token once. */
function exchangeFor(app: App, token: string | undefined, waiter: Waiter, arrival?: Arrival): Exchange {
  let identity: Promise<CallerOptions> | undefined;
  return {
    waiter,
    async caller() {
      identity ??= identityFor(app, "rpc", token, arrival);
      const { user, readOnly } = await identity;
      return createCaller(app, "rpc", { user, readOnly, waiter, arrival });
    },
  };
}

export async function serveRpc(app: App, request: Request, response: Response, trace?: Trace): Promise<void> {
  const isAllowedSite = allowOrigin(request, response, app.project.settings?.value.rpc?.allowedOrigins);
  if (isAllowedSite && request.method === "OPTIONS") return answerPreflight(request, response);
  const query = new URLSearchParams(/\?(.*)/.exec(request.url)?.[1]);
  const raw = request.method === "GET" ? query.get("rawRequest") : null;
  if (request.method !== "POST" && raw === null) {
    response.setHeader("Allow", "POST");
    const advice = new ValidationError("Send JSON-RPC 2.0 by POST, or by GET in the parameter rawRequest");
    return sendJson(response, 405, toJson(errorResponse(null, advice)));
  }
  try {
    const token = tokenOf(request, query);
    // Any link or image sends a GET, so not even a public method runs for one without a token.
    if (raw !== null && token === undefined) throw new FestiError("unauthenticated", "rawRequest needs a token");
    const body = raw ?? (await readBody(request, response, app.limits));
    trace?.("rpc", "<-", body);
    const text = await answerRpc(app, body, exchangeFor(app, token, new Departure(response), arrivalOf(request)));
    if (text === undefined) return void response.status(204).set("Cache-Control", "no-store").end();
    trace?.("rpc", "->", text);
    sendJson(response, 200, text);
  } catch (error) {
    if (!(error instanceof FestiError)) throw error;
    if (error.code === "unauthenticated") response.setHeader("WWW-Authenticate", "Bearer");
    sendJson(response, STATUS[error.code], toJson(errorResponse(null, error)));
  }
}
