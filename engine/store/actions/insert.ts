// `store.insert`: one new row.
import type { Values } from "../../core/params.ts";
import { insertRow } from "../../database/writes.ts";
import { save } from "../save/save.ts";
import { validate } from "../save/validate.ts";
import type { StoreMethod } from "./store-method.ts";

export const insert: StoreMethod<{ values: Values }> = {
  title: "Add a row",
  description: "Adds one row and returns it as { key, row, version }. store.describe tells which fields are required.",
  params: { values: { description: "The new row's values, by field.", type: "object" } },
  writes: "adds",
  actions: () => ["insert"],

  run(view, params) {
    const { store, database } = view;
    return database.transaction(async () => {
      const request = await view.emit("prepareActionRequest", {
        action: "insert",
        key: null,
        values: { ...params.values },
      });
      return save(view, {
        before: undefined,
        values: await validate(view, request.values),
        write: (assignments) => insertRow(database, store.table, assignments, store.keyColumns),
      });
    });
  },
};
