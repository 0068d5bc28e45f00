// Chooses which of a store's pages a request is for.
import { FORMATS } from "../../transfer/formats.ts";
import type { Content } from "../layout.ts";
import { isRead, type Visit } from "../visit.ts";
import { actionPage, bulkEditPage, removePage } from "./action-page.ts";
import { batchPage } from "./batch-page.ts";
import { optionsPage } from "./choices.ts";
import { exportPage } from "./export.ts";
import { downloadPage } from "./files.ts";
import { cellPage, editPage, insertPage } from "./form-page.ts";
import { frontendEvent } from "./frontend-event.ts";
import { listPage } from "./list-page.ts";
import { recordPage, revertPage } from "./record-page.ts";
import { Screen } from "./screen.ts";

type Page = (screen: Screen) => Promise<Content | undefined>;

function changePage(screen: Screen): ReturnType<Page> {
  const { request } = screen;
  if (!request.query.has("key")) return bulkEditPage(screen);
  return request.query.has("revert") && !isRead(request) ? revertPage(screen) : editPage(screen);
}

const PAGES = new Map<string, Page>([
  ["list", listPage],
  ["info", recordPage],
  ["insert", insertPage],
  ["batchInsert", batchPage],
  ["edit", changePage],
  ["grideditor", cellPage],
  ["remove", removePage],
  ["download", downloadPage],
  ...Object.keys(FORMATS).map((format) => [format, exportPage] as const),
  ["csvImport", async (screen) => (await import("./import-page.ts")).importPage(screen)],
]);

/** Returns undefined where the response itself holds the answer. */
export async function storePage(visit: Visit, id: string): Promise<Content | undefined> {
  const { query } = visit.page.request;
  const given = query.get("action");
  // Listeners have their say on the actions that a list offers, and may add one for its selection.
  const display = !query.has("options") && (given === null || given === "list" || !PAGES.has(given));
  const screen = await Screen.open(visit, id, { display });
  if (query.has("options")) return optionsPage(screen);
  const type = given ?? (screen.action("insert") && !screen.action("list") ? "insert" : "list");
  return PAGES.get(type)?.(screen) ?? actionPage(screen, type);
}

export const storeEvent = async (visit: Visit, id: string, name: string): Promise<unknown> =>
  frontendEvent(await Screen.open(visit, id), name);
