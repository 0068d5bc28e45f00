// `store.update`: changes some fields of one row.
import { ConflictError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { Value } from "../../database/values.ts";
import { keyOf, parseKey } from "../keys.ts";
import type { Action, Field } from "../model.ts";
import { getRow, type RowResult } from "../rows.ts";
import { save } from "../save/save.ts";
import { lockRow } from "../save/snapshot.ts";
import { validate } from "../save/validate.ts";
import { changedSince } from "../version.ts";
import type { View } from "../view.ts";
import { permitOnRow } from "../when.ts";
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

/** Changes a row through whichever of `actions` apply to it. */
export function changeRow(
  view: View,
  actions: readonly Action[],
  key: readonly Value[],
  given: Values,
  version?: string,
): Promise<RowResult> {
  return view.database.repeatableTransaction(async () => {
    const before = await lockRow(view, key);
    const applying = await permitOnRow(view, actions, key);
    const only = applying.every(({ fields }) => fields) ? applying.flatMap(({ fields = [] }) => fields) : undefined;
    await refuseStale(
      view,
      key,
      changedSince(view, version, before.row).filter(({ name }) => Object.hasOwn(given, name)),
    );
    const request = {
      action: "edit",
      key: keyOf(view.store, before.row),
      values: { ...given },
      row: { ...before.row },
    };
    await view.emit("prepareActionRequest", request);
    const values = await validate(view, request.values, { current: before.row, only });
    return Object.keys(values).length === 0 ? getRow(view, key) : save(view, before, values);
  });
}

const EDITS = ["edit", "grideditor"];

export const update: StoreMethod<{ key: unknown; values: Values; version?: string }> = {
  title: "Change a row",
  description: "Changes the given fields of one row, leaves the others alone, and returns { key, row, version }.",
  params: {
    key: KEY,
    values: { description: "The fields to change, with their new values.", type: "object" },
    version: VERSION,
  },
  writes: "changes",
  actions: () => EDITS,
  run: (view, { key, values, version }) => changeRow(view, view.usable(EDITS), parseKey(view, key), values, version),
};
