// The MCP server as the SDK runs it: each request finds its App and its caller anew, and goes to the dispatcher.
import {
  CLIENT_CAPABILITIES_META_KEY,
  MissingRequiredClientCapabilityError,
  ProtocolError,
  ProtocolErrorCode,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import { call, RPC_CODES } from "../app/call.ts";
import type { Host } from "../app/host.ts";
import { answer, publicError } from "../core/answer.ts";
import type { Method } from "../core/app.ts";
import { type Caller, type CallerOptions, CLIENT_LOG_LEVELS, createCaller, type Reporter } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { ValidationError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { choices } from "../core/params.ts";
import { VERSION } from "../definitions/package-root.ts";
import { complete } from "./completions.ts";
import type { Peer } from "./peer.ts";
import { getPrompt, listPrompts } from "./prompts.ts";
import { listResources, listTemplates, readResource } from "./resources.ts";
import { callTool } from "./tool-call.ts";
import { toolMethods, toolsFor } from "./tools.ts";

type Request = ServerContext["mcpReq"];

const INSTRUCTIONS =
  "The data is in stores. Call store_describe to see them, and with a store's name for its fields. " +
  "Use store_aggregate for totals and rankings, and store_list for rows.";

const CAPABILITIES = {
  tools: { listChanged: true },
  prompts: { listChanged: true },
  resources: { listChanged: true, subscribe: true },
  completions: {},
  logging: {},
};

function reporterFor(request: Request, peer: Peer): Reporter {
  const progressToken = request._meta?.progressToken;
  let last = Number.NEGATIVE_INFINITY;
  // A client that has gone must not make the handler fail.
  const ignore = (): void => {};
  return {
    async progress(progress, total, message) {
      // The specification has progress grow with every notification.
      if (progressToken === undefined || !(progress > last)) return;
      last = progress;
      await request
        .notify({ method: "notifications/progress", params: { progressToken, progress, total, message } })
        .catch(ignore);
    },
    async log(level, data) {
      if (CLIENT_LOG_LEVELS.indexOf(level) >= CLIENT_LOG_LEVELS.indexOf(peer.logLevel ?? "debug"))
        await request.log(level, JSON.parse(toJson(data))).catch(ignore);
    },
  };
}

function findTool(app: App, caller: Caller, name: string, { envelope }: Request): Method {
  const method = toolMethods(app).get(name);
  if (!method) {
    const names = toolsFor(app, caller).map((tool) => tool.name);
    throw new ValidationError(`${caller.t('There is no tool "%s".', name)} ${choices(caller.t, name, names)}`);
  }
  const declared = (envelope as Record<string, unknown> | undefined)?.[CLIENT_CAPABILITIES_META_KEY];
  const lacking = method.mcp?.clientCapabilities?.filter((needed) => isObject(declared) && !declared[needed]) ?? [];
  if (lacking.length === 0) return method;
  throw new MissingRequiredClientCapabilityError({
    requiredCapabilities: Object.fromEntries(lacking.map((needed) => [needed, {}])),
  });
}

/** The specification has a resource that does not exist answered as invalid parameters, with its URI. */
function protocolError(app: App, caller: Caller, error: unknown, uri?: string): ProtocolError {
  if (error instanceof ProtocolError) return error;
  const { code, message, data } = publicError(app, caller, error);
  return new ProtocolError(RPC_CODES[uri !== undefined && code === "not_found" ? "invalid" : code], message, {
    ...data,
    code,
    uri,
  });
}

/** `identity` is that of a token which has just been checked. */
export function createMcpServer(host: Host, peer: Peer, identity?: CallerOptions, versions?: string[]): Server {
  const { name, project } = host.app;
  const instructions = [INSTRUCTIONS].concat(project.settings?.value.mcp?.instructions ?? []).join("\n\n");
  const server = new Server(
    { name, version: VERSION },
    { capabilities: CAPABILITIES, instructions, supportedProtocolVersions: versions },
  );

  const serve = <T>(request: Request, work: (app: App, caller: Caller) => Promise<T>, uri?: string): Promise<T> =>
    host.use(async (app) => {
      let caller: Caller | undefined;
      try {
        const { user, readOnly, arrival } = identity ?? (await peer.identify(app));
        caller = createCaller(app, "mcp", {
          user,
          readOnly,
          arrival,
          waiter: request,
          reporter: reporterFor(request, peer),
        });
        return await work(app, caller);
      } catch (error) {
        throw protocolError(app, caller ?? createCaller(app, "mcp"), error, uri);
      }
    });
  /** With the events of a request around it. A tool's call and a resource's read have their own. */
  const ask = <T>(request: Request, work: (app: App, caller: Caller) => Promise<T>): Promise<T> =>
    serve(request, (app, caller) => answer(app, caller, () => work(app, caller)) as Promise<T>);

  server.setRequestHandler("tools/list", (_, { mcpReq }) =>
    serve(mcpReq, async (app, caller) => ({ tools: toolsFor(app, caller) })),
  );
  server.setRequestHandler("tools/call", ({ params }, { mcpReq }) =>
    serve(mcpReq, (app, caller) => callTool(app, caller, findTool(app, caller, params.name, mcpReq), params.arguments)),
  );
  server.setRequestHandler("resources/list", (_, { mcpReq }) =>
    ask(mcpReq, async (app, caller) => ({ resources: await listResources(app, caller) })),
  );
  server.setRequestHandler("resources/templates/list", (_, { mcpReq }) =>
    serve(mcpReq, async (app, caller) => ({ resourceTemplates: listTemplates(app, caller) })),
  );
  server.setRequestHandler("resources/read", ({ params: { uri } }, { mcpReq }) =>
    serve(mcpReq, async (app, caller) => ({ contents: [await readResource(app, caller, uri)] }), uri),
  );
  server.setRequestHandler("resources/subscribe", async ({ params: { uri } }, { mcpReq }) => {
    await serve(mcpReq, (app, caller) => readResource(app, caller, uri).then(() => peer.subscribe(uri)), uri);
    return {};
  });
  server.setRequestHandler("resources/unsubscribe", ({ params }) => {
    peer.unsubscribe(params.uri);
    return {};
  });
  server.setRequestHandler("prompts/list", (_, { mcpReq }) =>
    serve(mcpReq, async (app, caller) => ({ prompts: listPrompts(app, caller) })),
  );
  server.setRequestHandler("prompts/get", ({ params }, { mcpReq }) =>
    ask(mcpReq, (app, caller) => getPrompt(app, caller, params.name, params.arguments)),
  );
  server.setRequestHandler("completion/complete", ({ params }, { mcpReq }) =>
    ask(mcpReq, (app, caller) => complete(app, caller, params)),
  );
  server.setRequestHandler("logging/setLevel", ({ params }) => {
    peer.logLevel = params.level;
    return {};
  });
  server.fallbackRequestHandler = ({ method: asked, params: { _meta, ...params } = {} }, { mcpReq }) =>
    serve(mcpReq, async (app, caller) => {
      const method = app.mcp.methods.get(asked);
      if (!method) throw new ProtocolError(ProtocolErrorCode.MethodNotFound, "Method not found");
      const result: unknown = JSON.parse(toJson(await call(app, caller, method, params)));
      return isObject(result) ? result : { result };
    });
  return server;
}
