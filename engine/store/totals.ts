// The totals under a list, over all the rows that its filter and search admit.
import type { Values } from "../core/params.ts";
import { aggregate } from "./actions/aggregate.ts";
import type { ListParams } from "./actions/list.ts";
import type { View } from "./view.ts";

export async function totalsOf(view: View, { filter, search }: ListParams): Promise<Values | undefined> {
  const wanted = view.store.definition.aggregations?.filter(({ field }) => view.find(field));
  if (!wanted?.length) return undefined;
  const measures = wanted.flatMap(({ field, type = "sum" }, index) =>
    type === "custom" ? [] : [[index, { [type]: field }]],
  );
  const params = { measures: Object.fromEntries(measures), filter, search };
  const [sums] = measures.length > 0 ? ((await aggregate.run(view, params)) as { rows: Values[] }).rows : [];
  const totals: Values = {};
  for (const [index, { field, type }] of wanted.entries()) {
    const event = { field, filter, search, value: sums?.[index] ?? null };
    totals[field] = (type === "custom" ? await view.emit("aggregation", event) : event).value;
  }
  return totals;
}
