// The data of a store's list or record page, for the query of its URL.
import type { Method } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import { dispatch } from "../core/dispatch.ts";
import { ValidationError } from "../core/errors.ts";
import type { PageRequest } from "../core/page.ts";
import type { StoreDescription } from "../store/actions/describe.ts";
import type { ListParams } from "../store/actions/list.ts";
import type { App } from "./app.ts";
import { createStoreClient } from "./context/store-client.ts";

const CONDITION = /^(filter|from|to)\.(.+)$/s;
/** These say where the page leads and how it looks, and not what it holds. */
const PRESENTATION = ["action", "back", "column", "count"];

/** What is not a condition goes to the dispatcher under its own name, which refuses one that it does not know. */
function listParamsOf(query: URLSearchParams, { fields }: StoreDescription): ListParams {
  const [filter, rest] = [new Map<string, object>(), new Map<string, string>()];
  for (const [parameter, value] of query) {
    if (value === "" || PRESENTATION.includes(parameter)) continue;
    const [, kind, name = ""] = CONDITION.exec(parameter) ?? [];
    const isText = fields.find((field) => field.name === name)?.filter === "text";
    const operator = kind === "from" ? "gte" : kind === "to" ? "lte" : isText ? "contains" : "eq";
    if (kind) filter.set(name, { ...filter.get(name), [operator]: value });
    else rest.set(parameter, value);
  }
  return { filter: Object.fromEntries(filter), ...Object.fromEntries(rest) };
}

export async function readStoreUrl(
  app: App,
  caller: Caller,
  store: string,
  { method, query }: PageRequest,
): Promise<unknown> {
  const client = createStoreClient(store, (name, params) =>
    dispatch(app, caller, app.methods.get(name) as Method, params),
  );
  const description = await client.describe();
  const action = query.get("action") ?? "list";
  if (method !== "GET" || !["list", "info", "edit"].includes(action))
    throw new ValidationError({ url: caller.t("A store's address only reads here. The store.* methods change rows.") });
  if (action === "list") return client.list(listParamsOf(query, description));
  const parts = query.getAll("key");
  if (parts.length !== description.key.length)
    throw new ValidationError({ url: caller.t("There is no page at this address") });
  return client.get(Object.fromEntries(description.key.map((name, index) => [name, parts[index] ?? ""])));
}
