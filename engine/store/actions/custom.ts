// `store.action`: runs an action of the store's own, on rows that the caller reaches.
import { isObject } from "../../core/cast.ts";
import { ValidationError } from "../../core/errors.ts";
import { choices, type Values } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import { record } from "../audit.ts";
import { type Key, keyOf, parseKey } from "../keys.ts";
import { lockRow } from "../save/snapshot.ts";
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

export const action: StoreMethod<{ action: string; keys?: unknown[]; values?: Values }> = {
  title: "Run a store's action",
  description: "Runs one of a store's own actions, which store.describe lists, and returns { message, result }.",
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
    const { store, caller, t } = view;
    const handler = store.actions.get(type)?.handler;
    if (!handler) {
      const own = [...store.actions.values()].filter((other) => other.handler && permits(caller, other.guard));
      throw new ValidationError({
        action: `${t('"%s" has a method of its own.', type)} ${choices(
          t,
          "",
          own.map((other) => other.type),
        )}`,
      });
    }
    return view.database.transaction(async (): Promise<ActionResult> => {
      const found = new Map<string, Values>();
      for (const key of given) {
        const { row } = await lockRow(view, parseKey(view, key));
        found.set(JSON.stringify(keyOf(store, row)), row);
      }
      const rows = [...found.values()];
      const keys = rows.map((row) => keyOf(store, row));
      for (const key of keys.length > 0 ? keys : [null]) await record(view, type, key, {});
      const answer = await handler(caller, { store: store.id, action: type, keys, rows, values } satisfies ActionEvent);
      if (typeof answer === "string") return { message: answer, result: null };
      if (isObject(answer) && typeof answer.message === "string")
        return { message: answer.message, result: answer.result ?? null };
      return { message: t("Done"), result: answer ?? null };
    });
  },
};
