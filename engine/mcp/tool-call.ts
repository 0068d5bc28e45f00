// Calls a tool, and gives its result or its error the shape that a model can act on.
import { type CallToolResult, specTypeSchemas } from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import { answer, publicError } from "../core/answer.ts";
import type { Method } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { McpContent } from "../core/content.ts";
import { dispatch } from "../core/dispatch.ts";
import { FestiError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import type { Values } from "../core/params.ts";
import type { DownloadResult } from "../store/actions/download.ts";
import { isWrapped } from "./tools.ts";

const MOST_ITEMS = 100;
const MOST_FILE_MB = 4;
const MOST_PAGE_CHARS = 40_000;

/** A block that is wrong is its author's fault, so the error is a plain one, for the log. */
export function blocksOf({ content }: McpContent): CallToolResult["content"] {
  const wrong = content.findIndex((block) => "issues" in specTypeSchemas.ContentBlock["~standard"].validate(block));
  if (wrong >= 0)
    throw new Error(`block ${wrong + 1} of mcpContent is not valid; check its "type" and that type's keys`);
  return [...content];
}

function structured(plain: unknown, { mcp, result }: Method): Values {
  const most = mcp?.maxItems ?? MOST_ITEMS;
  if (Array.isArray(plain) && plain.length > most)
    return { result: plain.slice(0, most), more: true, total: plain.length };
  return isObject(plain) && !(result && isWrapped(result)) ? plain : { result: plain };
}

/** A model can look at an image, and can do nothing with its base64. */
function fileResult(file: DownloadResult): CallToolResult {
  const { content: data, ...about } = file;
  const { name, contentType: mimeType, size } = about;
  if (size > MOST_FILE_MB * 2 ** 20)
    throw new FestiError("too_large", `A tool sends at most ${MOST_FILE_MB} MB. Ask for a thumbnail, or use JSON-RPC.`);
  const resource = { uri: `festi://files/${encodeURIComponent(name)}`, mimeType, blob: data };
  const block = mimeType.startsWith("image/")
    ? ({ type: "image", mimeType, data } as const)
    : ({ type: "resource", resource } as const);
  return { content: [{ type: "text", text: toJson(about) }, block], structuredContent: { ...file } };
}

function toolResult(result: unknown, method: Method): CallToolResult {
  if (result instanceof McpContent) return { content: blocksOf(result) };
  if (method.mcp?.givesFile) return fileResult(result as DownloadResult);
  const json = toJson(result);
  const plain: unknown = JSON.parse(json);
  const structuredContent = structured(plain, method);
  const isCut = Array.isArray(plain) && structuredContent.more;
  const text = typeof plain === "string" ? plain : isCut ? toJson(structuredContent) : json;
  return { content: [{ type: "text", text }], structuredContent };
}

/** Some clients hold an error's structured content to the tool's schema, and would show their complaint in its place. */
const toolError = ({ code, message, data }: FestiError, { checkResult }: Method): CallToolResult => ({
  isError: true,
  content: [{ type: "text", text: `${code}: ${message}` }],
  ...(!checkResult && { structuredContent: { error: { ...data, code, message } } }),
});

/** A page of long rows is fetched again with fewer, unless the client chose its size. Its `next` leads to the rest. */
async function run(app: App, caller: Caller, method: Method, given: Values): Promise<unknown> {
  const params = { ...given };
  for (const [name, value] of Object.entries(method.mcp?.defaults ?? {})) params[name] ??= value;
  const result = await dispatch(app, caller, method, params);
  const isPaged = method.readOnly && ["limit", "after"].every((name) => method.params.names.includes(name));
  const rows = isPaged && !given.limit && !given.page && isObject(result) && result.rows;
  if (!Array.isArray(rows)) return result;
  const limit = Math.max(1, Math.floor((rows.length * MOST_PAGE_CHARS) / toJson(rows).length));
  return limit < rows.length ? dispatch(app, caller, method, { ...params, limit }) : result;
}

export async function callTool(app: App, caller: Caller, method: Method, given: Values = {}): Promise<CallToolResult> {
  try {
    return toolResult(await answer(app, caller, () => run(app, caller, method, given)), method);
  } catch (error) {
    return toolError(publicError(app, caller, error), method);
  }
}
