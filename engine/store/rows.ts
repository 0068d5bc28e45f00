// Reads rows: the SELECT list for a set of fields, and the flat objects that it becomes.
import { ConflictError } from "../core/errors.ts";
import type { Values } from "../core/params.ts";
import { and, EMPTY, raw, type Sql, selectList, sql } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import { type Key, keyCondition, keyOf, missingRow } from "./keys.ts";
import type { Field } from "./model.ts";
import { versionOf } from "./version.ts";
import type { View } from "./view.ts";

export type Row = Values & { _labels?: Record<string, string | null> };

export interface RowResult {
  readonly key: Key;
  readonly row: Row;
  readonly version: string;
}

export interface Selection {
  readonly columns: readonly Sql[];
  toRow(stored: readonly unknown[]): Row;
}

/** Labels come from subqueries, so the number of queries does not depend on the rows, nor the rows on a join. */
export function select(view: View, fields: readonly Field[]): Selection {
  const shown = fields.filter((field) => field.select);
  const labelled = shown.filter((field) => field.labelSql ?? field.labelOf);
  const columns = shown.map((field) => field.select as Sql);
  const labelAt = labelled.map(({ labelSql, ref }) => (labelSql && ref ? columns.push(labelSql(view, ref)) - 1 : -1));
  return {
    columns: columns.length > 0 ? columns : [raw("1")],
    toRow(stored) {
      const row: Row = {};
      shown.forEach((field, index) => {
        row[field.name] = stored[index] === null ? null : field.read(stored[index]);
      });
      if (labelled.length === 0) return row;
      const labels: NonNullable<Row["_labels"]> = {};
      labelled.forEach(({ name, labelOf }, index) => {
        const label = labelOf ? labelOf(view, row[name]) : stored[labelAt[index] ?? -1];
        labels[name] = label === null || label === undefined ? null : String(label);
      });
      row._labels = labels;
      return row;
    },
  };
}

/** The one row with this key, among those that `where` admits. */
export async function fetchOne(view: View, columns: readonly Sql[], key: readonly Value[], where: Sql, ending = EMPTY) {
  const condition = and([keyCondition(view, key, view.store.alias), where]);
  const { rows } = await view.database.query(
    sql`SELECT ${selectList(columns)} FROM ${view.from} WHERE ${condition} LIMIT 2 ${ending}`,
  );
  if (rows.length > 1) throw new ConflictError(view.t('More than one row has the key "%s"', key.join(", ")));
  return rows[0];
}

/** Lets listeners fill in or change rows before the caller sees them. */
export async function presentRows(view: View, rows: Row[]): Promise<Row[]> {
  return (await view.emit("loadActionRows", { rows })).rows;
}

export async function findRow(view: View, key: readonly Value[]): Promise<RowResult | undefined> {
  const { columns, toRow } = select(view, view.fields);
  const stored = await fetchOne(view, columns, key, view.reach);
  if (!stored) return undefined;
  const row = toRow(stored);
  const identity = { key: keyOf(view.store, row), version: versionOf(view, row) };
  return { key: identity.key, row: (await presentRows(view, [row]))[0] ?? row, version: identity.version };
}

export async function getRow(view: View, key: readonly Value[]): Promise<RowResult> {
  const found = await findRow(view, key);
  if (!found) throw missingRow(view, key);
  return found;
}
