// `store.history`: a row's entries in the audit log, cut down to the fields that the caller may read.
import { ValidationError } from "../../core/errors.ts";
import { type AuditEntry, readHistory } from "../audit.ts";
import { parseKey } from "../keys.ts";
import { getRow } from "../rows.ts";
import { KEY, type StoreMethod } from "./store-method.ts";

const PAGE = 50;

export interface HistoryResult {
  /** Their changes are by field. */
  readonly entries: AuditEntry[];
  readonly next: string | null;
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
    const logged = await readHistory(view, found.key, after === undefined ? undefined : Number(after), PAGE + 1);
    const entries = logged.slice(0, PAGE).map(({ changes, ...entry }) => {
      const readable = view.fields.filter(({ column }) => Object.hasOwn(changes, column.name));
      return {
        ...entry,
        changes: Object.fromEntries(readable.map(({ name, column }) => [name, changes[column.name] ?? {}])),
      };
    });
    return {
      entries: entries.filter(({ action, changes }) => action !== "update" || Object.keys(changes).length > 0),
      next: logged.length > PAGE ? String(entries.at(-1)?.id) : null,
    };
  },
};
