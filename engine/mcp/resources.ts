// Lists and reads resources as a caller.
import type { Resource as Listed, ResourceTemplateType } from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import { call } from "../app/call.ts";
import type { Resource } from "../app/mcp-catalog.ts";
import type { Caller } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { base64, type ResourceContents } from "../core/content.ts";
import { dispatch, isOffered } from "../core/dispatch.ts";
import { NotFoundError } from "../core/errors.ts";
import { toJson } from "../core/json.ts";
import { choices } from "../core/params.ts";

export const resourcesFor = (app: App, caller: Caller): Resource[] =>
  app.mcp.resources.filter(({ method }) => isOffered(caller, method));

async function membersOf(app: App, caller: Caller, resource: Resource): Promise<Listed[]> {
  const { uri, name, title, description, mimeType, isTemplate, list } = resource;
  if (!isTemplate) return [{ uri, name, title, description, mimeType }];
  const members = list && isOffered(caller, list) ? await dispatch(app, caller, list, {}) : [];
  if (!Array.isArray(members) || !members.every((member) => isObject(member) && typeof member.uri === "string"))
    throw new Error(`the "list" of the resource ${name} must return a list of { uri, name }`);
  return members.map((member) => ({
    uri: member.uri,
    name: String(member.name ?? member.uri),
    title: member.title?.toString(),
    description: member.description?.toString(),
    mimeType,
  }));
}

export async function listResources(app: App, caller: Caller): Promise<Listed[]> {
  const lists: Listed[][] = [];
  for (const resource of resourcesFor(app, caller)) lists.push(await membersOf(app, caller, resource));
  return lists.flat();
}

export const listTemplates = (app: App, caller: Caller): ResourceTemplateType[] =>
  resourcesFor(app, caller)
    .filter(({ isTemplate }) => isTemplate)
    .map(({ uri, name, title, description, mimeType }) => ({ uriTemplate: uri, name, title, description, mimeType }));

function contentsOf(uri: string, mimeType: string | undefined, content: unknown): ResourceContents {
  if (content instanceof Uint8Array)
    return { uri, mimeType: mimeType ?? "application/octet-stream", blob: base64(content) };
  if (typeof content === "string") return { uri, mimeType: mimeType ?? "text/plain", text: content };
  return { uri, mimeType: mimeType ?? "application/json", text: toJson(content) };
}

export async function readResource(app: App, caller: Caller, uri: string): Promise<ResourceContents> {
  const { t } = caller;
  const absence = t('There is no resource "%s".', uri);
  for (const { match, method, mimeType } of app.mcp.resources) {
    const values = match(uri);
    if (!values) continue;
    const content = await call(app, caller, method, values);
    if (content === undefined || content === null) throw new NotFoundError(absence);
    return contentsOf(uri, mimeType, content);
  }
  throw new NotFoundError(
    `${absence} ${choices(
      t,
      uri,
      resourcesFor(app, caller).map((resource) => resource.uri),
    )}`,
  );
}
