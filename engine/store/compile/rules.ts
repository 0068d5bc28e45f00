// Compiles `search`, `filters`, `externalValues` and `rowRules`, and tries each against the table.
import { createTranslator } from "../../core/translator.ts";
import type { Column } from "../../database/catalog.ts";
import { ValueError } from "../../database/errors.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { RowRuleDefinition, StoreDefinition } from "../../definitions/types.ts";
import { compileFilter, FilterError, operatorsOf } from "../filter.ts";
import type { Field, Rule, StoreHead } from "../model.ts";
import { expandPlaceholders, PLACEHOLDERS } from "../placeholders.ts";
import { parseForced, ruleScope } from "../rules.ts";
import { noSuchColumn } from "./head.ts";
import type { Linker } from "./linker.ts";

type Conditions = Pick<RowRuleDefinition, "search" | "filters" | "externalValues">;
type Ruled = StoreHead & { readonly fields: readonly Field[] };

const ENGLISH = createTranslator("en", new Map());

function checkPlaceholders(value: unknown, place: Place, linker: Linker): void {
  if (typeof value === "object" && value !== null) {
    for (const [key, inner] of Object.entries(value)) checkPlaceholders(inner, place.at(key), linker);
  }
  for (const [text, kind] of typeof value === "string" ? value.matchAll(PLACEHOLDERS) : []) {
    if (kind !== "S")
      linker.problems.error(place, `${text} cannot stand here; use S%name%, an attribute of the caller's account`);
  }
}

function checkFilter({ value, place }: Located<Record<string, unknown>>, store: Ruled, linker: Linker): void {
  // One condition at a time, so that each wrong one is reported.
  for (const [name, condition] of Object.entries(value)) {
    try {
      compileFilter({ [name]: condition }, ruleScope(store, linker.dialect, ENGLISH, undefined, store.alias));
    } catch (error) {
      if (!(error instanceof FilterError)) throw error;
      linker.problems.error(place.at(...error.path).key, `${quote(error.path.at(-1) ?? name)}: ${error.reason}`);
    }
  }
}

function compileRule(
  { value, place }: Located<Conditions>,
  roles: string[] | undefined,
  store: Ruled,
  linker: Linker,
): Rule {
  const forced = new Map<Column, unknown>();
  function force(name: string, input: unknown, at: Place): void {
    const column = store.columnNamed(name);
    if (!column) return void linker.problems.error(at.key, noSuchColumn(store.table, name));
    if (!column.generated) forced.set(column, input);
    try {
      if (expandPlaceholders(input, undefined) !== undefined) parseForced(store, linker.dialect, column, input);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      linker.problems.error(at.key, `${quote(name)}: ${error.text}`);
    }
  }

  for (const key of ["search", "filters", "externalValues"] as const)
    checkPlaceholders(value[key], place.at(key), linker);
  for (const key of ["search", "filters"] as const)
    checkFilter({ value: value[key] ?? {}, place: place.at(key) }, store, linker);
  for (const [name, input] of Object.entries(value.externalValues ?? {}))
    force(name, input, place.at("externalValues", name));
  for (const [name, condition] of Object.entries(value.filters ?? {})) {
    const equality = store.columnNamed(name) && operatorsOf(condition).find(([operator]) => operator === "eq");
    if (equality) force(name, equality[1], place.at("filters", name));
  }
  return { roles, filters: [value.search, value.filters].filter((filter) => filter !== undefined), forced };
}

export function compileRules(document: Located<StoreDefinition>, store: Ruled, linker: Linker): Rule[] {
  const forRoles = document.place
    .at("rowRules")
    .items(document.value.rowRules)
    .map((rule) => {
      const { userType, all, search, filters, externalValues } = rule.value;
      const limits = Object.keys({ ...search, ...filters }).length > 0;
      if (all && limits)
        linker.problems.error(rule.place.at("all"), '"all" lifts the limits that this rule also sets; keep one');
      // An empty rule would open every row to someone who meant to close them.
      if (!all && !limits && ![...(rule.place.mark?.children.values() ?? [])].some((mark) => mark.discarded)) {
        const rest = externalValues ? ", since externalValues limits no rows" : "";
        linker.problems.error(rule.place, `this rule needs "search", "filters" or "all: true"${rest}`);
      }
      return compileRule(rule, linker.roles(userType, rule.place.at("userType")), store, linker);
    });
  return [compileRule(document, undefined, store, linker), ...forRoles];
}
