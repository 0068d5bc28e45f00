caption: Menus
source: Jimbo.menuRows
primaryKey: id
defaultOrderField: position
fields:
  - { name: position, type: number, hide: true, readonly: true }
  - { name: plugin, type: select, required: true, filter: select }
  - { name: group, foreignStore: festi_menus, foreignValueField: caption }
  - { name: caption }
  - { name: store, hint: "A store or an address. With neither, the item is a group." }
  - { name: url, caption: Address }
  - { name: area }
  - { name: section, hide: true }
  - { name: source, caption: Defined in, readonly: true }
actions: [list, info, insert, edit, remove]
listeners:
  - { event: store.beforeInsert, handler: Jimbo.saveDefinition }
  - { event: store.beforeUpdate, handler: Jimbo.saveDefinition }
  - { event: store.beforeRemove, handler: Jimbo.saveDefinition }
