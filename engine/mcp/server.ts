// An MCP server for one token. It keeps nothing: each request finds its App and its caller anew.
import { ProtocolError, ProtocolErrorCode, Server } from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import { call, callerWith } from "../app/call.ts";
import type { Host } from "../app/host.ts";
import { publicError } from "../core/answer.ts";
import { type Caller, createCaller } from "../core/caller.ts";
import { choices } from "../core/params.ts";
import { VERSION } from "../definitions/package-root.ts";
import { toolError, toolMethods, toolResult, toolsFor } from "./tools.ts";

const INSTRUCTIONS =
  "The data is in stores. Call store_describe to see them, and with a store's name for its fields. " +
  "Use store_aggregate for totals and rankings, and store_list for rows.";

export function createMcpServer(host: Host, token: string | undefined): Server {
  const server = new Server(
    { name: host.app.name, version: VERSION },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  const asCaller = <T>(signal: AbortSignal, work: (app: App, caller: Caller) => Promise<T>): Promise<T> =>
    host.use(async (app) => work(app, await callerWith(app, "mcp", token, signal)));

  server.setRequestHandler("tools/list", (_request, { mcpReq }) =>
    asCaller(mcpReq.signal, async (app, caller) => ({ tools: toolsFor(app, caller) })),
  );

  server.setRequestHandler("tools/call", async ({ params }, { mcpReq }) => {
    try {
      return await asCaller(mcpReq.signal, async (app, caller) => {
        const method = toolMethods(app).get(params.name);
        if (method) return toolResult(await call(app, caller, method, params.arguments));
        const names = toolsFor(app, caller).map(({ name }) => name);
        throw new ProtocolError(
          ProtocolErrorCode.InvalidParams,
          `There is no tool "${params.name}". ${choices(caller.t, params.name, names)}`,
        );
      });
    } catch (error) {
      if (error instanceof ProtocolError) throw error;
      return toolError(publicError(host.app, createCaller(host.app, "mcp"), error));
    }
  });
  return server;
}
