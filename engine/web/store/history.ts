// A row's history as the record's page shows it: each change with the value before and after.
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { AuditEntry } from "../../store/audit.ts";
import type { Row } from "../../store/rows.ts";
import { showValue } from "./cells.ts";
import { labelsOf } from "./choices.ts";
import { fileNamesOf } from "./files.ts";
import { keysOf } from "./form-values.ts";
import type { Screen } from "./screen.ts";

const LONG_TEXT = 40;
const WORDS_AROUND = 12;

const wordsIn = (markup: unknown): unknown =>
  typeof markup === "string" ? markup.replace(/(<[^>]*>|&nbsp;|\s)+/g, " ").trim() : markup;

/** The words that differ between two long texts, with a few of those around them. */
function differenceOf(before: unknown, after: unknown) {
  if (typeof before !== "string" || typeof after !== "string" || Math.min(before.length, after.length) < LONG_TEXT)
    return undefined;
  const [old, now] = [before.split(/(?<=\s)/), after.split(/(?<=\s)/)];
  const most = Math.min(old.length, now.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === now[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const end = old.length - tail;
  return {
    before: (head > WORDS_AROUND ? "… " : "") + old.slice(Math.max(head - WORDS_AROUND, 0), head).join(""),
    old: old.slice(head, end).join(""),
    new: now.slice(head, now.length - tail).join(""),
    after: old.slice(end, end + WORDS_AROUND).join("") + (tail > WORDS_AROUND ? "…" : ""),
  };
}

/** The log holds keys, so their labels are today's. One query asks for all of a field's. */
async function labelsIn(screen: Screen, entries: readonly AuditEntry[]) {
  const labels = new Map<string, ReadonlyMap<string, string>>();
  for (const field of screen.store.fields.filter(({ hasOptions, options }) => hasOptions && !options)) {
    const values = entries.flatMap(({ action, changes }) =>
      action === "insert" ? [] : [changes[field.name]?.old, changes[field.name]?.new],
    );
    labels.set(field.name, await labelsOf(screen, field.name, [...new Set(values.flatMap(keysOf))]));
  }
  return labels;
}

export async function historyOf(screen: Screen, row: Row, entries: readonly AuditEntry[]) {
  const labels = await labelsIn(screen, entries);
  const edit = row._meta?.actions.includes("edit") ? screen.action("edit") : undefined;

  function show(field: FieldDescription, value: unknown) {
    const { name, options, bits, hasLabel } = field;
    // A file that was replaced is gone, so there is nothing to link to.
    if (field.takesFile) return fileNamesOf(value).join(", ");
    const labelOf = (key: string): string => {
      const label = options?.find((option) => String(option.value) === key)?.label ?? labels.get(name)?.get(key) ?? key;
      const ticked = bits?.filter((bit) => Number((value as Row)[key]) & Number(bit.value)).map((bit) => bit.label);
      return ticked?.length ? `${label} (${ticked.join(", ")})` : label;
    };
    const label = hasLabel ? keysOf(value).map(labelOf).join(", ") : null;
    return showValue(screen, field, { [name]: value, _labels: { [name]: label } }, { hasLinks: false });
  }

  function changeOf(field: FieldDescription, change: AuditEntry["changes"][string] = {}) {
    const isSecret = !("new" in change);
    const isOpen = !field.readonly && !field.takesFile && (edit?.fields?.includes(field.name) ?? true);
    const [old, now] = [change.old, change.new].map((value) => (field.type === "wysiwyg" ? wordsIn(value) : value));
    return {
      ...{ field, isSecret, isRevertible: isOpen && !isSecret, difference: differenceOf(old, now) },
      ...{ old: show(field, change.old), new: show(field, change.new) },
    };
  }

  return entries.map(({ changes: logged, ...entry }) => {
    const fields = screen.store.fields.filter(({ name }) => entry.action !== "insert" && Object.hasOwn(logged, name));
    const changes = fields.map((field) => changeOf(field, logged[field.name]));
    const isRevertible = edit && entry.action === "update" && changes.some((change) => change.isRevertible);
    return {
      ...entry,
      changes,
      caption: screen.action(entry.action)?.caption,
      revertPath: isRevertible && screen.actionPath("edit", row, [["revert", String(entry.id)]]),
    };
  });
}
