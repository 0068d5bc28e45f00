// Rows as `store/table.njk` draws them: in a list, on a dashboard, and under a parent's record.
import { formatNumber } from "../../app/number-format.ts";
import { later } from "../../core/translator.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { ListResult } from "../../store/actions/list.ts";
import type { Row } from "../../store/rows.ts";
import { isPlain, listCellOf, shownFields, showValue, titleOf } from "./cells.ts";
import { isNumeric } from "./formats.ts";
import { rowLinks } from "./links.ts";
import type { Screen } from "./screen.ts";

/** A page may hold no style of its own, and the `width` attribute knows only pixels and percent. */
const PIXELS: Readonly<Record<string, number>> = { px: 1, em: 14, rem: 16, ch: 8 };
const TOTALS: Readonly<Record<string, string>> = {
  sum: later("Sum"),
  avg: later("Average"),
  min: later("Least"),
  max: later("Most"),
  count: later("Count"),
};

/** The fields that a table of these columns reads. Where a function or an address may want others, all of them. */
export function fieldsToRead(screen: Screen, columns: readonly FieldDescription[]): string[] {
  const { store } = screen;
  const isOpenEnded =
    (["loadListData", "prepareListItem", "fetchListCellValueWithLink"] as const).some((name) => screen.hears(name)) ||
    store.actions.some(({ link }) => link) ||
    columns.some(
      (field) => field.url || field.link || field.preset || Object.keys(screen.handlersOf(field)).length > 0,
    ) ||
    columns.some(({ computed, kind }) => computed && kind === "other");
  const read = isOpenEnded ? shownFields(screen) : columns;
  return [...new Set([...read.map(({ name }) => name), ...store.relations.map(({ field }) => field)])];
}

function columnOf(field: FieldDescription) {
  const { type, width, containerCss, sensitive } = field;
  const pixels = PIXELS[width?.replace(/^\d+/, "") ?? ""];
  const classes = [`is-${type}`, isNumeric(field) && "numeric", sensitive && "sensitive", containerCss];
  return {
    field,
    cssClass: classes.filter(Boolean).join(" "),
    width: pixels ? Number.parseInt(width ?? "", 10) * pixels : width,
  };
}

function totalOf(screen: Screen, field: FieldDescription, value: unknown) {
  const { type = "sum" } = screen.store.aggregations?.find((total) => total.field === field.name) ?? {};
  if (value === undefined) return undefined;
  const caption = TOTALS[type] && screen.t(TOTALS[type]);
  if (type === "count") return { caption, content: formatNumber(value, screen.t.language, {}) };
  const shown = type === "avg" && value !== null ? Number(value).toFixed(field.decimals ?? 2) : value;
  return { caption, content: showValue(screen, field, { [field.name]: shown }) };
}

function editPathOf(screen: Screen, field: FieldDescription, row: Row): string | undefined {
  const action = row._meta?.actions.includes("grideditor") ? screen.action("grideditor") : undefined;
  const isOpen =
    !field.readonly && !screen.store.key.includes(field.name) && (action?.fields?.includes(field.name) ?? true);
  return action && isOpen ? screen.actionPath(action.type, row, [["field", field.name]]) : undefined;
}

/** With `only`, rows have just those actions, and their cells cannot be edited. */
export async function tableOf(
  screen: Screen,
  wanted: readonly FieldDescription[],
  { rows: found, totals }: Pick<ListResult, "rows" | "totals">,
  only?: readonly string[],
) {
  const event = await screen.emit("loadListData", { rows: found, fields: wanted.map(({ name }) => name) });
  const columns = event.fields.flatMap((name) => screen.field(name) ?? []).map(columnOf);
  const plain = new Set(columns.map(({ field }) => field).filter((field) => isPlain(screen, field)));
  const rows = [];
  for (const row of event.rows) {
    const cells = [];
    for (const { field, cssClass } of columns) {
      const editPath = only ? undefined : editPathOf(screen, field, row);
      const content = plain.has(field) ? showValue(screen, field, row) : await listCellOf(screen, field, row);
      cells.push({ cssClass, editPath, caption: field.caption, content });
    }
    const key = screen.keyParts(row);
    rows.push({
      cells,
      title: titleOf(screen, row),
      cssClass: row._meta?.cssClass,
      key: key && JSON.stringify(key),
      applying: JSON.stringify(row._meta?.actions ?? []),
      actions: rowLinks(screen, row, only),
    });
  }
  const sums = columns.map(({ field, cssClass }) => ({ cssClass, ...totalOf(screen, field, totals?.[field.name]) }));
  return {
    columns,
    rows,
    hasActions: rows.some(({ actions }) => actions.length > 0),
    totals: sums.some((sum) => "content" in sum) ? sums : undefined,
  };
}
