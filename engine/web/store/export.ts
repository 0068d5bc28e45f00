// A list's Export menu, and the files that its links lead to.
import { ListState } from "../../app/list-state.ts";
import { isFormat } from "../../transfer/formats.ts";
import type { Screen } from "./screen.ts";

/** Each link carries the list's filters, search and sort. */
export function exportLinks(screen: Screen, state: ListState) {
  const kept = state.besides(["page", "limit", "count", "column", "tree"]);
  return (screen.store.generalActions ?? [])
    .filter(({ type }) => isFormat(type))
    .map(({ type, caption }) => ({ caption, path: screen.listPath([["action", type], ...kept]) }));
}

export async function exportPage(screen: Screen): Promise<undefined> {
  const { visit, store, request, response } = screen;
  const { filter, search, sort } = new ListState(request.query, store.fields).params;
  const params = { store: store.name, format: request.query.get("action"), filter, search, sort };
  const { exportStore } = await import("../../transfer/methods.ts");
  const { source, ...download } = await exportStore(visit.app, visit.caller, {
    ...params,
    request: Object.fromEntries(screen.given),
  });
  response.stream(source, download);
}
