permission: finance
fields:
  - { name: order_id, foreignStore: orders, filter: exact }
  - { name: product_id, foreignStore: products, filter: select }
  - { name: quantity, sorting: true }
  - { name: amount, currency: EUR, sorting: true }
actions: [list, info, insert, edit, remove]
listeners:
  - { event: store.updateValues, handler: Shop.addUpOrder }
  - { event: store.remove, handler: Shop.addUpOrder }
