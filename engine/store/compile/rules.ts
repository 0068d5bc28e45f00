// Compiles `search`, `filters`, `externalValues` and `rowRules`, and tries each against the table.
import type { Column } from "../../database/catalog.ts";
import { ValueError } from "../../database/errors.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { RowRuleDefinition, StoreDefinition } from "../../definitions/types.ts";
import { operatorsOf } from "../filter.ts";
import { noSuchColumn } from "../joins.ts";
import type { Rule } from "../model.ts";
import { expandPlaceholders, NO_VALUES, PLACEHOLDERS } from "../placeholders.ts";
import { parseForced, type Ruled, ruleScope } from "../rules.ts";
import { checkFilter } from "./conditions.ts";
import type { Linker } from "./linker.ts";

type Conditions = Pick<RowRuleDefinition, "search" | "filters" | "externalValues">;

function checkPlaceholders(value: unknown, place: Place, allowed: string, linker: Linker): void {
  if (typeof value === "object" && value !== null) {
    for (const [key, inner] of Object.entries(value)) checkPlaceholders(inner, place.at(key), allowed, linker);
  }
  for (const [text, kind = ""] of typeof value === "string" ? value.matchAll(PLACEHOLDERS) : []) {
    if (!allowed.includes(kind))
      linker.problems.error(place, `${text} cannot stand here; use S%name%, an attribute of the caller's account`);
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
    if (store.fields.some((field) => field.column === column && field.secret))
      linker.problems.error(at.key, `${quote(name)} is encrypted or hashed, so no value can be forced on it`);
    if (!column.generated) forced.set(column, input);
    try {
      if (expandPlaceholders(input, NO_VALUES) !== undefined) parseForced(store, linker.dialect, column, input);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      linker.problems.error(at.key, `${quote(name)}: ${error.text}`);
    }
  }

  // A request's values are the caller's choice, and C%name% stands for one of these very conditions.
  for (const key of ["search", "filters", "externalValues"] as const)
    checkPlaceholders(value[key], place.at(key), roles ? "S" : key === "externalValues" ? "SGC" : "SG", linker);
  for (const key of ["search", "filters"] as const)
    checkFilter(
      { value: value[key] ?? {}, place: place.at(key) },
      (scope) => ruleScope(store, linker.dialect, scope),
      linker,
    );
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
