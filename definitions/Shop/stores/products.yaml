permission: catalogue
defaultOrderField: name
sectionsMode: tabs
sections: [{ name: basics }, { name: presentation }]
fields:
  - { name: photo, section: presentation, type: image, thumb: 192x192, resize: 1600x1600 }
  - { name: name, sorting: true, filter: text }
  - { name: sku, mask: aaa-999, sorting: true, filter: exact, hide: true }
  - { name: category_id, foreignStore: categories, sorting: true, filter: select }
  - { name: tags, linkTable: product_tags, foreignStore: tags, multiple: true, filter: multiple }
  - { name: price, currency: EUR, sorting: true, filter: range }
  - { name: stock, sorting: true, hint: Packs in the warehouse. }
  - { name: on_sale, filter: checkbox, hide: true }
  - { name: description, section: presentation, type: wysiwyg, hide: true }
highlights:
  - { cssClass: warning, fields: { stock: { lt: 20 } } }
  - { cssClass: danger, fields: { stock: 0 } }
actions:
  - list
  - info
  - insert
  - { type: batchInsert, fields: [name, sku, category_id, price, stock] }
  - edit
  - { type: grideditor, fields: [price, stock] }
  - remove
  - { type: csvImport, primaryKey: sku }
  - csv
  - xlsx
grouped:
  - type: restock
    icon: package-plus
    handler: Shop.restock
    form: [{ name: packs, type: number, default: 24, required: true, valueFilter: int }]
  - edit
  - remove
