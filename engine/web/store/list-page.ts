// A store's list.
import { STATUS } from "../../app/http.ts";
import { FestiError } from "../../core/errors.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { ListResult } from "../../store/actions/list.ts";
import type { Content } from "../layout.ts";
import { cellOf, shownFields, titleOf } from "./cells.ts";
import { filtersOf } from "./filters.ts";
import { ListState } from "./list-state.ts";
import type { Screen } from "./screen.ts";

/** A page does not wait for a count of millions. It says "more than", with a link that counts on. */
const COUNTED_AHEAD = 10_000;
const PAGE_SIZES = [20, 50, 100, 500];

function columnOf(screen: Screen, state: ListState, field: FieldDescription) {
  const term = field.hasLabel && !field.options ? `_labels.${field.name}` : field.name;
  const current = state.get("sort") || screen.store.sort[0];
  const order = [term, field.name].includes(current ?? "")
    ? "ascending"
    : [`-${term}`, `-${field.name}`].includes(current ?? "")
      ? "descending"
      : undefined;
  const path = field.sorting
    ? screen.listPath(state.with({ sort: order === "ascending" ? `-${term}` : term, page: null }))
    : undefined;
  return { field, order, path };
}

function pagerOf(screen: Screen, state: ListState, { rows, total, next }: ListResult, page: number, limit: number) {
  const at = (number: number): string => screen.listPath(state.with({ page: number > 1 ? number : null }));
  const last = total === null ? undefined : Math.max(Math.ceil(total / limit), 1);
  const format = new Intl.NumberFormat(screen.t.language).format;
  return {
    from: format((page - 1) * limit + 1),
    to: format((page - 1) * limit + rows.length),
    total: total === null ? undefined : format(total),
    atLeast: format((page - 1) * limit + COUNTED_AHEAD),
    countPath: screen.listPath(state.with({ count: "all" })),
    first: page > 1 ? at(1) : undefined,
    previous: page > 1 ? at(Math.min(page - 1, last ?? page)) : undefined,
    next: next ? at(page + 1) : undefined,
    last: last && last > page ? at(last) : undefined,
    sizes: [...new Set([...PAGE_SIZES, screen.store.rowsForPage])]
      .sort((a, b) => a - b)
      .map((size) => ({
        size,
        isCurrent: size === limit,
        path: screen.listPath(state.with({ limit: size, page: null })),
      })),
  };
}

export async function listPage(screen: Screen): Promise<Content> {
  const { store, client } = screen;
  const state = new ListState(screen.request.query, store.fields);
  const offered = shownFields(screen);
  const chosen = offered.filter(({ name }) => state.columns.includes(name));
  const fields = chosen.length > 0 ? chosen : offered.filter(({ hide }) => !hide);
  const insert = screen.action("insert");
  const [page, limit] = [Number(state.get("page")) || 1, Number(state.get("limit")) || store.rowsForPage];
  const countLimit =
    state.get("count") === "all" ? undefined : Math.max(Math.floor((page - 1) * limit), 0) + COUNTED_AHEAD;
  screen.back = state.with();

  let result: ListResult = { rows: [], total: 0, next: null };
  let error: FestiError | undefined;
  try {
    result = await client.list({ ...state.params, fields: fields.map(({ name }) => name), countLimit });
  } catch (failure) {
    // A mistyped filter keeps the page, so that it can be corrected.
    if (!(failure instanceof FestiError) || failure.code !== "invalid") throw failure;
    error = failure;
    screen.response.status = STATUS.invalid;
  }
  const rowActions = store.actions.filter(({ type, custom }) => custom || ["info", "edit", "remove"].includes(type));
  return screen.content("list", screen.action("list")?.caption ?? store.caption, {
    error,
    search: state.get("search"),
    isNarrowed: state.conditions.length > 0 || state.get("search") !== "",
    path: screen.listPath(""),
    insert: insert && screen.linkTo(insert),
    chooser: {
      fields: offered.map((field) => ({ ...field, isShown: fields.includes(field) })),
      kept: state.besides(["column"]),
      resetPath: chosen.length > 0 && screen.listPath(state.with({ column: null })),
    },
    columns: fields.map((field) => columnOf(screen, state, field)),
    filters: await filtersOf(screen, state, error?.data.fields ?? {}),
    pager: pagerOf(screen, state, result, page, limit),
    hasActions: rowActions.length > 0,
    rows: result.rows.map((row) => ({
      title: titleOf(screen, row),
      cells: fields.map((field) => ({ type: field.type, content: cellOf(screen, field, row) })),
      actions: rowActions.map((action) => screen.linkTo(action, row)).filter(({ path }) => path),
    })),
  });
}
