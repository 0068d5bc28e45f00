// `/rpc/`: JSON-RPC over HTTP. It takes a token and never a cookie, so no other site can call it for a user.
import type { Request, Response } from "express";
import type { App } from "../app/app.ts";
import { bearerOf } from "../app/call.ts";
import { readBody, STATUS, sendJson, signalOf } from "../app/http.ts";
import { FestiError, ValidationError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { answerRpc, errorResponse } from "./protocol.ts";

function tokenOf({ headers }: Request, query: URLSearchParams): string | undefined {
  const legacy = headers["x-authorization"]?.toString();
  return bearerOf(headers.authorization) ?? bearerOf(legacy) ?? legacy ?? query.get("token") ?? undefined;
}

export async function serveRpc(app: App, request: Request, response: Response): Promise<void> {
  const query = new URLSearchParams(/\?(.*)/.exec(request.url)?.[1]);
  if (request.method !== "POST") {
    response.setHeader("Allow", "POST");
    return sendJson(response, 405, toJson(errorResponse(null, new ValidationError("Send JSON-RPC 2.0 by POST"))));
  }
  try {
    const text = await answerRpc(app, await readBody(request, response), {
      token: tokenOf(request, query),
      signal: signalOf(response),
    });
    if (text === undefined) response.status(204).end();
    else sendJson(response, 200, text);
  } catch (error) {
    if (!(error instanceof FestiError)) throw error;
    sendJson(response, STATUS[error.code], toJson(errorResponse(null, error)));
  }
}
