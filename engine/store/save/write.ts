// Writes a row: first the joined rows that it refers to, then itself, then all that depends on it.
import type { Values } from "../../core/params.ts";
import type { Column, Table } from "../../database/catalog.ts";
import { columnRef, equalsKey } from "../../database/conditions.ts";
import type { Value } from "../../database/values.ts";
import { insertRow, parseStorable, updateRows } from "../../database/writes.ts";
import { keyCondition, keyOf } from "../keys.ts";
import type { Join } from "../model.ts";
import type { View } from "../view.ts";
import { type Assignments, assignmentsOf, atField } from "./assignments.ts";
import { explainRefusal } from "./constraints.ts";
import type { Snapshot } from "./snapshot.ts";

type Columns = Map<Column, Value>;

/** Changes the joined row whose link column is `linked`, or else adds one. Returns that column's value. */
async function writeJoined(view: View, join: Join, values: Columns, linked: Value, isNew: boolean): Promise<Value> {
  const { database, dialect } = view;
  const [table, theirs] = [join.table as Table, join.link?.theirs as Column];
  const isNeeded = isNew && join.isInner && (linked === null || join.link?.isDependent);
  if (values.size === 0 && !isNeeded) return linked;
  try {
    const settings = values.size > 0 ? values : new Map([[theirs, linked]]);
    const where = linked === null ? undefined : equalsKey(dialect, columnRef(theirs), linked);
    if (where && (await updateRows(database, table, settings, where)) > 0) return linked;
    if (!isNeeded && [...values.values()].every((value) => value === null)) return linked;
    if (linked !== null) values.set(theirs, parseStorable(dialect, theirs, linked));
    return (await insertRow(database, table, values, [theirs]))[0] ?? null;
  } catch (error) {
    throw explainRefusal(view, error, join);
  }
}

async function writeOwn(view: View, before: Snapshot | undefined, own: Columns): Promise<Value[]> {
  const { store, database } = view;
  if (!before) return insertRow(database, store.table, own, store.keyColumns);
  const key = store.key.map(({ name }) => before.row[name] as Value);
  if (own.size > 0) await updateRows(database, store.table, own, keyCondition(view, key));
  return store.keyColumns.map((column, index) => own.get(column) ?? key[index] ?? null);
}

async function finish(view: View, { unfinished, handed }: Assignments, key: Value[], values: Values, before?: Values) {
  const { store, database, caller } = view;
  if (unfinished.size + handed.size === 0) return;
  const row = { ...before, ...values, ...Object.fromEntries(store.key.map(({ name }, index) => [name, key[index]])) };
  const late: Columns = new Map();
  for (const [field, value] of unfinished) {
    const around = { values: row, before: before?.[field.name] };
    const stored = await atField(view, field.name, async () => field.finish?.(view, key, value, around));
    if (stored !== undefined) late.set(field.column, stored);
  }
  if (late.size > 0) await updateRows(database, store.table, late, keyCondition(view, key));
  for (const [{ name, handler }, theirs] of handed) {
    const action = before ? "edit" : "insert";
    await handler?.(caller, {
      store: store.id,
      action,
      storeName: name,
      key: keyOf(store, row),
      values: theirs,
      parentValues: row,
    });
  }
}

/** Returns the row's key. */
export async function write(
  view: View,
  before: Snapshot | undefined,
  values: Values,
  forced: Columns,
): Promise<Value[]> {
  const { store } = view;
  const assignments = await assignmentsOf(view, values);
  const own: Columns = new Map([...(assignments.columns.get(undefined) ?? []), ...forced]);
  const valuesOf = (join: Join): Columns => assignments.columns.get(join) ?? new Map();
  const unwritable = store.joins.find((join) => !join.link && valuesOf(join).size > 0);
  if (unwritable)
    throw new Error(`a listener of ${store.id} set a value of "${unwritable.name}", whose join cannot be written`);
  const joins = store.joins.filter(({ link, handler }) => link && !handler);
  try {
    for (const join of joins) {
      const { own: column, isDependent } = join.link as NonNullable<Join["link"]>;
      if (isDependent) continue;
      const linked = (own.has(column) ? own.get(column) : (before?.bySlot.get(column.name) as Value)) ?? null;
      const written = await writeJoined(view, join, valuesOf(join), linked, !before);
      if (linked === null && written !== null) own.set(column, parseStorable(view.dialect, column, written));
    }
    const key = await writeOwn(view, before, own);
    for (const join of joins)
      if (join.link?.isDependent) await writeJoined(view, join, valuesOf(join), key[0] ?? null, !before);
    await finish(view, assignments, key, values, before?.row);
    return key;
  } catch (error) {
    throw explainRefusal(view, error);
  }
}
