permission: sales
defaultOrderField: placed_at
defaultOrderDirection: DESC
fields:
  - { name: id, caption: No., sorting: true }
  - { name: region, foreignStore: regions, filter: select, containerCss: hidden-xs }
  - { name: customer_id, foreignStore: customers, ajaxParent: region, sorting: true, filter: select }
  - name: status
    options: { new: New, paid: Paid, shipped: Shipped, cancelled: Cancelled }
    filter: multiple
  - { name: placed_at, caption: Placed, default: now, format: "%e %b %Y", sorting: true, filter: range }
  - { name: total, currency: EUR, readonly: true, sorting: true, filter: range }
  - { name: note, type: textarea, hide: true }
relations:
  - { type: child, foreignTable: order_items, caption: Items, cascade: true }
aggregations: [{ field: total }]
highlights:
  - { cssClass: muted, fields: { status: cancelled } }
actions:
  - list
  - { type: ship, icon: truck, handler: Shop.ship, permission: write, when: { status: paid }, confirmDialog: false }
  - { type: info, title: "Order %id%" }
  - { type: insert, caption: New order, title: New order, button: Add }
  - { type: edit, title: "Order %id%" }
  - { type: grideditor, fields: status }
  - remove
  - csv
  - { type: xlsx, labels: true }
grouped: [ship, edit, remove]
rowRules:
  - { userType: agent, filters: { region: "S%region%" } }
