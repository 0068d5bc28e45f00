caption: Sections
source: Jimbo.sectionRows
primaryKey: name
fields:
  - { name: name, required: true, sorting: true }
  - { name: plugin, type: select, required: true, filter: select }
  - { name: caption }
  - { name: grants, hint: "Roles with their masks: agent: write, clerk: read" }
  - { name: source, caption: Defined in, readonly: true }
actions: [list, info, insert, edit, remove]
listeners:
  - { event: store.beforeInsert, handler: Jimbo.saveDefinition }
  - { event: store.beforeUpdate, handler: Jimbo.saveDefinition }
  - { event: store.beforeRemove, handler: Jimbo.saveDefinition }
