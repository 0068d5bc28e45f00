// `store.prefill`: the values that the form for a new row starts with.
import type { Values } from "../../core/params.ts";
import type { Field } from "../model.ts";
import { isWritable } from "../save/validate.ts";
import { startingValueOf } from "./describe-field.ts";
import { type ListParams, type ListResult, list } from "./list.ts";
import { FILTER, names, SEARCH, type StoreMethod } from "./store-method.ts";

export type PrefillParams = Pick<ListParams, "filter" | "search" | "sort">;

export const prefill: StoreMethod<PrefillParams> = {
  title: "Suggest a new row's values",
  description:
    "Returns { values }: what the form for a new row starts with. The parameters say which list the form was opened from.",
  params: { filter: FILTER, search: SEARCH, sort: names("The list's order.") },
  actions: () => ["insert", "batchInsert"],

  async run(view, { filter, search, sort }): Promise<{ values: Values }> {
    const { store } = view;
    const [action] = view.usable(["insert", "batchInsert"]);
    const fields = view.fields.filter((field) => isWritable(view, field, action?.fields));
    const copies = action?.definition.prefill && view.usable(["list"]).length > 0;
    const params = { filter, search, sort, limit: 1, count: false, fields: fields.map(({ name }) => name) };
    const [first] = copies ? ((await list.run(view, params)) as ListResult).rows : [];
    const isCopied = (field: Field): boolean => !store.key.includes(field) && !field.takesFile && !field.secret;
    const entries = fields.map((field) => [
      field.name,
      (isCopied(field) ? first?.[field.name] : undefined) ?? startingValueOf(field),
    ]);
    const values: Values = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    const event = { action: "insert", fields: params.fields, values };
    return { values: (await view.emit("fieldsPrefillValues", event)).values };
  },
};
