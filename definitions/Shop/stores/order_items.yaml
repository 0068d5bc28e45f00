permission: finance
fields:
  - { name: order_id, foreignStore: orders, foreignValueField: id, filter: exact }
  - { name: product_id, foreignStore: products, filter: select }
  - { name: quantity, sorting: true }
  - { name: amount, currency: EUR, sorting: true, hint: "Follows the list price, unless you change it." }
aggregations: [{ field: amount }]
actions: [list, insert, edit, remove]
listeners:
  - { event: store.updateValues, handler: Shop.addUpOrder }
  - { event: store.remove, handler: Shop.addUpOrder }
  - { event: store.fetchForm, handler: Shop.addAmountScript }
  - { event: store.frontendEvent, handler: Shop.quote }
