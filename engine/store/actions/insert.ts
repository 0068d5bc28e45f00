// `store.insert`: one new row.
import type { Values } from "../../core/params.ts";
import type { RowResult } from "../rows.ts";
import { save } from "../save/save.ts";
import { validate } from "../save/validate.ts";
import type { View } from "../view.ts";
import type { StoreMethod } from "./store-method.ts";

/** `only` are the fields that the action may set. */
export function addRow(
  view: View,
  values: Values,
  only: readonly string[] | undefined,
  isBulk = false,
): Promise<RowResult> {
  return view.database.repeatableTransaction(async () => {
    const request = await view.emit("prepareActionRequest", { action: "insert", key: null, values: { ...values } });
    return save(view, undefined, await validate(view, request.values, { only }), isBulk);
  });
}

export const insert: StoreMethod<{ values: Values }> = {
  title: "Add a row",
  description: "Adds one row and returns it as { key, row, version }. store.describe tells which fields are required.",
  params: { values: { description: "The new row's values, by field.", type: "object" } },
  writes: "adds",
  actions: () => ["insert"],
  run: (view, { values }) => addRow(view, values, view.store.actions.get("insert")?.fields),
};
