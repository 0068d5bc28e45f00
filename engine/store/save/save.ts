// The steps that inserting and updating share, in the order in which their events fire.
import { ConflictError, ForbiddenError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { sql, TRUE } from "../../database/sql.ts";
import type { Value } from "../../database/values.ts";
import { record } from "../audit.ts";
import { type Key, keyOf, parseKey } from "../keys.ts";
import { fetchOne, findRow, type RowResult, readerOf, resultOf } from "../rows.ts";
import { forcedValues } from "../rules.ts";
import type { View } from "../view.ts";
import { namedValues } from "./assignments.ts";
import { changesBetween, type Snapshot, takeSnapshot } from "./snapshot.ts";
import { write } from "./write.ts";

/** One object passes through all the events of a save. */
export interface SaveEvent {
  readonly store: string;
  readonly action: "insert" | "edit";
  /** Of a new row: null until it is written. A listener that writes it says the key here. */
  key: Key;
  /** What is to be written, by field. On an edit, only what changes. */
  values: Values;
  /** On an edit, the whole row as it was. */
  readonly row: Values | undefined;
  /** A listener sets it to say that it has done the writing itself. */
  isUpdated: boolean;
}

function keyAfterListener(view: View, { key, values }: SaveEvent): Value[] | undefined {
  if (key !== null) return parseKey(view, key);
  const parts = view.store.key.map(({ name }) => (values[name] ?? null) as Value);
  return parts.includes(null) ? undefined : parts;
}

const outOfReach = ({ t }: View) => new ForbiddenError(t("These values would put the row out of your reach"));

/** A source has no constraint to do this, and what its listener has written cannot be rolled back. */
async function refuseTakenKey(view: View, event: SaveEvent): Promise<void> {
  const key = keyAfterListener(view, event);
  if (!key || !(await fetchOne(view, [TRUE], key, TRUE))) return;
  const message = view.t("Another row has this value");
  throw new ConflictError(message, { fields: Object.fromEntries(view.store.key.map(({ name }) => [name, message])) });
}

/** Runs inside the caller's transaction, on values that are already valid. `isBulk` leaves the row out of the result. */
export async function save(
  view: View,
  before: Snapshot | undefined,
  values: Values,
  isBulk = false,
): Promise<RowResult> {
  const { store, database } = view;
  const forced = forcedValues(view);
  const event: SaveEvent = {
    store: store.id,
    action: before ? "edit" : "insert",
    key: before ? keyOf(store, before.row) : null,
    values: { ...values, ...namedValues(view, forced) },
    row: before && { ...before.row },
    isUpdated: false,
  };
  await view.emit("prepareValues", event);
  if (store.source && !before) await refuseTakenKey(view, event);
  await view.emit(before ? "beforeUpdate" : "beforeInsert", event);
  if (!event.isUpdated) await view.emit("prepareRepositoryValues", event);

  const key = event.isUpdated ? keyAfterListener(view, event) : await write(view, before, event.values, forced);
  await view.load();
  // Where no listener can change the row again, one query reads it both for the log and for the caller.
  const reader =
    view.hears(before ? "update" : "insert") || view.hears("updateValues") ? undefined : readerOf(view, view.fields);
  const extra = reader && [sql`CASE WHEN ${view.reach} THEN 1 ELSE 0 END`, ...(isBulk ? [] : reader.columns)];
  const after = key && (await takeSnapshot(view, key, TRUE, { extra }));
  if (after) event.key = keyOf(store, after.row);
  await record(
    view,
    before ? "update" : "insert",
    event.key,
    after ? changesBetween(view, before, after, event.values) : {},
  );
  await view.emit(before ? "update" : "insert", event);
  await view.emit("updateValues", event);

  // Read last and under the row rules, so that neither the caller nor a listener can move the row out of reach.
  const [isReached, ...stored] = after?.extra ?? [];
  if (after && reader && Number(isReached) !== 1) throw outOfReach(view);
  const isRead = after && key && !(isBulk && (reader || view.reach === TRUE));
  const result = isRead && (await (reader ? resultOf(view, reader, stored) : findRow(view, key)));
  if (isRead && !result) throw outOfReach(view);
  // An import saves any number of rows in one transaction, which should hold nothing for those that nobody waits for.
  if (view.hears("afterUpdate")) await database.afterCommit(async () => void (await view.emit("afterUpdate", event)));
  return result || { key: event.key, row: {}, version: "" };
}
