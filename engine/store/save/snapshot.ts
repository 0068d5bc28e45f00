// A whole row as it is stored, whoever asks: for listeners, for finding changes and for the audit log.
import type { Values } from "../../core/params.ts";
import { columnRef } from "../../database/conditions.ts";
import { EMPTY, type Sql } from "../../database/sql.ts";
import { readValue, type Value } from "../../database/values.ts";
import type { Changes } from "../audit.ts";
import { missingRow } from "../keys.ts";
import { looksSecret } from "../naming.ts";
import { fetchOne } from "../rows.ts";
import type { View } from "../view.ts";
import { fieldOf } from "./assignments.ts";
import { isSame } from "./validate.ts";

export interface Snapshot {
  /** By field, and by column for those that are no field. Without write-only fields. */
  readonly row: Values;
  readonly byColumn: ReadonlyMap<string, unknown>;
}

export async function takeSnapshot(
  view: View,
  key: readonly Value[],
  where: Sql,
  ending = EMPTY,
): Promise<Snapshot | undefined> {
  const { store, dialect } = view;
  const parts = store.table.columns.map((column) => {
    const field = fieldOf(view, column);
    const ref = columnRef(column, store.alias).sql;
    if (field) return { column, name: field.select && field.name, sql: field.select ?? ref, read: field.read };
    const name = store.fields.some((other) => other.name === column.name) ? undefined : column.name;
    if (column.kind === "binary")
      return { column, name, sql: dialect.byteLength(ref), read: (bytes: unknown) => ({ bytes }) };
    return { column, name, sql: ref, read: (stored: unknown) => readValue(stored, column) };
  });
  const stored = await fetchOne(
    view,
    parts.map((part) => part.sql),
    key,
    where,
    ending,
  );
  if (!stored) return undefined;
  const values = parts.map((part, index) => (stored[index] === null ? null : part.read(stored[index])));
  return {
    row: Object.fromEntries(parts.flatMap(({ name }, index) => (name === undefined ? [] : [[name, values[index]]]))),
    byColumn: new Map(parts.map(({ column }, index) => [column.name, values[index]])),
  };
}

/** Nobody else can change the row until this transaction ends. */
export async function lockRow(view: View, key: readonly Value[]): Promise<Snapshot> {
  const { store, dialect } = view;
  const snapshot = await takeSnapshot(
    view,
    key,
    view.reach,
    store.source || store.table.isView ? EMPTY : dialect.forUpdate,
  );
  if (!snapshot) throw missingRow(view, key);
  return snapshot;
}

/** What the database holds now against what it held, so defaults and triggers show too. */
export function changesBetween(
  view: View,
  before: Snapshot | undefined,
  after: Snapshot | undefined,
  given: Values = {},
): Changes {
  const entries = view.store.table.columns.flatMap((column) => {
    const field = fieldOf(view, column);
    const [old, now] = [before?.byColumn.get(column.name) ?? null, after?.byColumn.get(column.name) ?? null];
    const isSecret = field?.secret || (column.kind === "text" && looksSecret(column.name));
    if (isSame(old, now) && !(field?.secret && given[field.name])) return [];
    return [[column.name, isSecret ? {} : { old, new: now }] as const];
  });
  return Object.fromEntries(entries);
}
