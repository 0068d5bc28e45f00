// `store.remove`: deletes one row.
import { ConflictError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { DatabaseError } from "../../database/errors.ts";
import { TRUE } from "../../database/sql.ts";
import type { Value } from "../../database/values.ts";
import { deleteRows } from "../../database/writes.ts";
import { record } from "../audit.ts";
import { type Key, keyCondition, keyOf, parseKey } from "../keys.ts";
import { fetchOne } from "../rows.ts";
import { explainRefusal, stillReferenced } from "../save/constraints.ts";
import { changesBetween, lockRow, type Snapshot, takeSnapshot } from "../save/snapshot.ts";
import { changedSince } from "../version.ts";
import type { View } from "../view.ts";
import { permitOnRow } from "../when.ts";
import { childrenOf, releaseRow } from "./cascade.ts";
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

const identityOf = ({ store }: View, key: readonly Value[]): string =>
  JSON.stringify([store.table.name, ...key.map(String)]);

/** Removes a row unless an earlier cascade has. `above` are the rows whose removal led here, as old data has rings. */
export async function removeIfPresent(view: View, key: readonly Value[], above: readonly string[] = []): Promise<void> {
  if (above.includes(identityOf(view, key)) || !(await fetchOne(view, [TRUE], key, TRUE))) return;
  await removeLocked(view, key, await lockRow(view, key), above);
}

/** Returns why the row must stay, where other rows still refer to it or to one of its children. */
async function tryDelete(
  view: View,
  key: readonly Value[],
  before: Snapshot,
  event: RemoveEvent,
  above: readonly string[],
) {
  const { store, database } = view;
  try {
    // A savepoint, so that what the listeners did is undone if the row must stay, and PostgreSQL can go on.
    await database.transaction(async () => {
      if ((await view.emit("beforeRemove", event)).isUpdated) return;
      for await (const [child, own] of childrenOf(view, before))
        await removeIfPresent(child, own, [...above, identityOf(view, key)]);
      await releaseRow(view, key, before);
      await deleteRows(database, store.table, keyCondition(view, key));
    });
    return undefined;
  } catch (error) {
    if (error instanceof ConflictError && error.data.referencedBy) return error;
    if (error instanceof DatabaseError && error.failure.reason === "foreignKey") return stillReferenced(view, before);
    throw explainRefusal(view, error);
  }
}

async function removeLocked(
  view: View,
  key: readonly Value[],
  before: Snapshot,
  above: readonly string[],
): Promise<void> {
  const event: RemoveEvent = {
    store: view.store.id,
    action: "remove",
    key: keyOf(view.store, before.row),
    row: { ...before.row },
    isUpdated: false,
  };
  const refusal = await tryDelete(view, key, before, event, above);
  if (refusal && !(await view.emit("removeIntegrity", Object.assign(event, { isUpdated: false }))).isUpdated)
    throw refusal;
  // A listener may have marked the row instead of deleting it.
  const after = event.isUpdated ? await takeSnapshot(await view.load(), key, TRUE) : undefined;
  await record(view, after ? "update" : "remove", event.key, changesBetween(view, before, after));
  if (!refusal) await view.emit("remove", event);
}

export const remove: StoreMethod<{ key: unknown; version?: string }> = {
  title: "Remove a row",
  description: "Deletes one row for good. It is refused while other rows refer to it.",
  params: { key: KEY, version: VERSION },
  writes: "changes",
  actions: () => ["remove"],

  run(view, params) {
    const key = parseKey(view, params.key);
    return view.database.repeatableTransaction(async () => {
      const before = await lockRow(view, key);
      await permitOnRow(view, view.usable(["remove"]), key);
      await refuseStale(view, key, changedSince(view, params.version, before.row));
      await removeLocked(view, key, before, []);
      return { removed: true };
    });
  },
};
