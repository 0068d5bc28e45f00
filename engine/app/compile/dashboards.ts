// Compiles the dashboards, and checks each widget against its store.
import type { Caller } from "../../core/caller.ts";
import { ValidationError } from "../../core/errors.ts";
import { EMPTY } from "../../database/sql.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { DashboardDefinition, WidgetDefinition } from "../../definitions/types.ts";
import { isDated, measureOf } from "../../store/actions/aggregate.ts";
import { compileCondition } from "../../store/compile/conditions.ts";
import { expandPlaceholders } from "../../store/placeholders.ts";
import type { Stores } from "../../store/registry.ts";
import { View } from "../../store/view.ts";
import type { Dashboard, Widget } from "../routes.ts";
import type { ProjectLinker } from "./linker.ts";

type Key = keyof WidgetDefinition;

interface Scope {
  readonly linker: ProjectLinker;
  readonly stores: Stores;
  /** One who may read every field. */
  readonly caller: Caller;
}

const COMMON: readonly Key[] = ["type", "store", "caption", "width", "filter", "dateField", "days"];
const CHART: readonly Key[] = ["measure", "groupBy", "interval", "limit"];
const KEYS: Readonly<Record<WidgetDefinition["type"], readonly Key[]>> = {
  number: ["measure"],
  bar: CHART,
  line: CHART,
  list: ["fields", "sort", "limit"],
};

function checkWidget({ value, place }: Located<WidgetDefinition>, view: View, { problems }: ProjectLinker): void {
  const { type, groupBy, interval, dateField, days, measure } = value;

  /** The store's methods would refuse the same, but only once someone opens the page. */
  function attempt<T>(at: Place, check: () => T): T | undefined {
    try {
      return check();
    } catch (error) {
      if (error instanceof ValidationError)
        return void problems.error(at, Object.values(error.data.fields ?? {}).join());
      throw error;
    }
  }
  const comparable = (key: Key, name: string | undefined) =>
    name === undefined ? undefined : attempt(place.at(key), () => view.comparable(name, key));
  const needs = (key: Key, other: Key): unknown =>
    place.at(other).mark ?? problems.error(place.at(key), `this needs ${quote(other)}`);

  for (const key of Object.keys(value) as Key[]) {
    if (![...COMMON, ...KEYS[type]].includes(key))
      problems.error(place.at(key).key, `${quote(key)} has no meaning for a ${type} widget; remove it`);
  }
  if (KEYS[type] === CHART) needs("type", "groupBy");
  if (days !== undefined) needs("days", "dateField");
  if (dateField !== undefined) needs("dateField", "days");
  const [grouped, dated] = [comparable("groupBy", groupBy), comparable("dateField", dateField)];
  if (interval && grouped && !isDated(grouped)) problems.error(place.at("interval"), `${quote(groupBy)} is not a date`);
  if (dated && !isDated(dated)) problems.error(place.at("dateField"), `${quote(dateField)} is not a date`);
  comparable("sort", value.sort?.replace(/^-/, ""));
  for (const field of place.at("fields").items(value.fields)) attempt(field.place, () => view.field(field.value, ""));
  if (measure) attempt(place.at("measure"), () => measureOf(view, "value", measure));
}

function checkFilter({ value, place }: Located<WidgetDefinition>, view: View, linker: ProjectLinker): void {
  const { dialect } = view;
  const operand = (name: string) => {
    const { operand: own, ref, convert } = view.find(name) ?? {};
    return own?.(view) ?? (ref ? { ref, convert } : view.unknown(name));
  };
  compileCondition(
    { value: value.filter ?? {}, place: place.at("filter") },
    EMPTY,
    ({ t, lookup }) => ({ dialect, t, operand, expand: (input) => expandPlaceholders(input, lookup) }),
    linker,
  );
}

function compileWidget(plugin: string, widget: Located<WidgetDefinition>, { linker, stores, caller }: Scope): Widget[] {
  const { value, place } = widget;
  const store = stores.byId.get(linker.storeHead(value.store, plugin, place.at("store"))?.id ?? "");
  if (!store) return [];
  if (!store.actions.has("list"))
    linker.problems.error(place.at("store"), `a widget needs the action "list", which ${store.id} lacks`);
  for (const check of [checkWidget, checkFilter]) check(widget, new View(store, caller), linker);
  return [{ ...value, store, caption: value.caption ?? store.caption }];
}

export const compileDashboard = (
  plugin: string,
  { value, place }: Located<DashboardDefinition>,
  scope: Scope,
): Dashboard => ({
  caption: value.caption,
  widgets: place
    .at("widgets")
    .items(value.widgets)
    .flatMap((widget) => compileWidget(plugin, widget, scope)),
});
