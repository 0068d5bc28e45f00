// `store.action`: runs a handler's action, or a built-in one on many rows, among those that the caller reaches.
import { isObject } from "../../core/cast.ts";
import { ValidationError } from "../../core/errors.ts";
import { choices, type Values } from "../../core/params.ts";
import { record } from "../audit.ts";
import { type Key, keyOf, parseKey } from "../keys.ts";
import type { Action } from "../model.ts";
import { lockRow } from "../save/snapshot.ts";
import { validate } from "../save/validate.ts";
import type { View } from "../view.ts";
import { permitOnRow } from "../when.ts";
import { bulkRunnerOf } from "./bulk.ts";
import { KEY, MOST_ROWS, type StoreMethod } from "./store-method.ts";

export interface ActionResult {
  readonly message: string;
  readonly result: unknown;
}

export interface ActionEvent {
  readonly store: string;
  readonly action: string;
  readonly keys: readonly Key[];
  /** Whole, and locked until the action ends. */
  readonly rows: readonly Values[];
  readonly values: Values;
}

async function runHandler(view: View, { type, handler, form }: Action, rows: Values[], given: Values) {
  const { store, caller, t } = view;
  const values = form ? await validate(view, given, { fields: form }) : given;
  const keys = rows.map((row) => keyOf(store, row));
  for (const key of keys.length > 0 ? keys : [null]) await record(view, type, key, {});
  const answer = await handler?.(caller, { store: store.id, action: type, keys, rows, values } satisfies ActionEvent);
  if (typeof answer === "string") return { message: answer, result: null };
  if (isObject(answer) && typeof answer.message === "string")
    return { message: answer.message, result: answer.result ?? null };
  return { message: t("Done"), result: answer ?? null };
}

export const action: StoreMethod<{ action: string; keys?: unknown[]; values?: Values }> = {
  title: "Run a store's action",
  description:
    "Runs one of a store's own actions, which store.describe lists, and returns { message, result }. It also runs `edit` and `remove` on several rows where they are `grouped`, and `batchInsert` with values { rows }: all rows or none.",
  params: {
    action: { description: "The action's type.", type: "string" },
    keys: {
      description: "The keys of the rows to act on.",
      type: "array",
      items: KEY,
      maxItems: MOST_ROWS,
      optional: true,
    },
    values: { description: "What the action asks for, by name.", type: "object", optional: true },
  },
  writes: "changes",
  actions: (params) => [params.action],

  run(view, { action: type, keys: given = [], values = {} }) {
    const { store, t } = view;
    const chosen = store.actions.get(type) as Action;
    const bulk = bulkRunnerOf(chosen);
    if (!chosen.handler && !bulk) {
      const own = view.usable([...store.actions.keys()]).filter((other) => other.handler ?? bulkRunnerOf(other));
      const names = own.map((other) => other.type);
      throw new ValidationError({ action: `${t('"%s" is not run this way.', type)} ${choices(t, "", names)}` });
    }
    const isOnRows = chosen.place !== "top" || chosen.isGrouped;
    if (!isOnRows && given.length > 0) throw new ValidationError({ keys: t("This action takes no rows") });
    if (bulk && isOnRows && given.length === 0) throw new ValidationError({ keys: t("Is required") });
    return view.database.repeatableTransaction(async (): Promise<ActionResult> => {
      const found = new Map<string, Values>();
      for (const key of given.map((own) => parseKey(view, own))) {
        const { row } = await lockRow(view, key);
        await permitOnRow(view, [chosen], key);
        found.set(JSON.stringify(keyOf(store, row)), row);
      }
      const rows = [...found.values()];
      if (!bulk) return runHandler(view, chosen, rows, values);
      return bulk(
        view,
        chosen,
        rows.map((row) => parseKey(view, keyOf(store, row))),
        values,
      );
    });
  },
};
