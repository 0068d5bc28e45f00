// `store.aggregate`: counts, sums and their kin, over all rows or by group.

import { isObject } from "../../core/cast.ts";
import { ValidationError } from "../../core/errors.ts";
import { choices } from "../../core/params.ts";
import type { Column } from "../../database/catalog.ts";
import { exactInteger } from "../../database/numbers.ts";
import { and, EMPTY, join, limit as limitTo, raw, type Sql, sql } from "../../database/sql.ts";
import { isNumeric, isTemporal, readValue } from "../../database/values.ts";
import { noSuchField } from "../filter.ts";
import type { Field } from "../model.ts";
import { isReservedName } from "../naming.ts";
import { parseSort } from "../order.ts";
import { select } from "../rows.ts";
import { searchCondition } from "../search.ts";
import type { View } from "../view.ts";
import { count, FILTER, MOST_ROWS, names, SEARCH, type StoreMethod } from "./store-method.ts";

export interface AggregateParams {
  readonly measures: Record<string, unknown>;
  readonly groupBy?: string | readonly string[];
  readonly interval?: keyof typeof INTERVALS;
  readonly filter?: Record<string, unknown>;
  readonly search?: string;
  readonly sort?: string | readonly string[];
  readonly limit?: number;
}

interface Measure {
  readonly name: string;
  readonly sql: Sql;
  read(stored: unknown): unknown;
}

const FUNCTIONS = ["count", "sum", "avg", "min", "max"];
const MOST_TERMS = 50;
/** How much of a date's text names its period. Every database spells a date from the year down. */
const INTERVALS = { day: 10, month: 7, year: 4 };

export const isDated = ({ ref }: Field): boolean => ["date", "datetime", "instant"].includes(ref?.column.kind ?? "");

/** The field as the text of its period, such as `2026-03`. */
function periodOf(view: View, field: ReturnType<View["comparable"]>, length: number): typeof field {
  const start = sql`SUBSTR(${view.dialect.asText(field.ref.sql)}, 1, ${raw(String(length))})`;
  return { ...field, read: String, ref: { ...field.ref, sql: start } };
}

function groupsOf(view: View, { groupBy = [], interval }: AggregateParams) {
  const fields = [...new Set([groupBy].flat())].map((name) => view.comparable(name, "groupBy"));
  if (!interval) return fields;
  const dated = fields.filter(isDated);
  if (dated.length === 0) throw new ValidationError({ interval: view.t('Needs a date in "groupBy"') });
  return fields.map((field) => (dated.includes(field) ? periodOf(view, field, INTERVALS[interval]) : field));
}

function readSum({ column }: Field, stored: unknown): unknown {
  return column.kind === "integer" && typeof stored === "string" ? exactInteger(stored) : readValue(stored, column);
}

/** SQLite does not say what an expression gives, so one may be anything. */
export function canMeasure(kind: string, column: Column): boolean {
  if (kind === "count" || isNumeric(column) || (column.generated && column.kind === "other")) return true;
  return (kind === "min" || kind === "max") && (isTemporal(column) || column.kind === "text");
}

export function measureOf(view: View, name: string, written: unknown): Measure {
  const { t } = view;
  const at = `measures.${name}`;
  const [[kind, target] = [], ...extra] = isObject(written) ? Object.entries(written) : [];
  if (isReservedName(name)) throw new ValidationError({ [at]: t("Choose another name") });
  if (
    kind === undefined ||
    extra.length > 0 ||
    !FUNCTIONS.includes(kind) ||
    (typeof target !== "string" && target !== true)
  ) {
    throw new ValidationError({
      [at]: `${t('Must be one function with its field, such as { "sum": "total" }.')} ${choices(t, kind ?? "", FUNCTIONS)}`,
    });
  }
  if (kind === "count" && (target === "*" || target === true)) return { name, sql: raw("COUNT(*)"), read: Number };
  const field = view.comparable(String(target), at);
  const { column } = field.ref;
  if (!canMeasure(kind, column)) {
    throw new ValidationError({ [at]: t('"%s" cannot be taken of "%s", which is %s', kind, field.name, column.kind) });
  }
  const read =
    kind === "count" || kind === "avg"
      ? Number
      : kind === "sum"
        ? (stored: unknown) => readSum(field, stored)
        : field.read;
  return { name, sql: sql`${raw(kind.toUpperCase())}(${field.ref.sql})`, read };
}

export const aggregate: StoreMethod<AggregateParams> = {
  title: "Count and sum rows",
  description:
    "Counts, sums and averages a store's rows, over all of them or by group, and returns { rows, more }. Use it for totals and rankings instead of listing rows.",
  params: {
    measures: {
      description: `What to compute, by a name of your choice: { "revenue": { "sum": "total" }, "orders": { "count": "*" } }. Functions: ${FUNCTIONS.join(", ")}.`,
      type: "object",
      minProperties: 1,
      maxProperties: MOST_TERMS,
    },
    groupBy: names("A field, or a list of them. Each combination of their values gives one row."),
    interval: {
      description: 'Groups the dates in groupBy by this period. A month is then "2026-03".',
      type: "string",
      enum: Object.keys(INTERVALS),
      optional: true,
    },
    filter: FILTER,
    search: SEARCH,
    sort: names('A measure or a groupBy field, or a list of them. "-revenue" puts the largest first.'),
    limit: count("The most groups to return, up to 1000."),
  },
  actions: () => ["list"],

  async run(view, params) {
    const { t, dialect } = view;
    const { limit = MOST_ROWS } = params;
    const groups = groupsOf(view, params);
    const measures = Object.entries(params.measures).map(([name, written]) => measureOf(view, name, written));
    const all = [...groups, ...measures].map(({ name }) => name);
    const twin = all.find((name, index) => all.indexOf(name) !== index);
    if (twin !== undefined) throw new ValidationError({ [`measures.${twin}`]: t("Choose another name") });

    const outer = (index: number): Sql => raw(`grouped.c${index}`);
    const order = parseSort(params.sort ?? []).map(({ name, descending }) => {
      if (!all.includes(name)) throw new ValidationError({ sort: noSuchField(t, name, all) });
      return sql`${outer(all.indexOf(name))} ${raw(descending ? "DESC" : "ASC")}`;
    });
    const terms = [...groups.map(({ ref }) => dialect.comparable(ref)), ...measures.map((measure) => measure.sql)];
    const where = and([view.reach, view.filter(params.filter), searchCondition(view, params.search)]);
    const grouping = groups.length > 0 ? raw(`GROUP BY ${groups.map((_, index) => index + 1)}`) : EMPTY;
    const { columns, toRow } = select(
      view,
      groups.map((field, index) => ({ ...field, select: outer(index), ref: { ...field.ref, sql: outer(index) } })),
    );
    const { rows } = await view.database.query(sql`
      SELECT ${join([...columns, ...measures.map((_, index) => outer(groups.length + index))])}
      FROM (SELECT ${join(terms.map((term, index) => sql`${term} AS ${raw(`c${index}`)}`))}
        FROM ${view.from} WHERE ${where} ${grouping}) AS grouped
      ORDER BY ${join([...order, ...all.map((_, index) => outer(index))])} ${limitTo(limit + 1)}`);

    const toGroup = (stored: readonly unknown[]) => {
      const values = stored
        .slice(columns.length)
        .map((value, index) => (value === null ? null : measures[index]?.read(value)));
      return { ...toRow(stored), ...Object.fromEntries(measures.map(({ name }, index) => [name, values[index]])) };
    };
    const found = rows.slice(0, limit).map(toGroup);
    for (const field of groups) await field.attach?.(view, found);
    return { rows: found, more: rows.length > limit };
  },
};
