// `store.list`: one page of rows.
import { ValidationError } from "../../core/errors.ts";
import { and, limit as limitTo, type Sql, selectList, sql, TRUE } from "../../database/sql.ts";
import type { Field } from "../model.ts";
import { Order, parseSort } from "../order.ts";
import { type Row, readerOf } from "../rows.ts";
import { searchCondition } from "../search.ts";
import { totalsOf } from "../totals.ts";
import type { View } from "../view.ts";
import { count, DISPLAY, FILTER, names, SEARCH, type StoreMethod } from "./store-method.ts";

const FEW = 500;

export interface ListParams {
  readonly filter?: Record<string, unknown>;
  readonly search?: string;
  readonly sort?: string | readonly string[];
  readonly fields?: string | readonly string[];
  readonly page?: number;
  readonly limit?: number;
  readonly after?: string;
  readonly count?: boolean;
  readonly countLimit?: number;
  readonly display?: boolean;
}

export interface ListResult {
  readonly rows: Row[];
  readonly total: number | null;
  readonly next: string | null;
  /** With `display`: the store's `aggregations`, by field. */
  readonly totals?: Record<string, unknown>;
}

/** Skipping rows costs half of what counting them up to a limit does, but reads them twice if they end before it. */
async function countRows({ database, from }: View, where: Sql, most: number | undefined): Promise<number | null> {
  const all = sql`FROM ${from} WHERE ${where}`;
  const countOf = async (rows: Sql) => Number((await database.query(sql`SELECT COUNT(*) ${rows}`)).rows[0]?.[0]);
  if (most === undefined) return countOf(all);
  const first = Math.min(most, FEW);
  const few = await countOf(sql`FROM (SELECT 1 AS one ${all} ${limitTo(first + 1)}) AS counted`);
  if (few <= first) return few;
  const { rows: beyond } = await database.query(sql`SELECT 1 ${all} ${limitTo(1, most)}`);
  return beyond.length > 0 ? null : countOf(all);
}

function fieldsOf(view: View, { fields }: ListParams): readonly Field[] {
  // A hidden field that needs a query of its own is read only when it is asked for.
  if (fields === undefined)
    return view.once(fieldsOf, () => view.fields.filter((own) => own.select || !own.definition.hide));
  return [...new Set([...view.store.key, ...[fields].flat().map((name) => view.field(name, "fields"))])];
}

const orderOf = (view: View, { sort }: ListParams): Order =>
  view.once(`sort ${JSON.stringify(sort)}`, () => new Order(view, sort?.length ? parseSort(sort) : undefined));

export const list: StoreMethod<ListParams> = {
  title: "List rows",
  description:
    "Lists a store's rows as { rows, total, next }. `_labels` in a row has the display text of references and choices. `next` is null on the last page; otherwise pass it as `after`.",
  params: {
    filter: FILTER,
    search: SEARCH,
    sort: names(
      'A field, or a list of them. "-total" sorts downwards; "_labels.customer" sorts a reference by its label.',
    ),
    fields: names("The fields to return beside the key. Default: all."),
    page: count("The page, from 1.", 1e9),
    limit: count("Rows in a page, up to 1000."),
    after: { description: "The `next` of the page before.", type: "string", optional: true },
    count: {
      description: "With false, `total` is null and a large table answers sooner.",
      type: "boolean",
      optional: true,
    },
    countLimit: count("Stops counting here; `total` is null if there are more rows.", 1e13),
    display: DISPLAY,
  },
  actions: () => ["list"],

  async run(view, params): Promise<ListResult> {
    const { store, t } = view;
    const { page = 1, limit = store.rowsForPage, after } = params;
    if (after !== undefined && page > 1)
      throw new ValidationError({ page: t('Cannot be given together with "after"') });
    const { columns, read } = readerOf(view, fieldsOf(view, params), params.display);
    const where = and([view.reach, view.filter(params.filter), searchCondition(view, params.search)]);
    const order = orderOf(view, params);
    const skipped = (page - 1) * limit;
    const start = after === undefined ? { position: skipped, offset: skipped, where: TRUE } : order.resume(after);

    const { rows: found } = await view.database.query(sql`
      SELECT ${selectList([...columns, ...order.columns])} FROM ${view.from}
      WHERE ${and([where, start.where])} ${order.clause} ${limitTo(limit + 1, start.offset)}`);
    const stored = found.slice(0, limit);
    const end = start.position + stored.length;
    const next = found.length > limit ? order.cursorAfter(stored.at(-1)?.slice(columns.length) ?? [], end) : null;
    const isTotalKnown = next === null && after === undefined && (stored.length > 0 || page === 1);
    const total = params.count === false ? null : isTotalKnown ? end : await countRows(view, where, params.countLimit);
    const totals = params.display ? await totalsOf(view, params) : undefined;
    const rows = await read(stored);
    return totals ? { rows, total, next, totals } : { rows, total, next };
  },
};
