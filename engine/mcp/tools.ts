// Methods as MCP tools, and their results and errors as tool results.
import type { CallToolResult, Tool } from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import { toolNameOf } from "../app/compile/methods.ts";
import type { Method } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import type { FestiError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { permits } from "../core/permissions.ts";

export const toolMethods = (app: App): Map<string, Method> =>
  new Map([...app.rpcMethods].filter(([, method]) => method.mcp).map(([name, method]) => [toolNameOf(name), method]));

export function toolsFor(app: App, caller: Caller): Tool[] {
  const usable = [...toolMethods(app)].filter(([, method]) => permits(caller, method.guard, !method.readOnly));
  return usable.map(([name, { mcp, description, params, readOnly }]) => ({
    name,
    title: mcp?.title,
    description,
    inputSchema: params.schema as Tool["inputSchema"],
    annotations: { readOnlyHint: readOnly, destructiveHint: mcp?.destructive ?? !readOnly },
  }));
}

/** Structured content must be an object for clients of the older revisions. */
export function toolResult(result: unknown): CallToolResult {
  const text = toJson(result);
  const plain = JSON.parse(text);
  return { content: [{ type: "text", text }], structuredContent: isObject(plain) ? plain : { result: plain } };
}

export const toolError = ({ code, message, data }: FestiError): CallToolResult => ({
  isError: true,
  content: [{ type: "text", text: `${code}: ${message}` }],
  structuredContent: { error: { ...data, code, message } },
});
