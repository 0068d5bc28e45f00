permission: catalogue
defaultOrderField: name
fields:
  - { name: name, sorting: true, clicable: true }
  - { name: parent_id, caption: Part of, foreignStore: categories }
relations:
  - { type: child, foreignTable: categories, caption: Subcategories }
  - { type: parent, foreignTable: categories }
  - { type: child, foreignTable: products }
actions: [list, info, insert, edit, remove, { type: parent, caption: Up }]
