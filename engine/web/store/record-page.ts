// One row: its values, its actions and its history.
import type { AuditEntry } from "../../store/audit.ts";
import type { Content } from "../layout.ts";
import { cellOf, shownFields, titleOf } from "./cells.ts";
import type { Screen } from "./screen.ts";

function changesOf(screen: Screen, { changes }: AuditEntry) {
  return screen.store.fields.flatMap((field) => {
    const change = Object.hasOwn(changes, field.name) ? changes[field.name] : undefined;
    const show = (value: unknown) =>
      cellOf(screen, field, {
        [field.name]: value,
        _labels: { [field.name]: field.options?.find((option) => option.value === value)?.label ?? null },
      });
    return change ? [{ field, isSecret: !("new" in change), old: show(change.old), new: show(change.new) }] : [];
  });
}

export async function recordPage(screen: Screen): Promise<Content> {
  const { client, key, store } = screen;
  screen.require("info");
  const { row } = await client.get(key);
  const history = await client.history(key, screen.request.query.get("after") ?? undefined);
  const actions = store.actions.filter(({ type, custom }) => custom || type === "edit" || type === "remove");
  return screen.content("record", titleOf(screen, row), {
    items: shownFields(screen).map((field) => ({ field, content: cellOf(screen, field, row, true) })),
    actions: actions.map((action) => ({ ...action, path: screen.actionPath(action.type, row) })),
    history: history.entries.map((entry) => ({ ...entry, changes: changesOf(screen, entry) })),
    olderPath: history.next && `${screen.actionPath("info", row)}&after=${history.next}`,
  });
}
