// `store.history`: a row's entries in the audit log, cut down to the fields that the caller may read.
import { ValidationError } from "../../core/errors.ts";
import { type AuditEntry, type Changes, readHistory } from "../audit.ts";
import { type Key, parseKey } from "../keys.ts";
import { getRow } from "../rows.ts";
import { isSame } from "../save/snapshot.ts";
import type { View } from "../view.ts";
import { KEY, type StoreMethod } from "./store-method.ts";

const PAGE = 50;

export interface HistoryResult {
  /** Their changes are by field. */
  readonly entries: AuditEntry[];
  readonly next: string | null;
}

/** With their changes by field, and cut down to what the caller may see. */
export async function readEntries(
  view: View,
  key: Key,
  before: number | undefined,
  count: number,
): Promise<AuditEntry[]> {
  const logged = await readHistory(view, key, before, count);
  const entries = logged.map((entry) => ({ ...entry, changes: {} as Changes }));
  for (const { name, slot = "", censor } of view.fields) {
    const changes = logged.map((entry) => (Object.hasOwn(entry.changes, slot) ? entry.changes[slot] : undefined));
    const seen =
      censor &&
      (await censor(
        view,
        changes.flatMap((change) => [change?.old, change?.new]),
      ));
    for (const [index, entry] of entries.entries()) {
      const change = seen ? { old: seen[2 * index], new: seen[2 * index + 1] } : changes[index];
      if (change && !(seen && isSame(change.old, change.new))) entry.changes[name] = change;
    }
  }
  return entries;
}

export const history: StoreMethod<{ key: unknown; after?: string }> = {
  title: "Read a row's history",
  description:
    "Returns { entries: [{ id, at, by, action, changes }], next }, newest first: who changed the row through Festi, and how.",
  params: { key: KEY, after: { description: "The `next` of the page before.", type: "string", optional: true } },
  actions: () => ["info", "edit"],

  async run(view, { key, after }): Promise<HistoryResult> {
    if (after !== undefined && !/^\d{1,9}$/.test(after))
      throw new ValidationError({ after: view.t('Must be the "next" of the page before') });
    const found = await getRow(view, parseKey(view, key));
    const logged = await readEntries(view, found.key, after === undefined ? undefined : Number(after), PAGE + 1);
    const entries = logged.slice(0, PAGE);
    return {
      entries: entries.filter(({ action, changes }) => action !== "update" || Object.keys(changes).length > 0),
      next: logged.length > PAGE ? String(entries.at(-1)?.id) : null,
    };
  },
};
