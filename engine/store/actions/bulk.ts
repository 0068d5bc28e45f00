// The built-in actions that `store.action` runs on many rows, all or none of them.
import { isObject } from "../../core/cast.ts";
import { FestiError, ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { Value } from "../../database/values.ts";
import type { Key } from "../keys.ts";
import type { Action } from "../model.ts";
import type { View } from "../view.ts";
import type { ActionResult } from "./custom.ts";
import { addRow } from "./insert.ts";
import { removeIfPresent } from "./remove.ts";
import { MOST_ROWS } from "./store-method.ts";
import { changeRow } from "./update.ts";

/** The rows are locked, and the action applies to each. */
type Runner = (view: View, action: Action, keys: readonly Value[][], values: Values) => Promise<ActionResult>;

async function onEach({ t }: View, keys: readonly Value[][], work: (key: Value[]) => Promise<unknown>): Promise<void> {
  for (const key of keys) {
    await work(key).catch((error: unknown) => {
      if (!(error instanceof FestiError)) throw error;
      throw new FestiError(error.code, t('Row "%s": %s', key.join(", "), error.message), error.data);
    });
  }
}

const edit: Runner = async (view, action, keys, values) => {
  if (Object.keys(values).length === 0) throw new ValidationError({ values: view.t("Is required") });
  await onEach(view, keys, (key) => changeRow(view, [action], key, values));
  return { message: view.t.plural("%s row was changed", "%s rows were changed", keys.length), result: null };
};

const remove: Runner = async (view, _action, keys) => {
  await onEach(view, keys, (key) => removeIfPresent(view, key));
  return { message: view.t.plural("%s row was removed", "%s rows were removed", keys.length), result: null };
};

/** Every row is tried, so that the caller hears of all that is wrong at once, as `rows.INDEX.FIELD`. */
const batchInsert: Runner = async (view, action, _keys, { rows, ...rest }) => {
  const { t } = view;
  if (
    !Array.isArray(rows) ||
    !rows.every(isObject) ||
    rows.length === 0 ||
    rows.length > MOST_ROWS ||
    Object.keys(rest).length > 0
  )
    throw new ValidationError({ values: t("Must be { rows }, a list of 1 to %s objects", MOST_ROWS) });
  const keys: Key[] = [];
  const fields: Record<string, string> = {};
  for (const [index, row] of rows.entries()) {
    try {
      keys.push((await addRow(view, row, action.fields)).key);
    } catch (error) {
      if (!(error instanceof FestiError) || !["invalid", "conflict"].includes(error.code)) throw error;
      const own = Object.entries(error.data.fields ?? {}).map(([name, message]) => [`rows.${index}.${name}`, message]);
      Object.assign(fields, own.length > 0 ? Object.fromEntries(own) : { [`rows.${index}`]: error.message });
    }
  }
  if (Object.keys(fields).length > 0) throw new ValidationError(fields);
  return { message: t.plural("%s row was added", "%s rows were added", keys.length), result: { keys } };
};

/** Undefined for an action that is not one of these, or is not under `grouped`. */
export function bulkRunnerOf({ type, isGrouped }: Action): Runner | undefined {
  if (type === "batchInsert") return batchInsert;
  return isGrouped
    ? new Map([
        ["edit", edit],
        ["remove", remove],
      ]).get(type)
    : undefined;
}
