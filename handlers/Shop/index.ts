// The demo shop's handlers: the little that its YAML cannot say.
import { type ActionEvent, type Context, type RemoveEvent, type SaveEvent, ValidationError } from "festi";

export { fillIfEmpty } from "./sample-data.ts";

export async function ship(ctx: Context, { rows }: ActionEvent) {
  for (const order of rows) {
    if (order.status !== "paid") throw new ValidationError(`Order ${order.id} is not paid, so it cannot be shipped`);
    await ctx.store("orders").update(order.id as number, { status: "shipped" });
  }
  return rows.length === 1 ? "The order has been shipped" : `${rows.length} orders have been shipped`;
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
