// Rows' keys, between the form that callers use and the list of values that queries use.
import { isObject } from "../core/cast.ts";
import { NotFoundError, ValidationError } from "../core/errors.ts";
import { columnRef, equalsKey } from "../database/conditions.ts";
import { ValueError } from "../database/errors.ts";
import { and, type Sql } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import type { Store } from "./model.ts";
import type { View } from "./view.ts";

/** A value, or values by field where the key has several. */
export type Key = Value | Readonly<Record<string, Value>>;

const isScalar = (value: unknown): value is Value => ["string", "number", "boolean"].includes(typeof value);

export function parseKey({ store, t }: View, key: unknown): Value[] {
  const names = store.key.map((field) => field.name);
  const parts = isObject(key) ? store.key.map(({ name, column }) => key[name] ?? key[column.name]) : [key];
  const count = isObject(key) ? Object.keys(key).length : 1;
  if (count === names.length && parts.every(isScalar)) return parts;
  const message =
    names.length > 1
      ? t("Must be an object with these fields: %s", names.join(", "))
      : t("Must be a value of %s", names[0]);
  throw new ValidationError({ key: message });
}

export function keyOf(store: Store, row: Readonly<Record<string, unknown>>): Key {
  const entries = store.key.map(({ name }) => [name, (row[name] ?? null) as Value] as const);
  return entries.length > 1 ? Object.fromEntries(entries) : (entries[0]?.[1] ?? null);
}

/** Without `alias` for an UPDATE or DELETE, which cannot give their table one on every database. */
export function keyCondition(view: View, key: readonly Value[], alias?: Sql): Sql {
  try {
    return and(
      view.store.keyColumns.map((column, index) => equalsKey(view.dialect, columnRef(column, alias), key[index])),
    );
  } catch (error) {
    throw error instanceof ValueError ? new ValidationError({ key: view.t(error.message, ...error.args) }) : error;
  }
}

export const missingRow = ({ store, t }: View, key: readonly Value[]): NotFoundError =>
  new NotFoundError(t('%s has no row with the key "%s"', t(store.caption), key.join(", ")));
