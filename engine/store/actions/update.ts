// `store.update`: changes some fields of one row.
import { ConflictError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { Value } from "../../database/values.ts";
import { updateRows } from "../../database/writes.ts";
import { keyCondition, keyOf, parseKey } from "../keys.ts";
import type { Field } from "../model.ts";
import { getRow } from "../rows.ts";
import { save } from "../save/save.ts";
import { lockRow } from "../save/snapshot.ts";
import { validate } from "../save/validate.ts";
import { changedSince } from "../version.ts";
import type { View } from "../view.ts";
import { KEY, type StoreMethod, VERSION } from "./store-method.ts";

/** The error carries the row as it is now, so the caller can show both values and try again. */
export async function refuseStale(view: View, key: readonly Value[], stale: readonly Field[]): Promise<void> {
  if (stale.length === 0) return;
  const { t } = view;
  const { row, version } = await getRow(view, key);
  const fields = Object.fromEntries(stale.map(({ name }) => [name, t("Someone else has changed this")]));
  const message = t(
    "Someone else has changed this row since it was read: %s",
    stale.map(({ name }) => name).join(", "),
  );
  throw new ConflictError(message, { fields, row, version });
}

export const update: StoreMethod<{ key: unknown; values: Values; version?: string }> = {
  title: "Change a row",
  description: "Changes the given fields of one row, leaves the others alone, and returns { key, row, version }.",
  params: {
    key: KEY,
    values: { description: "The fields to change, with their new values.", type: "object" },
    version: VERSION,
  },
  writes: "changes",
  actions: () => ["edit"],

  run(view, params) {
    const { store, database } = view;
    const key = parseKey(view, params.key);
    return database.transaction(async () => {
      const before = await lockRow(view, key);
      const stale = changedSince(view, params.version, before.row).filter(({ name }) =>
        Object.hasOwn(params.values, name),
      );
      await refuseStale(view, key, stale);
      const request = {
        action: "edit",
        key: keyOf(store, before.row),
        values: { ...params.values },
        row: { ...before.row },
      };
      const values = await validate(view, (await view.emit("prepareActionRequest", request)).values, before.row);
      if (Object.keys(values).length === 0) return getRow(view, key);
      return save(view, {
        before,
        values,
        async write(assignments) {
          if (assignments.size > 0) await updateRows(database, store.table, assignments, keyCondition(view, key));
          return store.keyColumns.map((column, index) => assignments.get(column) ?? key[index] ?? null);
        },
      });
    });
  },
};
