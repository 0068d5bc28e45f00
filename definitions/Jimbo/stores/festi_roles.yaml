caption: Roles
description: The roles of the project's settings, and those made here.
source: Jimbo.roleRows
primaryKey: name
permission: festi_accounts
fields:
  - { name: name, required: true, maxChars: 64, sorting: true }
  - { name: caption, required: true, maxChars: 190, sorting: true }
  - { name: declared, type: checkbox, caption: In festi.yaml, readonly: true }
actions: [list, info, insert, edit, remove]
listeners:
  - { event: store.beforeInsert, handler: Jimbo.saveRole }
  - { event: store.beforeUpdate, handler: Jimbo.saveRole }
  - { event: store.beforeRemove, handler: Jimbo.removeRole }
