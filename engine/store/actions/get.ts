// `store.get`: one row by its key.
import { parseKey } from "../keys.ts";
import { getRow } from "../rows.ts";
import { KEY, type StoreMethod } from "./store-method.ts";

export const get: StoreMethod<{ key: unknown }> = {
  title: "Get a row",
  description: "Returns one row as { key, row, version }.",
  params: { key: KEY },
  actions: () => ["info", "edit"],
  run: (view, { key }) => getRow(view, parseKey(view, key)),
};
