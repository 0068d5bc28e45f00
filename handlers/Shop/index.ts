// The demo shop's handlers: the little that its YAML cannot say.
import type { ActionEvent, Context, PageEvents, RemoveEvent, SaveEvent } from "festi";

export { fillIfEmpty } from "./sample-data.ts";

export async function ship(ctx: Context, { rows }: ActionEvent) {
  for (const { id } of rows) await ctx.store("orders").update(id as number, { status: "shipped" });
  return rows.length === 1 ? "The order has been shipped" : `${rows.length} orders have been shipped`;
}

export async function restock(ctx: Context, { rows, values }: ActionEvent) {
  for (const { id, stock } of rows)
    await ctx.store("products").update(id as number, { stock: Number(stock) + Number(values.packs) });
  return `${values.packs} packs of each have been added`;
}

export async function warnOfNamesake(ctx: Context, { data, key }: PageEvents["wizardStepChange"]) {
  if (data._currentStep !== 1 || key !== null) return;
  const { total } = await ctx.store("customers").list({ filter: { name: String(data.name) }, limit: 1 });
  if (total) ctx.response?.notify(`There is a customer called ${data.name} already`);
}

export const addAmountScript = (ctx: Context): void => ctx.includeStatic("amount.js");

export async function quote(ctx: Context, event: PageEvents["frontendEvent"]) {
  const { product_id: product = Object(event.key).product_id, quantity } = event.data;
  if (event.name !== "quote" || !product || !(Number(quantity) > 0)) return;
  const { row } = await ctx.store("products").get(String(product));
  event.result = (Number(row.price) * Number(quantity)).toFixed(2);
}

export async function addUpOrder(ctx: Context, { key }: SaveEvent | RemoveEvent) {
  await ctx.db.execute(
    "UPDATE orders SET total = (SELECT COALESCE(ROUND(SUM(amount), 2), 0) FROM order_items WHERE order_id = :order_id) WHERE id = :order_id",
    key as { order_id: number },
  );
}

export async function topProducts(ctx: Context, { limit }: { limit: number }) {
  const measures = { revenue: { sum: "amount" } } as const;
  const { rows } = await ctx
    .store("order_items")
    .aggregate({ measures, groupBy: "product_id", sort: "-revenue", limit });
  return rows.map((row) => ({ product: row._labels?.product_id, revenue: row.revenue }));
}
