// One row: its values, its actions, its children and its history.
import type { Content } from "../layout.ts";
import { shownFields, titleOf, valuesOfRow } from "./cells.ts";
import { bySection } from "./form.ts";
import { historyOf } from "./history.ts";
import { fillText, rowLinks } from "./links.ts";
import { childListsOf } from "./relations.ts";
import type { Screen } from "./screen.ts";

export async function recordPage(screen: Screen): Promise<Content> {
  const { client, key, store } = screen;
  const { title } = screen.require("info");
  const row = await screen.rowOf(key);
  const after = screen.request.query.get("after") ?? undefined;
  const history = store.audit === false ? undefined : await client.history(key, after);
  const path = screen.actionPath("info", row) ?? "";
  screen.back = path.slice(path.indexOf("?") + 1);
  const items = await valuesOfRow(screen, shownFields(screen), row, true);
  return screen.content("store/record.njk", fillText(title, row) || titleOf(screen, row), {
    key: JSON.stringify(screen.keyParts(row)),
    version: row._meta?.version,
    sections: bySection(
      items.map((item) => ({ ...item, section: item.field.section })),
      store.sections,
    ),
    actions: rowLinks(screen, row).filter(
      ({ type }) => type !== "info" && screen.action(type)?.relation?.type !== "child",
    ),
    children: await childListsOf(screen, row),
    history: history && (await historyOf(screen, row, history.entries)),
    olderPath: history?.next && `${path}&after=${history.next}`,
  });
}

/** Takes one change of the history back. */
export async function revertPage({ client, key, request, response, backPath, store, t }: Screen): Promise<undefined> {
  const { _version: version } = request.body;
  const { kept } = await client.revert(key, Number(request.query.get("revert")), version ? String(version) : undefined);
  const captions = store.fields.filter(({ name }) => kept.includes(name)).map(({ caption }) => caption);
  response.notify(kept.length > 0 ? t("Taken back, but for: %s", captions.join(", ")) : t("Taken back"));
  response.redirect(backPath);
}
