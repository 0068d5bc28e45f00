// Holds a tool call's `Mcp-Param-*` headers to its arguments, so that a proxy which routes by them cannot be misled.
import type { IncomingHttpHeaders } from "node:http";
import type { App } from "../app/app.ts";
import { isObject } from "../core/cast.ts";
import { MODERN } from "./node-adapter.ts";
import { toolMethods } from "./tools.ts";

export const HEADER_MISMATCH = -32020;

/** Undefined for base64 that is not in its one right form. */
function decode(header: string): string | undefined {
  const encoded = /^=\?base64\?(.*)\?=$/.exec(header)?.[1];
  if (encoded === undefined) return header;
  const bytes = Buffer.from(encoded, "base64");
  return bytes.toString("base64") === encoded ? bytes.toString() : undefined;
}

/** The name of the first header that is missing or differs. */
export function mismatchedHeader(app: App, message: unknown, headers: IncomingHttpHeaders): string | undefined {
  if (String(headers["mcp-protocol-version"] ?? "") < MODERN) return undefined;
  if (!isObject(message) || message.method !== "tools/call" || !isObject(message.params)) return undefined;
  const { name: tool, arguments: given } = message.params;
  const { properties = {} } = toolMethods(app).get(String(tool))?.params.schema ?? {};
  for (const [param, { "x-mcp-header": name }] of Object.entries(properties)) {
    if (name === undefined) continue;
    const value = (isObject(given) && Object.hasOwn(given, param) ? given[param] : undefined) ?? undefined;
    const header = headers[`mcp-param-${name}`.toLowerCase()]?.toString();
    const agrees = header === undefined ? value === undefined : value !== undefined && decode(header) === String(value);
    if (!agrees) return `Mcp-Param-${name}`;
  }
  return undefined;
}
