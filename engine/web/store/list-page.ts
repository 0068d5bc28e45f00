// A store's list.
import { STATUS } from "../../app/http.ts";
import { ListState } from "../../app/list-state.ts";
import { formatNumber } from "../../app/number-format.ts";
import { FestiError } from "../../core/errors.ts";
import type { ActionDescription, FieldDescription } from "../../store/actions/describe.ts";
import type { ListParams, ListResult } from "../../store/actions/list.ts";
import { isFormat } from "../../transfer/formats.ts";
import { type Content, render } from "../layout.ts";
import { shownFields } from "./cells.ts";
import { exportLinks } from "./export.ts";
import { filtersOf } from "./filters.ts";
import { iconOf, linkTo } from "./links.ts";
import { type Lineage, lineageOf, treeFieldOf } from "./relations.ts";
import type { Screen } from "./screen.ts";
import { fieldsToRead, tableOf } from "./table.ts";

/** A page does not wait for a count of millions. It says "more than", with a link that counts on. */
const COUNTED_AHEAD = 10_000;
const PAGE_SIZES = [20, 50, 100, 500];

function sortingOf(screen: Screen, state: ListState, field: FieldDescription) {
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
  return { order, path };
}

function pagerOf(screen: Screen, state: ListState, { rows, total, next }: ListResult, page: number, limit: number) {
  const at = (number: number): string => screen.listPath(state.with({ page: number > 1 ? number : null }));
  const last = total === null ? undefined : Math.max(Math.ceil(total / limit), 1);
  const format = (count: number): string => formatNumber(count, screen.t.language, {});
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

/** `parent` shows only under a row, and leads to the list that holds that row. */
function generalLinks(screen: Screen, lineage: Lineage | undefined) {
  const links = (screen.store.generalActions ?? []).map((action) => ({
    ...linkTo(screen, action),
    ...(action.relation && { path: lineage?.upPath }),
  }));
  return links
    .filter(({ path, type }) => path && !isFormat(type))
    .sort((a, b) => Number(a.type === "insert") - Number(b.type === "insert"));
}

const groupedLink = (screen: Screen, action: ActionDescription) => ({
  type: action.type,
  caption: action.caption,
  icon: iconOf(action),
  path: screen.actionPath(action.type),
  // One that a listener has added applies to every row.
  isOwn: screen.action(action.type) !== undefined,
});

async function rowsOf(screen: Screen, params: ListParams): Promise<{ result: ListResult; error?: FestiError }> {
  try {
    return { result: await screen.client.list({ ...params, display: true }) };
  } catch (error) {
    // A mistyped filter keeps the page, so that it can be corrected.
    if (!(error instanceof FestiError) || error.code !== "invalid") throw error;
    screen.response.status = STATUS.invalid;
    return { result: { rows: [], total: 0, next: null }, error };
  }
}

export async function listPage(screen: Screen): Promise<Content> {
  const { store } = screen;
  const state = new ListState(screen.request.query, store.fields);
  const { params, parent, isNarrowed } = state;
  // A search looks through the whole of a tree.
  const treeField = parent || isNarrowed || state.get("tree") === "all" ? undefined : treeFieldOf(screen);
  const offered = shownFields(screen);
  const chosen = offered.filter(({ name }) => state.getAll("column").includes(name));
  const fields =
    chosen.length > 0 ? chosen : offered.filter(({ name, hide }) => !hide && name !== (parent?.name ?? treeField));
  const [page, limit] = [Number(state.get("page")) || 1, Number(state.get("limit")) || store.rowsForPage];
  const lineage = await lineageOf(screen, state);
  screen.back = state.with();
  const { result, error } = await rowsOf(screen, {
    ...params,
    ...(treeField && { filter: { [treeField]: null } }),
    fields: fieldsToRead(screen, fields),
    countLimit: state.get("count") === "all" ? undefined : Math.max(Math.floor((page - 1) * limit), 0) + COUNTED_AHEAD,
  });

  const table = await tableOf(screen, fields, result);
  const caption = screen.action("list")?.caption ?? store.caption;
  const values = {
    ...{ error, isNarrowed, search: state.get("search"), path: screen.listPath("") },
    table: { ...table, columns: table.columns.map((own) => ({ ...own, ...sortingOf(screen, state, own.field) })) },
    general: generalLinks(screen, lineage),
    exports: exportLinks(screen, state),
    grouped: (store.groupedActions ?? []).map((action) => groupedLink(screen, action)),
    wholeTreePath: treeField && screen.listPath(state.with({ tree: "all" })),
    chooser: {
      fields: offered.map((field) => ({ ...field, isShown: fields.includes(field) })),
      kept: [...state.besides(["column"]), ...screen.given],
      resetPath: chosen.length > 0 && screen.listPath(state.with({ column: null })),
    },
    filters: await filtersOf(screen, state, error?.data.fields ?? {}),
    pager: pagerOf(screen, state, result, page, limit),
  };
  const title = lineage ? `${lineage.title}: ${caption}` : caption;
  const content = screen.content("store/list.njk", title, values, lineage?.trail ?? []);
  if (!screen.hears("fetchList")) return content;
  const event = await screen.emit("fetchList", { content: render(screen.visit, content) });
  return { ...content, template: "store/content.njk", values: { store, content: event.content } };
}
