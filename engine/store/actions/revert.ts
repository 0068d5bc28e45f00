// `store.revert`: takes one change of a row's history back, as an edit like any other.
import { NotFoundError, ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { keyOf, parseKey } from "../keys.ts";
import type { RowResult } from "../rows.ts";
import { lockRow } from "../save/snapshot.ts";
import { isWritable } from "../save/validate.ts";
import { readEntries } from "./history.ts";
import { KEY, type StoreMethod, VERSION } from "./store-method.ts";
import { changeRow } from "./update.ts";

export interface RevertResult extends RowResult {
  /** The fields of that change which stay as they are. */
  readonly kept: string[];
}

export const revert: StoreMethod<{ key: unknown; entry: number; version?: string }> = {
  title: "Take a change back",
  description:
    "Gives the fields of one entry of store.history their old values, and returns { key, row, version, kept }. `kept` names those that cannot go back: files, secrets and fields that you may not change.",
  params: {
    key: KEY,
    entry: { description: "The entry's id.", type: "integer", minimum: 1, maximum: 2 ** 31 - 2 },
    version: VERSION,
  },
  writes: "changes",
  actions: () => ["edit"],

  run(view, params) {
    const { store, t } = view;
    const key = parseKey(view, params.key);
    return view.database.repeatableTransaction(async (): Promise<RevertResult> => {
      const { row } = await lockRow(view, key);
      const [entry] = await readEntries(view, keyOf(store, row), params.entry + 1, 1);
      if (entry?.id !== params.entry) throw new NotFoundError(t("This row's history has no such entry"));
      const actions = view.usable(["edit"]);
      const values: Values = {};
      for (const [name, change] of entry.action === "update" ? Object.entries(entry.changes) : []) {
        const field = view.field(name, "entry");
        if (
          "old" in change &&
          !field.takesFile &&
          !store.key.includes(field) &&
          isWritable(view, field, actions[0]?.fields)
        )
          values[name] = field.undo ? field.undo(row[name], change) : change.old;
      }
      if (Object.keys(values).length === 0)
        throw new ValidationError({ entry: t("Has nothing that can be taken back") });
      const kept = Object.keys(entry.changes).filter((name) => !Object.hasOwn(values, name));
      return { ...(await changeRow(view, actions, key, values, params.version)), kept };
    });
  },
};
