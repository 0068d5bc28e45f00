caption: Areas
source: Jimbo.areaRows
primaryKey: name
emptyMessage: No plugin defines an area, so "default" and "backend" share every address.
fields:
  - { name: name, required: true, sorting: true }
  - { name: plugin, type: select, required: true }
  - { name: host }
  - { name: prefix }
  - { name: theme }
  - { name: source, caption: Defined in, readonly: true }
actions: [list, info, insert, edit, remove]
listeners:
  - { event: store.beforeInsert, handler: Jimbo.saveDefinition }
  - { event: store.beforeUpdate, handler: Jimbo.saveDefinition }
  - { event: store.beforeRemove, handler: Jimbo.saveDefinition }
