permission: sales
defaultOrderField: placed_at
defaultOrderDirection: DESC
fields:
  - { name: id, caption: No., sorting: true }
  - { name: customer_id, foreignStore: customers, sorting: true, filter: select }
  - { name: region, foreignStore: regions, filter: select }
  - { name: status, options: { new: New, paid: Paid, shipped: Shipped, cancelled: Cancelled }, filter: select }
  - { name: placed_at, caption: Placed, sorting: true, filter: range }
  - { name: total, currency: EUR, readonly: true, sorting: true, filter: range }
  - { name: note, type: textarea, hide: true }
actions:
  - list
  - info
  - insert
  - edit
  - { type: ship, handler: Shop.ship, permission: write }
  - remove
rowRules:
  - { userType: agent, filters: { region: "S%region%" } }
