// `store.options`: the values that a field can take, or else those that it has.
import type { Values } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import { and, EMPTY, limit as limitTo, selectList, sql } from "../../database/sql.ts";
import type { Value } from "../../database/values.ts";
import type { Field, Option, OptionQuery } from "../model.ts";
import { forcedValues } from "../rules.ts";
import { namedValues } from "../save/assignments.ts";
import { termsOf } from "../search.ts";
import type { View } from "../view.ts";
import { count, type StoreMethod } from "./store-method.ts";

const FORMS = ["list", "insert", "edit", "grideditor", "batchInsert"];

export interface OptionsResult {
  readonly options: Option[];
  readonly more: boolean;
}

async function distinctValues(view: View, name: string, query: OptionQuery, scanLimit: number | undefined) {
  const { dialect } = view;
  const { search, limit, selected } = query;
  const { ref, read } = view.comparable(name, "field");
  const terms = termsOf(view, search).map((term) => dialect.contains(ref.sql, term));
  const where = and([view.reach, view.filter(selected && { [name]: selected }), ...terms]);
  const { rows } = await view.database.query(sql`
    SELECT festi_0, COUNT(*) FROM (
      SELECT ${selectList([dialect.comparable(ref)])} FROM ${view.from} WHERE ${where} ${scanLimit ? limitTo(scanLimit + 1) : EMPTY}
    ) AS scanned GROUP BY festi_0 ORDER BY 1 ${limitTo(limit + 1)}`);
  const found = rows.flatMap(([stored]): Option[] => {
    const value = stored === null ? null : typeof read(stored) === "object" ? String(stored) : (read(stored) as Value);
    return value === null ? [] : [{ value, label: String(value) }];
  });
  return { found, isCut: rows.reduce((sum, [, times]) => sum + Number(times), 0) > (scanLimit ?? Infinity) };
}

export interface OptionsParams {
  readonly search?: string;
  readonly values?: Values;
  readonly limit?: number;
  readonly selected?: readonly Value[];
  readonly action?: string;
  readonly scanLimit?: number;
}

function fieldOf(view: View, name: string, action: string | undefined): Field {
  const form = view.store.actions.get(action ?? "")?.form?.filter(({ readGuard }) => permits(view.caller, readGuard));
  const field = form?.find((other) => other.name === name && other.options);
  // A row's own fields are not for those who may only run an action.
  if (!field) view.permit(FORMS);
  return field ?? view.field(name, "field");
}

export const options: StoreMethod<OptionsParams & { field: string }> = {
  title: "Find a field's values",
  description:
    "Returns { options: [{ value, label }], more }: what a reference or a choice can be set to, or the distinct values of another field. Use it to turn a name into a key.",
  params: {
    field: { description: "The field's name.", type: "string" },
    search: { description: "Words that a label must hold.", type: "string", optional: true },
    values: {
      description: "The other fields' values, for a field whose options depend on them.",
      type: "object",
      optional: true,
    },
    limit: count("The most options to return. Default: 50."),
    selected: {
      description: "Only these values, to learn their labels.",
      type: "array",
      items: { anyOf: [{ type: "string" }, { type: "number" }, { type: "boolean" }] },
      maxItems: 400,
      optional: true,
    },
    action: { description: "The action whose own form has the field.", type: "string", optional: true },
    scanLimit: count("Looks for distinct values in only this many rows; `more` is true if there are others.", 1e13),
  },
  actions: ({ action }) => (action === undefined ? FORMS : [action]),

  async run(view, { field: name, search = "", values: given, selected, ...params }): Promise<OptionsResult> {
    const field = fieldOf(view, name, params.action);
    const limit = selected?.length ?? Math.min(params.limit ?? 50, field.definition.foreignLimit ?? Infinity);
    const isRow = field.dependsOn?.length && view.fields.includes(field);
    const values = given && isRow ? { ...given, ...namedValues(view, forcedValues(view)) } : given;
    const query = { search, values, selected, limit: limit + 1 };
    // Distinct values are the rows' own, which a store that only takes new rows does not show.
    if (!field.options) view.permit(["list"]);
    const { found, isCut } = field.options
      ? { found: await field.options(view, query), isCut: false }
      : await distinctValues(view, name, query, params.scanLimit);
    return { options: found.slice(0, limit), more: isCut || found.length > limit };
  },
};
