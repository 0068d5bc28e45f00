// `store.get`: one row by its key.
import { parseKey } from "../keys.ts";
import { getRow } from "../rows.ts";
import { DISPLAY, KEY, type StoreMethod } from "./store-method.ts";

export const get: StoreMethod<{ key: unknown; display?: boolean }> = {
  title: "Get a row",
  description: "Returns one row as { key, row, version }.",
  params: { key: KEY, display: DISPLAY },
  actions: () => ["info", "edit"],
  run: (view, { key, display }) => getRow(view, parseKey(view, key), display),
};
