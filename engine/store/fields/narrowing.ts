// What a definition says of the rows that a field refers to: which of them count, and in which order.
import type { Values } from "../../core/params.ts";
import { type ColumnRef, columnRef, equalsAny } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { and, FALSE, type Sql, sql, TRUE } from "../../database/sql.ts";
import { compileCondition, compileSql } from "../compile/conditions.ts";
import { noSuchColumn } from "../joins.ts";
import type { Condition } from "../model.ts";
import { expandPlaceholders, placeholdersIn } from "../placeholders.ts";
import type { View } from "../view.ts";
import type { FieldSource } from "./field-type.ts";
import type { ForeignTarget } from "./foreign-target.ts";

/** PHP Festi writes a list as one text, with `|` or commas. */
export const namesIn = (written: string | readonly string[] | undefined): string[] =>
  typeof written === "string" ? written.split(/[|,]/).flatMap((name) => name.trim() || []) : [...(written ?? [])];

export function compileLimit(source: FieldSource, target: ForeignTarget, key: "valuesWhere" | "condition"): Condition {
  const { definition, place, linker } = source;
  const value = definition[key];
  if (value === undefined) return () => TRUE;
  const operand = (name: string) => {
    const column = target.find(name);
    return column ? { ref: columnRef(column, target.alias) } : noSuchColumn(target.table, name);
  };
  return compileCondition(
    { value, place: place.at(key) },
    target.trial,
    ({ t, lookup }) => ({ dialect: linker.dialect, t, operand, expand: (input) => expandPlaceholders(input, lookup) }),
    linker,
  );
}

export function compileOrder({ definition, place, linker }: FieldSource, target: ForeignTarget): Sql | undefined {
  const key = definition.foreignOrderBy === undefined ? "valuesOrderBy" : "foreignOrderBy";
  const value = definition[key];
  if (value === undefined) return undefined;
  const column = target.find(value);
  if (column) return linker.dialect.comparable(columnRef(column, target.alias));
  const order = compileSql({ value, place: place.at(key) }, linker);
  void linker.probe.run(sql`SELECT 1 FROM ${target.trial} WHERE 1 = 0 ORDER BY ${order}`, place.at(key));
  return order;
}

/** The fields, of the store or of an action's form, that `valuesWhere` names as `G%field%`. */
function fieldsInWhere({ definition, store }: FieldSource): string[] {
  const { fields = store.table.columns, actions = [], grouped = [] } = store.definition;
  const forms = [...actions, ...grouped].flatMap((action) => (typeof action === "string" ? [] : (action.form ?? [])));
  const names = [...fields, ...forms].flatMap(({ name }) => name);
  return placeholdersIn(definition.valuesWhere, "G").filter((name) => names.includes(name));
}

export function dependenciesOf(source: FieldSource): string[] {
  const { ajaxParent = [], ajaxFormFields } = source.definition;
  return [...new Set([ajaxParent, fieldsInWhere(source), namesIn(ajaxFormFields)].flat())];
}

function underParent({ definition, store, refuse }: FieldSource, target: ForeignTarget) {
  const { ajaxParent: parent, ajaxParentColumn } = definition;
  if (
    parent === undefined ||
    (ajaxParentColumn === undefined && placeholdersIn(definition.valuesWhere, "G").includes(parent))
  )
    return undefined;
  const name = ajaxParentColumn ?? store.columnNamed(parent)?.name ?? parent;
  const column = target.find(name);
  if (!column) return void refuse("ajaxParentColumn", `${noSuchColumn(target.table, name)}; see "ajaxParentColumn"`);
  return ({ dialect }: View, values: Values): Sql => {
    const given = [values[parent] ?? []].flat().filter((value) => value !== "");
    const inputs = given.map((value) => (typeof value === "boolean" && column.kind !== "boolean" ? +value : value));
    try {
      return equalsAny(dialect, columnRef(column, target.alias), inputs);
    } catch (error) {
      if (error instanceof ValueError) return FALSE;
      throw error;
    }
  };
}

/** Which rows can be picked, given the form's values. */
export type Narrowing = (view: View, values: Values | undefined) => Sql;

/** A filter has no form. Where `valuesWhere` cannot do without one, it offers the rows that are `inUse`. */
export function compileNarrowing(
  source: FieldSource,
  target: ForeignTarget,
  inUse: (view: View, key: ColumnRef) => Sql,
): Narrowing {
  const where = compileLimit(source, target, "valuesWhere");
  const parent = underParent(source, target);
  const needsForm = fieldsInWhere(source).length > 0;
  return (view, values) => {
    if (values) return and([where(view.scopeWith(values)), parent?.(view, values) ?? TRUE]);
    if (!needsForm) return where(view);
    return source.isStored && view.usable(["list"]).length > 0
      ? inUse(view, columnRef(target.key, target.alias))
      : FALSE;
  };
}
