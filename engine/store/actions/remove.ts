// `store.remove`: deletes one row.
import type { Values } from "../../core/params.ts";
import { DatabaseError } from "../../database/errors.ts";
import { TRUE } from "../../database/sql.ts";
import type { Value } from "../../database/values.ts";
import { deleteRows } from "../../database/writes.ts";
import { record } from "../audit.ts";
import { type Key, keyCondition, keyOf, parseKey } from "../keys.ts";
import { explainRefusal, stillReferenced } from "../save/constraints.ts";
import { changesBetween, lockRow, type Snapshot, takeSnapshot } from "../save/snapshot.ts";
import { changedSince } from "../version.ts";
import type { View } from "../view.ts";
import { KEY, type StoreMethod, VERSION } from "./store-method.ts";
import { refuseStale } from "./update.ts";

export interface RemoveEvent {
  readonly store: string;
  readonly action: "remove";
  readonly key: Key;
  readonly row: Values;
  /** A listener sets it to say that it has dealt with the row itself. */
  isUpdated: boolean;
}

async function tryDelete(view: View, key: readonly Value[], event: RemoveEvent): Promise<boolean> {
  const { store, database } = view;
  try {
    // A savepoint, so that what the listeners did is undone if the row must stay, and PostgreSQL can go on.
    await database.transaction(async () => {
      await view.emit("beforeRemove", event);
      if (!event.isUpdated) await deleteRows(database, store.table, keyCondition(view, key));
    });
    return true;
  } catch (error) {
    if (error instanceof DatabaseError && error.failure.reason === "foreignKey") return false;
    throw explainRefusal(view, error);
  }
}

async function removeLocked(view: View, key: readonly Value[], before: Snapshot): Promise<void> {
  const event: RemoveEvent = {
    store: view.store.id,
    action: "remove",
    key: keyOf(view.store, before.row),
    row: { ...before.row },
    isUpdated: false,
  };
  const deleted = await tryDelete(view, key, event);
  if (!deleted && !(await view.emit("removeIntegrity", event)).isUpdated) throw await stillReferenced(view, before);
  // A listener may have marked the row instead of deleting it.
  const after = event.isUpdated ? await takeSnapshot(await view.load(), key, TRUE) : undefined;
  await record(view, after ? "update" : "remove", event.key, changesBetween(view, before, after));
  if (deleted) await view.emit("remove", event);
}

export const remove: StoreMethod<{ key: unknown; version?: string }> = {
  title: "Remove a row",
  description: "Deletes one row for good. It is refused while other rows refer to it.",
  params: { key: KEY, version: VERSION },
  writes: "changes",
  actions: () => ["remove"],

  run(view, params) {
    const key = parseKey(view, params.key);
    return view.database.transaction(async () => {
      const before = await lockRow(view, key);
      await refuseStale(view, key, changedSince(view, params.version, before.row));
      await removeLocked(view, key, before);
      return { removed: true };
    });
  },
};
