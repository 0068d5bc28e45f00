// Lists and fills prompts as a caller.
import type { ContentBlock, GetPromptResult, Prompt } from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import type { Offer, PromptMessage } from "../app/mcp-catalog.ts";
import type { Caller } from "../core/caller.ts";
import { McpContent } from "../core/content.ts";
import { dispatch, isOffered } from "../core/dispatch.ts";
import { ValidationError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { choices, type Values } from "../core/params.ts";
import { readResource } from "./resources.ts";
import { blocksOf } from "./tool-call.ts";

export const listPrompts = (app: App, caller: Caller): Prompt[] =>
  [...app.mcp.prompts.values()]
    .filter(({ method }) => isOffered(caller, method))
    .map(({ name, title, description, method: { params } }) => ({
      name,
      title,
      description,
      arguments: params.names.map((argument) => ({
        name: argument,
        description: params.schema.properties[argument]?.description as string | undefined,
        required: params.schema.required.includes(argument),
      })),
    }));

export function findPrompt(app: App, caller: Caller, name: string): Offer {
  const prompt = app.mcp.prompts.get(name);
  if (prompt) return prompt;
  const names = listPrompts(app, caller).map((other) => other.name);
  throw new ValidationError(`${caller.t('There is no prompt "%s".', name)} ${choices(caller.t, name, names)}`);
}

async function contentOf(app: App, caller: Caller, { resource: uri, content }: PromptMessage): Promise<ContentBlock[]> {
  if (content instanceof McpContent) return blocksOf(content);
  if (uri === undefined) return [{ type: "text", text: typeof content === "string" ? content : toJson(content) }];
  const resource = await readResource(app, caller, uri);
  const { mimeType = "" } = resource;
  const type = (["image", "audio"] as const).find((kind) => mimeType.startsWith(`${kind}/`));
  return [type && "blob" in resource ? { type, data: resource.blob, mimeType } : { type: "resource", resource }];
}

export async function getPrompt(app: App, caller: Caller, name: string, given: Values = {}): Promise<GetPromptResult> {
  const { method, description } = findPrompt(app, caller, name);
  // Clients ask for the arguments with a form, and send "" for an input that was left empty.
  const filled = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ""));
  const messages: GetPromptResult["messages"] = [];
  for (const message of (await dispatch(app, caller, method, filled)) as PromptMessage[])
    for (const content of await contentOf(app, caller, message)) messages.push({ role: message.role, content });
  return { description, messages };
}
