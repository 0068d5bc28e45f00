// Checks and compiles what shapes a store's pages: form sections, totals, highlights and links in cells.
import type { Listeners } from "../../core/events.ts";
import { choices } from "../../core/params.ts";
import { EMPTY } from "../../database/sql.ts";
import type { Located } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { StoreDefinition } from "../../definitions/types.ts";
import { canMeasure } from "../actions/aggregate.ts";
import type { Condition, Field, Highlight, Store } from "../model.ts";
import { placeholdersIn, rowValuesIn } from "../placeholders.ts";
import { type Ruled, ruleScope } from "../rules.ts";
import { compileCondition } from "./conditions.ts";
import { checkFieldName } from "./fields.ts";
import type { Linker } from "./linker.ts";

export type Shaped = Ruled & Pick<Store, "relations">;

/** A filter over one row, which may also name computed fields. `onField` hears of each field that it names. */
export function compileRowCondition(
  filter: Located<Record<string, unknown>>,
  store: Ruled,
  linker: Linker,
  onField?: (field: Field) => void,
): Condition {
  const names = store.fields.filter(({ ref }) => ref).map(({ name }) => name);
  return compileCondition(
    filter,
    EMPTY,
    (scope) => {
      const rules = ruleScope(store, linker.dialect, scope);
      const operand = (name: string) => {
        const field = store.fields.find((other) => other.name === name || other.slot === name);
        if (field) onField?.(field);
        if (field?.ref) return { ref: field.ref, convert: field.convert };
        if (!field && store.groups.length === 0) return rules.operand(name);
        return `${scope.t('"%s" cannot be filtered, sorted or grouped by', name)}. ${choices(scope.t, name, names)}`;
      };
      return { ...rules, operand };
    },
    linker,
  );
}

export function checkRowValues(template: Located<string | undefined>, store: Ruled, linker: Linker): void {
  if (template.value === undefined) return;
  const names = store.fields.map(({ name }) => name);
  for (const value of rowValuesIn(template.value)) checkFieldName({ ...template, value }, names, linker);
}

export function compileHighlights(
  { value, place }: Located<StoreDefinition>,
  store: Ruled,
  linker: Linker,
): Highlight[] {
  return place
    .at("highlights")
    .items(value.highlights)
    .map(({ value: { cssClass, fields: filter }, place: at }) => {
      const fields = new Set<Field>();
      const written = { value: filter, place: at.at("fields") };
      return {
        cssClass,
        condition: compileRowCondition(written, store, linker, fields.add.bind(fields)),
        fields: [...fields],
      };
    });
}

function checkAggregations({ value, place }: Located<StoreDefinition>, store: Ruled, own: Listeners, linker: Linker) {
  const seen = new Set<string>();
  const names = store.fields.map(({ name }) => name);
  for (const item of place.at("aggregations").items(value.aggregations)) {
    const { field: name, type = "sum" } = item.value;
    const refuse = (message: string): void => linker.problems.error(item.place, message);
    checkFieldName({ value: name, place: item.place.at("field") }, names, linker);
    if (seen.has(name)) refuse(`field ${quote(name)} has a total already; keep one`);
    seen.add(name);
    const field = store.fields.find((other) => other.name === name);
    const column = field?.ref?.column;
    const fits = column && canMeasure(type, column);
    if (type === "custom" && own.of("store.aggregation").length === 0)
      refuse('a custom total needs a listener of store.aggregation under this store\'s "listeners"');
    if (type !== "custom" && field && !fits) refuse(`${quote(type)} cannot be taken of ${quote(name)}`);
  }
}

export function checkDisplay(document: Located<StoreDefinition>, store: Shaped, own: Listeners, linker: Linker): void {
  const { value, place } = document;
  const { problems } = linker;
  const sections = place.at("sections").items(value.sections);
  const names = sections.map((section) => section.value.name);
  for (const section of sections.filter((other, index) => names.indexOf(other.value.name) !== index))
    problems.error(section.place, `section ${quote(section.value.name)} is listed twice; keep one`);
  if (value.sectionsMode && sections.length === 0) problems.error(place.at("sectionsMode"), 'this needs "sections"');
  const conditions = Object.keys(
    Object.assign({}, ...[value, ...(value.rowRules ?? [])].flatMap((rule) => [rule?.search, rule?.filters])),
  );
  for (const name of placeholdersIn([value.fields, value.actions, value.grouped, value.highlights], "C")) {
    if (!conditions.includes(name))
      problems.error(
        place.at("fields"),
        `C%${name}% names no condition of "search" or "filters"${suggest(name, conditions)}`,
      );
  }
  for (const { value: field, place: at } of place.at("fields").items(value.fields)) {
    const { section, clicable } = field;
    if (section !== undefined && !names.includes(section))
      problems.error(
        at.at("section"),
        `there is no section ${quote(section)} under "sections"${suggest(section, names)}`,
      );
    if (clicable === true && !store.relations.some(({ type }) => type === "child"))
      problems.error(
        at.at("clicable"),
        'this needs a child under "relations"; "clicable: info" leads to the row itself',
      );
    for (const key of ["url", "link", "fileName"] as const)
      checkRowValues({ value: field[key], place: at.at(key) }, store, linker);
  }
  checkAggregations(document, store, own, linker);
}
