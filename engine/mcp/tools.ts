// Methods as the MCP tools that a caller is offered.
import type { Tool } from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import { toolNameOf } from "../app/compile/methods.ts";
import type { Method } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import type { JsonSchema } from "../core/cast.ts";
import { isOffered } from "../core/dispatch.ts";
import { captionOf } from "../store/naming.ts";
import { portableSchema } from "./portable-schema.ts";

const CUT: Readonly<Record<string, JsonSchema>> = {
  more: { description: "The list was cut short.", type: "boolean" },
  total: { description: "How long it was before that.", type: "integer" },
};

const toolsByApp = new WeakMap<App, Map<string, Method>>();

export function toolMethods(app: App): ReadonlyMap<string, Method> {
  const tools =
    toolsByApp.get(app) ??
    new Map([...app.rpcMethods].filter(([, { mcp }]) => mcp).map(([name, method]) => [toolNameOf(name), method]));
  toolsByApp.set(app, tools);
  return tools;
}

/** Clients of the older revisions take only an object as structured content, so anything else stands under `result`. */
export const isWrapped = (result: JsonSchema): boolean => result.type !== "object" || result.nullable === true;

function outputSchemaOf(result: JsonSchema): JsonSchema {
  const schema = portableSchema(result);
  if (!isWrapped(result)) return { properties: {}, ...schema };
  // A list that was cut is no longer held to its own length or members.
  const { minItems: _least, contains: _member, ...rest } = schema;
  const mayBeList = result.type === "array" || typeof result.type !== "string";
  return { type: "object", properties: { result: rest, ...(mayBeList && CUT) } };
}

function describeTool(name: string, { mcp = {}, description, params, result, readOnly }: Method): Tool {
  const title = mcp.title ?? captionOf(name);
  const listed = Object.entries(params.schema.properties).filter(([param]) => !mcp.unlisted?.includes(param));
  const properties = listed.map(([param, schema]) => [
    param,
    mcp.defaults?.[param] === undefined ? schema : { ...schema, default: mcp.defaults[param] },
  ]);
  return {
    name,
    title,
    description: description ?? title,
    inputSchema: portableSchema({
      ...params.schema,
      properties: Object.fromEntries(properties),
    }) as Tool["inputSchema"],
    outputSchema: result && (outputSchemaOf(result) as Tool["outputSchema"]),
    annotations: {
      title,
      readOnlyHint: readOnly,
      destructiveHint: mcp.destructive ?? !readOnly,
      idempotentHint: mcp.idempotent ?? readOnly,
      openWorldHint: mcp.openWorld ?? false,
    },
  };
}

export const toolsFor = (app: App, caller: Caller): Tool[] =>
  [...toolMethods(app)]
    .filter(([, method]) => isOffered(caller, method))
    .map(([name, method]) => describeTool(name, method));
