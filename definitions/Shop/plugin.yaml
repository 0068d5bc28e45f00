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
  - { store: orders, icon: shopping-cart }
  - { store: customers, icon: store }
  - { store: products, icon: package }
  - caption: Catalogue
    icon: book-open
    items: [{ store: categories }, { store: tags }, { store: regions }]
