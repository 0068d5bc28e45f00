// A row's history as the record's page shows it: each change with the value before and after.
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { AuditEntry } from "../../store/audit.ts";
import { cellOf } from "./cells.ts";
import { labelOf } from "./choices.ts";
import type { Screen } from "./screen.ts";

const LONG_TEXT = 40;
const WORDS_AROUND = 12;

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

export async function historyOf(screen: Screen, entries: readonly AuditEntry[]) {
  const labels = new Map<string, Promise<string | undefined>>();

  /** The log holds keys, so their labels are today's. */
  async function show(field: FieldDescription, value: unknown) {
    const id = `${field.name}\0${value}`;
    if (field.hasOptions && !field.options && (value ?? null) !== null && !labels.has(id))
      labels.set(id, labelOf(screen, field, String(value)));
    const label = field.options?.find((option) => option.value === value)?.label ?? (await labels.get(id));
    return cellOf(screen, field, { [field.name]: value, _labels: { [field.name]: label ?? null } });
  }

  async function changeOf(field: FieldDescription, change: AuditEntry["changes"][string] = {}) {
    return {
      field,
      isSecret: !("new" in change),
      difference: differenceOf(change.old, change.new),
      old: await show(field, change.old),
      new: await show(field, change.new),
    };
  }

  return Promise.all(
    entries.map(async ({ changes, ...entry }) => {
      const fields = screen.store.fields.filter(
        ({ name }) => entry.action !== "insert" && Object.hasOwn(changes, name),
      );
      return { ...entry, changes: await Promise.all(fields.map((field) => changeOf(field, changes[field.name]))) };
    }),
  );
}
