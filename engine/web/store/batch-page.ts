// The form that adds several rows at once: all of them or none.
import { FestiError, ValidationError } from "../../core/errors.ts";
import type { Content } from "../layout.ts";
import { isRead } from "../visit.ts";
import { complaintsOf, editableFields, mendable } from "./form.ts";
import { startOf } from "./form-page.ts";
import { entriesOf, shownDigests, touched, valuesOf } from "./form-values.ts";
import { isRefresh, itemsOf } from "./inputs.ts";
import { leave } from "./links.ts";
import type { Screen } from "./screen.ts";

const STEP = 5;
const MOST_LINES = 100;

/** The store counts the rows that it was sent, and the form also its empty lines. */
function renumbered({ code, message, data }: FestiError, lines: readonly number[]): FestiError {
  const fields = Object.entries(data.fields ?? {}).map(([name, text]) => [
    name.replace(/^rows\.(\d+)/, (_, index) => `rows.${lines[index]}`),
    text,
  ]);
  return new FestiError(code, message, { fields: Object.fromEntries(fields) });
}

export async function batchPage(screen: Screen): Promise<Content | undefined> {
  const { request, client, store, t } = screen;
  const { body } = request;
  const action = screen.require("batchInsert");
  const editable = editableFields(screen, action, true);
  const { row, path } = await startOf(screen, action);
  const count = Math.min(
    (Math.max(Math.trunc(Number(body._lines)), 1) || STEP) + (body._refresh === "more" ? STEP : 0),
    MOST_LINES,
  );
  const lines = Array.from({ length: count }, (_, index) => ({
    index,
    typed: Object.keys(body).some((name) => name.startsWith(`rows.${index}.`))
      ? entriesOf(editable, body, `rows.${index}.`)
      : undefined,
  }));
  let error: FestiError | undefined;
  if (!isRead(request) && !isRefresh(screen)) {
    const filled = lines.flatMap(({ index, typed }) =>
      typed && touched(typed, body._shown).size > 0 ? [{ index, typed }] : [],
    );
    try {
      if (filled.length === 0) throw new ValidationError(t("Fill in at least one row"));
      const rows = filled.map(({ typed }) => valuesOf(typed, true));
      return leave(screen, action, (await client.action(action.type, [], { rows })).message);
    } catch (failure) {
      error = renumbered(
        mendable(failure),
        filled.map(({ index }) => index),
      );
    }
  }
  const draft = { fields: editable, editable, row, error, isNew: true, isOptional: true };
  const rows = [];
  for (const { index, typed } of lines) {
    const items = await itemsOf(screen, { ...draft, typed, prefix: `rows.${index}.` });
    rows.push({ items, name: `rows.${index}`, error: error?.data.fields?.[`rows.${index}`] });
  }
  const placed = rows.flatMap(({ name, items }) => [name, ...items.map((item) => item.name)]);
  return screen.content("store/batch.njk", action.title ?? `${store.caption}: ${action.caption}`, {
    ...{ path, rows, error, fields: editable, mayGrow: count < MOST_LINES, isUnsaved: !isRead(request) },
    shown: shownDigests(editable, row),
    submit: action.button ?? t("Add"),
    messages: complaintsOf(screen, error, placed),
    hasFiles: editable.some(({ takesFile }) => takesFile),
    hasDependents: editable.some(({ dependsOn }) => dependsOn),
    cancelPath: screen.backPath,
  });
}
