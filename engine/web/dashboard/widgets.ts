// What each type of widget asks its store, and gives its template.
import { formatMoney, formatNumber } from "../../app/number-format.ts";
import type { Widget } from "../../app/routes.ts";
import type { Values } from "../../core/params.ts";
import type { Row } from "../../store/rows.ts";
import { shownFields } from "../store/cells.ts";
import type { Screen } from "../store/screen.ts";
import { fieldsToRead, tableOf } from "../store/table.ts";
import { daysAgo, isPeriod, periodLabeller, periodsBetween } from "./periods.ts";

/** A name that no field is likely to have. */
const VALUE = "measured value";
const POINTS = 12;
const ROWS = 5;
const COLUMNS = 4;

/** With `back`, for so many times `days` earlier. */
function filterOf({ filter = {}, dateField, days }: Widget, back = 0): Values {
  if (dateField === undefined || days === undefined) return filter;
  return { and: [filter, { [dateField]: { gte: daysAgo((back + 1) * days - 1), lte: daysAgo(back * days) } }] };
}

function measureOf({ store, t }: Screen, { measure = { count: "*" } }: Widget) {
  const [[kind, name] = []] = Object.entries(measure);
  const field = kind === "count" ? undefined : store.fields.find((other) => other.name === name);
  const isMoney = field?.type === "price";
  return {
    measures: { [VALUE]: measure },
    currency: field?.currency,
    /** What a group without rows comes to. */
    nothing: kind === "count" || kind === "sum" ? 0 : null,
    show(value: unknown): string {
      if (value === null) return "–";
      if (!isMoney) return formatNumber(value, t.language, { maximumFractionDigits: 2 });
      return formatMoney(kind === "avg" ? Number(value).toFixed(2) : value, field.locale ?? t.language, field.currency);
    },
  };
}

async function numberOf(screen: Screen, widget: Widget): Promise<Values> {
  const { measures, nothing, show } = measureOf(screen, widget);
  const read = async (back: number) =>
    (await screen.client.aggregate({ measures, filter: filterOf(widget, back) })).rows[0]?.[VALUE] ?? nothing;
  const [value, before] = await Promise.all([read(0), widget.days ? read(1) : null]);
  const change = (Number(value ?? Number.NaN) - Number(before)) / Math.abs(Number(before));
  return {
    text: show(value),
    trend: Number.isFinite(change) && {
      sign: Math.sign(change),
      text: formatNumber(change.toFixed(4), screen.t.language, { style: "percent", signDisplay: "exceptZero" }),
    },
  };
}

async function chartOf(screen: Screen, widget: Widget): Promise<Values> {
  const { type, groupBy = "", interval, limit = POINTS } = widget;
  const { t } = screen;
  const { measures, nothing, show, currency } = measureOf(screen, widget);
  const isRanking = type === "bar" && !interval;
  const filter = isRanking ? filterOf(widget) : { and: [filterOf(widget), { [groupBy]: { isNull: false } }] };
  const sort = `-${isRanking ? VALUE : groupBy}`;
  const { rows } = await screen.client.aggregate({ measures, groupBy, interval, filter, sort, limit });
  const pointOf = (label: string, row: Row | undefined) => {
    const value = row?.[VALUE] ?? nothing;
    return { label, value: value === null ? null : Number(value), text: show(value) };
  };
  const labelOf = ({ _labels, [groupBy]: value }: Row): string =>
    String(_labels?.[groupBy] ?? (typeof value === "boolean" ? (value ? t("Yes") : t("No")) : (value ?? "–")));

  function overTime(unit: string) {
    const byPeriod = new Map(rows.flatMap((row) => (isPeriod(row[groupBy]) ? [[row[groupBy] as string, row]] : [])));
    const known = [...byPeriod.keys()];
    const periods = known[0] === undefined ? [] : periodsBetween(known.at(-1) ?? "", known[0], limit);
    const label = periodLabeller(unit, t.language);
    return periods.map((period) => pointOf(label(period), byPeriod.get(period)));
  }

  const ordered = isRanking ? rows : rows.toReversed();
  const points = interval ? overTime(interval) : ordered.map((row) => pointOf(labelOf(row), row));
  return { points, isRanking, currency };
}

async function listOf(screen: Screen, widget: Widget): Promise<Values> {
  const offered = shownFields(screen);
  const fields = widget.fields
    ? [widget.fields].flat().flatMap((name) => offered.filter((field) => field.name === name))
    : offered.filter(({ hide }) => !hide).slice(0, COLUMNS);
  const { sort, limit = ROWS } = widget;
  const params = { filter: filterOf(widget), fields: fieldsToRead(screen, fields), sort, limit };
  const { rows } = await screen.client.list({ ...params, count: false, display: true });
  return { table: await tableOf(screen, fields, { rows }, ["info"]) };
}

export const WIDGETS = { number: numberOf, bar: chartOf, line: chartOf, list: listOf } as const;
