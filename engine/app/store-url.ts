// The data of a store's list or record page, for the query of its URL.
import type { Caller } from "../core/caller.ts";
import { ValidationError } from "../core/errors.ts";
import type { PageRequest } from "../core/page.ts";
import type { StoreDescription } from "../store/actions/describe.ts";
import type { ListParams } from "../store/actions/list.ts";
import type { App } from "./app.ts";
import { dispatchingClient } from "./dispatching-client.ts";
import { isListParameter, ListState } from "./list-state.ts";

/** What is not the list's state goes to the dispatcher under its own name, which refuses one that it does not know. */
function listParamsOf(query: URLSearchParams, { fields, request = [] }: StoreDescription): ListParams {
  const isOther = (name: string): boolean => !isListParameter(name) && !["action", "back", ...request].includes(name);
  const others = [...query].filter(([name, value]) => value !== "" && isOther(name));
  const given = request.length > 0 && {
    request: Object.fromEntries([...query].filter(([name]) => request.includes(name))),
  };
  return { ...new ListState(query, fields).params, ...Object.fromEntries(others), ...given };
}

export async function readStoreUrl(
  app: App,
  caller: Caller,
  store: string,
  { method, query }: PageRequest,
): Promise<unknown> {
  const client = dispatchingClient(app, caller, store);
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
