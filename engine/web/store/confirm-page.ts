// The pages that ask before they act: removing a row, and a store's own actions.
import { STATUS } from "../../app/http.ts";
import { FestiError } from "../../core/errors.ts";
import { toJson } from "../../core/json.ts";
import type { Content } from "../layout.ts";
import { isRead } from "../visit.ts";
import { cellOf, shownFields, titleOf } from "./cells.ts";
import type { Screen } from "./screen.ts";

const MOST_SHOWN = 6;

async function confirmPage(screen: Screen, type: string, error?: FestiError): Promise<Content> {
  const { client, key } = screen;
  const action = screen.require(type);
  const found = screen.action("info") || screen.action("edit") ? await client.get(key) : undefined;
  const row = found?.row ?? (typeof key === "object" && key ? key : { [screen.store.key[0] ?? ""]: key });
  const fields = shownFields(screen)
    .filter(({ name, hide }) => !hide && name in row)
    .slice(0, MOST_SHOWN);
  if (error) screen.response.status = STATUS[error.code];
  return screen.content("confirm", titleOf(screen, row), {
    action,
    error,
    version: found?.version,
    items: fields.map((field) => ({ field, content: cellOf(screen, field, row) })),
    path: screen.actionPath(type, row),
    cancelPath: screen.backPath,
  });
}

async function confirmed(
  screen: Screen,
  type: string,
  work: () => Promise<Content | undefined>,
): Promise<Content | undefined> {
  if (isRead(screen.request)) return confirmPage(screen, type);
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FestiError) || !["invalid", "conflict"].includes(error.code)) throw error;
    return confirmPage(screen, type, error);
  }
}

export function removePage(screen: Screen): Promise<Content | undefined> {
  const { client, request, response, t } = screen;
  return confirmed(screen, "remove", async () => {
    await client.remove(screen.key, request.body._version ? String(request.body._version) : undefined);
    response.notify(t("Removed"));
    return void response.redirect(screen.listPath());
  });
}

/** A result is shown on a page of its own, since it may be long or secret. */
export function actionPage(screen: Screen, type: string): Promise<Content | undefined> {
  const { client, response } = screen;
  return confirmed(screen, type, async () => {
    const { message, result } = await client.action(type, [screen.key]);
    if (result !== null) {
      const text = typeof result === "string" ? result : toJson(result, 2);
      return screen.content("result", screen.require(type).caption, {
        message,
        result: text,
        cancelPath: screen.backPath,
      });
    }
    response.notify(message);
    return response.action ? undefined : void response.redirect(screen.backPath);
  });
}
