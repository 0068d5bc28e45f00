permission: catalogue
defaultOrderField: name
fields:
  - { name: sku, sorting: true, filter: exact }
  - { name: name, sorting: true, filter: text }
  - { name: category_id, foreignStore: categories, sorting: true, filter: select }
  - { name: price, currency: EUR, sorting: true, filter: range }
  - { name: stock, sorting: true, hint: Packs in the warehouse. }
  - { name: on_sale, filter: select }
  - { name: description, type: textarea, hide: true }
actions: [list, info, insert, edit, remove]
