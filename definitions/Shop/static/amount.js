// In an order item's form, asks the server for the amount whenever the product or the quantity changes.
document.addEventListener("change", async ({ target: { form, name } }) => {
  if (form?.dataset.store !== "Shop.order_items" || !["product_id", "quantity"].includes(name)) return;
  const data = Object.fromEntries(new FormData(form));
  const answer = await Jimbo.getDataGridStoreInstance("order_items").fireBackendEvent("quote", data);
  if (answer?.result) form.elements.amount.value = answer.result;
});
