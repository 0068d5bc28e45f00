// One row: its values, its actions and its history.
import type { Content } from "../layout.ts";
import { cellOf, shownFields, titleOf } from "./cells.ts";
import { historyOf } from "./history.ts";
import type { Screen } from "./screen.ts";

export async function recordPage(screen: Screen): Promise<Content> {
  const { client, key, store } = screen;
  screen.require("info");
  const { row } = await client.get(key);
  const history = await client.history(key, screen.request.query.get("after") ?? undefined);
  const actions = store.actions.filter(({ type, custom }) => custom || type === "edit" || type === "remove");
  const path = screen.actionPath("info", row) ?? "";
  screen.back = path.slice(path.indexOf("?") + 1);
  return screen.content("record", titleOf(screen, row), {
    items: shownFields(screen).map((field) => ({ field, content: cellOf(screen, field, row, true) })),
    actions: actions.map((action) => screen.linkTo(action, row)),
    history: await historyOf(screen, history.entries),
    olderPath: history.next && `${path}&after=${history.next}`,
  });
}
