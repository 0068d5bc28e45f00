// `store.options`: the values that a field can take, or else those that it has.
import type { Values } from "../../core/params.ts";
import { and, limit as limitTo, selectList, sql } from "../../database/sql.ts";
import type { Value } from "../../database/values.ts";
import type { Option, OptionQuery } from "../model.ts";
import { termsOf } from "../search.ts";
import type { View } from "../view.ts";
import { count, type StoreMethod } from "./store-method.ts";

export interface OptionsResult {
  readonly options: Option[];
  readonly more: boolean;
}

async function distinctValues(view: View, name: string, { search, limit }: OptionQuery): Promise<Option[]> {
  const { dialect } = view;
  const { ref, read } = view.comparable(name, "field");
  const terms = termsOf(view, search).map((term) => dialect.contains(ref.sql, term));
  const { rows } = await view.database.query(sql`
    SELECT DISTINCT ${selectList([dialect.comparable(ref)])} FROM ${view.from}
    WHERE ${and([view.reach, sql`${ref.sql} IS NOT NULL`, ...terms])} ORDER BY 1 ${limitTo(limit)}`);
  return rows.map(([stored]) => ({ value: read(stored) as Value, label: String(read(stored)) }));
}

export const options: StoreMethod<{ field: string; search?: string; values?: Values; limit?: number }> = {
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
  },
  actions: () => ["list", "insert", "edit"],

  async run(view, { field: name, search = "", values = {}, limit = 50 }): Promise<OptionsResult> {
    const field = view.field(name, "field");
    const query = { search, values, limit: limit + 1 };
    // Distinct values are the rows' own, which a store that only takes new rows does not show.
    if (!field.options) view.permit(["list"]);
    const found = await (field.options?.(view, query) ?? distinctValues(view, name, query));
    return { options: found.slice(0, limit), more: found.length > limit };
  },
};
