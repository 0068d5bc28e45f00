permission: catalogue
fields:
  - { name: name, sorting: true }
  - { name: parent_id, caption: Part of, foreignStore: categories }
actions: [list, info, insert, edit, remove]
