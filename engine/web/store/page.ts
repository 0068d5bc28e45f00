// Chooses which of a store's pages a request is for.
import type { Content } from "../layout.ts";
import type { Visit } from "../visit.ts";
import { actionPage, removePage } from "./confirm-page.ts";
import { editPage, insertPage } from "./form-page.ts";
import { listPage } from "./list-page.ts";
import { recordPage } from "./record-page.ts";
import { Screen } from "./screen.ts";

const PAGES = new Map<string, (screen: Screen) => Promise<Content | undefined>>([
  ["list", listPage],
  ["info", recordPage],
  ["insert", insertPage],
  ["edit", editPage],
  ["remove", removePage],
]);

/** Returns undefined where the response itself holds the answer. */
export async function storePage(visit: Visit, id: string): Promise<Content | undefined> {
  const screen = await Screen.open(visit, id);
  const { query } = screen.request;
  const field = query.get("options");
  if (field !== null)
    return void screen.response.json(await screen.client.options(field, { search: query.get("search") ?? "" }));
  const type = query.get("action") ?? (screen.action("insert") && !screen.action("list") ? "insert" : "list");
  return PAGES.get(type)?.(screen) ?? actionPage(screen, type);
}
