// Reads rows: the SELECT list for a set of fields, and the flat objects that it becomes.
import { ConflictError } from "../core/errors.ts";
import type { Values } from "../core/params.ts";
import { and, EMPTY, raw, type Sql, selectList, sql } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import type { Link } from "./fields/link-table.ts";
import { type Key, keyCondition, keyOf, missingRow } from "./keys.ts";
import { selectMeta } from "./meta.ts";
import type { Field } from "./model.ts";
import { versionOf } from "./version.ts";
import type { View } from "./view.ts";

/** What a page needs of a row beyond its values. */
export interface RowMeta {
  readonly version: string;
  /** Of the last highlight that matches. */
  cssClass: string | undefined;
  /** The types of the actions that apply to it. */
  actions: string[];
  /** What each many2many field's keys are called. */
  links?: Record<string, readonly Link[]>;
}

export type Row = Values & { _labels?: Record<string, string | null>; _meta?: RowMeta };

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

export interface Reader {
  readonly columns: readonly Sql[];
  /** `onRow` sees each row as it is stored, before listeners may change it. */
  read(stored: readonly (readonly unknown[])[], onRow?: (row: Row) => void): Promise<Row[]>;
}

/** It is made only when it is read, which a page's list never does. */
function addVersion(view: View, row: Row, meta: RowMeta): void {
  const stored = { ...row };
  Object.defineProperty(meta, "version", { get: () => versionOf(view, stored), enumerable: true });
}

/** With `display`, each row also gets `_meta`. */
export function readerOf(view: View, fields: readonly Field[], display = false): Reader {
  const { columns, toRow } = view.once(`select\0${fields.map(({ name }) => name).join("\0")}`, () =>
    select(view, fields),
  );
  const meta = display ? selectMeta(view) : undefined;
  return {
    columns: meta ? [...columns, ...meta.columns] : columns,
    async read(stored, onRow) {
      const rows = stored.map((values) =>
        meta ? Object.assign(toRow(values), { _meta: meta.read(values.slice(columns.length)) }) : toRow(values),
      );
      for (const field of rows.length > 0 ? fields : []) if (field.attach) await field.attach(view, rows);
      for (const row of rows) {
        if (row._meta) addVersion(view, row, row._meta);
        onRow?.(row);
      }
      const event = await view.emit("loadActionRows", { rows });
      await meta?.offerActions(event.rows);
      return event.rows;
    },
  };
}

export async function resultOf(view: View, { read }: Reader, stored: readonly unknown[]): Promise<RowResult> {
  const result = { key: null as Key, row: {}, version: "" };
  const [shown] = await read([stored], (row) =>
    Object.assign(result, { key: keyOf(view.store, row), row, version: versionOf(view, row) }),
  );
  if (shown) result.row = shown;
  return result;
}

export async function findRow(view: View, key: readonly Value[], display = false): Promise<RowResult | undefined> {
  const reader = readerOf(view, view.fields, display);
  const stored = await fetchOne(view, reader.columns, key, view.reach);
  return stored && resultOf(view, reader, stored);
}

export async function getRow(view: View, key: readonly Value[], display = false): Promise<RowResult> {
  const found = await findRow(view, key, display);
  if (!found) throw missingRow(view, key);
  return found;
}
