// A whole row as it is stored, whoever asks: for listeners, for finding changes and for the audit log.

import type { Values } from "../../core/params.ts";
import type { Column } from "../../database/catalog.ts";
import { columnRef } from "../../database/conditions.ts";
import { EMPTY, type Sql, sql } from "../../database/sql.ts";
import { readValue, type Value } from "../../database/values.ts";
import { setOwn } from "../../definitions/set-own.ts";
import type { Changes } from "../audit.ts";
import { keyCondition, missingRow } from "../keys.ts";
import type { Field, Store } from "../model.ts";
import { looksSecret } from "../naming.ts";
import { fetchOne, type Row } from "../rows.ts";
import type { View } from "../view.ts";

export interface Snapshot {
  /** By field, and by column for those that are no field. Without write-only fields. */
  readonly row: Values;
  /** What is stored, by the names of the audit log: a column of the store's table has its own. */
  readonly bySlot: ReadonlyMap<string, unknown>;
  /** The values of what else the query was asked to read. */
  readonly extra: readonly unknown[];
}

interface Part {
  readonly field?: Field;
  /** Undefined where listeners do not see it. */
  readonly name: string | undefined;
  readonly slot: string | undefined;
  readonly sql: Sql | undefined;
  readonly isSecret: boolean;
  read(stored: unknown): unknown;
}

export const isSame = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);

export const isWriteOnly = ({ select, attach }: Field): boolean => !select && !attach;

const hasSecretName = ({ kind, name }: Column): boolean => kind === "text" && looksSecret(name);

function fieldPart(field: Field, store: Store): Part {
  const { column, join, slot } = field;
  const isHidden = isWriteOnly(field);
  return {
    field,
    name: isHidden ? undefined : field.name,
    slot,
    sql: isHidden && slot !== undefined ? columnRef(column, join?.alias ?? store.alias).sql : field.select,
    isSecret: field.secret || hasSecretName(column),
    read: field.read,
  };
}

function columnPart(column: Column, store: Store): Part {
  const ref = columnRef(column, store.alias).sql;
  const isBinary = column.kind === "binary";
  return {
    name: store.fields.some((other) => other.name === column.name) ? undefined : column.name,
    slot: column.name,
    sql: isBinary ? store.database.dialect.byteLength(ref) : ref,
    isSecret: hasSecretName(column),
    read: (stored) => (isBinary ? { bytes: stored } : readValue(stored, column)),
  };
}

const compiled = new WeakMap<Store, Part[]>();

function partsOf(store: Store): Part[] {
  const known = compiled.get(store);
  if (known) return known;
  const rest = store.columns.filter((column) => !store.fields.some((field) => field.column === column));
  const parts = [...store.fields.map((field) => fieldPart(field, store)), ...rest.map((own) => columnPart(own, store))];
  compiled.set(store, parts);
  return parts;
}

export async function takeSnapshot(
  view: View,
  key: readonly Value[],
  where: Sql,
  { ending = EMPTY, extra = [] as readonly Sql[] } = {},
): Promise<Snapshot | undefined> {
  const parts = partsOf(view.store);
  const selected = parts.filter((part) => part.sql);
  const stored = await fetchOne(view, [...selected.map((part) => part.sql as Sql), ...extra], key, where, ending);
  if (!stored) return undefined;
  const row: Row = {};
  const bySlot = new Map<string, unknown>();
  let position = 0;
  for (const { name, slot, read } of selected) {
    const held = stored[position++];
    const value = held === null ? null : read(held);
    if (name !== undefined) setOwn(row, name, value);
    if (slot !== undefined) bySlot.set(slot, value);
  }
  for (const { field, slot, sql: read } of parts) {
    if (read || !field?.attach || slot === undefined) continue;
    await field.attach(view, [row]);
    bySlot.set(slot, row[field.name]);
  }
  delete row._labels;
  return { row, bySlot, extra: stored.slice(position) };
}

/** Nobody else can change the row until this transaction ends. */
export async function lockRow(view: View, key: readonly Value[]): Promise<Snapshot> {
  const { store, dialect } = view;
  const lock = store.source || store.table.isView || store.groupSelect ? EMPTY : dialect.forUpdate;
  // PostgreSQL cannot lock through an outer join, and after a wait would show the joined row as it was before.
  const isApart = store.joins.length > 0 && lock !== EMPTY;
  if (isApart)
    await view.database.query(sql`SELECT 1 FROM ${store.table.sql} WHERE ${keyCondition(view, key)} ${lock}`);
  const snapshot = await takeSnapshot(view, key, view.reach, { ending: isApart ? EMPTY : lock });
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
  const entries = partsOf(view.store).flatMap(({ field, slot, isSecret }) => {
    if (slot === undefined) return [];
    const [old, now] = [before?.bySlot.get(slot) ?? null, after?.bySlot.get(slot) ?? null];
    // A new file may have the old one's name or length.
    const isReplaced = field && (field.secret || field.takesFile) && Object.hasOwn(given, field.name) && now !== null;
    if (!isReplaced && isSame(old, now)) return [];
    return [[slot, isSecret ? {} : { old, new: now }] as const];
  });
  return Object.fromEntries(entries);
}
