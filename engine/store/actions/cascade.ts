// What goes with a row that is removed: its children, its links and files, and the joined rows that depend on it.
import { ForbiddenError } from "../../core/errors.ts";
import { columnRef, equalsKey } from "../../database/conditions.ts";
import { and, selectList, sql } from "../../database/sql.ts";
import { readValue, type Value } from "../../database/values.ts";
import { deleteRows } from "../../database/writes.ts";
import type { Relation, Store } from "../model.ts";
import type { Snapshot } from "../save/snapshot.ts";
import { View } from "../view.ts";
import { permitOnRow } from "../when.ts";

async function keysUnder(view: View, { theirs }: Relation, parent: unknown): Promise<Value[][]> {
  const { store, dialect } = view;
  const columns = selectList(store.keyColumns.map((column) => columnRef(column, store.alias).sql));
  const where = and([equalsKey(dialect, columnRef(theirs, store.alias), parent), view.reach]);
  const { rows } = await view.database.query(sql`SELECT DISTINCT ${columns} FROM ${view.from} WHERE ${where}`);
  return rows.map((row) => store.keyColumns.map((column, index) => readValue(row[index], column)));
}

/** A cascade is no way round the child store's rules: it is refused where the caller could not remove one of them. */
export async function* childrenOf(view: View, row: Snapshot): AsyncGenerator<readonly [View, Value[]]> {
  const { caller, request, t } = view;
  for (const relation of view.store.relations.filter(({ cascade }) => cascade)) {
    const store = view.store.peers.get(relation.store) as Store;
    const parent = row.bySlot.get(relation.own.name) ?? null;
    const all =
      parent === null ? [] : await keysUnder(new View(store, { ...caller, system: true }, request), relation, parent);
    if (all.length === 0) continue;
    const theirs = await new View(store, caller, request).load();
    if ((await keysUnder(theirs, relation, parent)).length < all.length)
      throw new ForbiddenError(t("This would remove rows of %s that are out of your reach", t(store.caption)));
    const actions = store.actions.has("remove") ? theirs.permit(["remove"]) : [];
    for (const key of actions.length > 0 ? all : []) await permitOnRow(theirs, actions, key);
    for (const key of all) yield [theirs, key];
  }
}

export async function releaseRow(view: View, key: readonly Value[], { row }: Snapshot): Promise<void> {
  const { store, database, dialect } = view;
  for (const field of store.fields) await field.release?.(view, key, row[field.name]);
  for (const { cascade, table, link } of store.joins) {
    if (cascade && table && link) await deleteRows(database, table, equalsKey(dialect, columnRef(link.theirs), key[0]));
  }
}
