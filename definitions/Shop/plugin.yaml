description: "The demo: a wholesaler of coffee and tea, with generated data."
sections:
  catalogue: { grants: { agent: read } }
  sales: { grants: { agent: write } }
  finance: { caption: Finance }
listeners:
  - { event: core.afterInit, handler: Shop.fillIfEmpty }
methods:
  topProducts:
    description: The products that have brought in the most money.
    params:
      limit: { type: integer, minimum: 1, maximum: 100, default: 5 }
    section: finance|read
    readOnly: true
    rpc: true
menu:
  - { caption: Overview, url: /, icon: layout-dashboard }
  - { store: orders }
  - { store: order_items }
  - { store: customers }
  - { store: products }
  - { store: categories }
  - { store: regions }
