caption: Accounts
description: The people and programs that may sign in.
permission: festi_accounts
defaultOrderField: login
fields:
  - { name: login, sorting: true, filter: text }
  - { name: password, column: password_hash, type: password, hint: At least 8 characters. Leave it empty to keep it. }
  - { name: role, foreignStore: festi_roles, foreignValueField: caption, sorting: true, filter: select }
  - { name: attributes, type: textarea, hint: 'Values for row rules, as JSON: {"id_employee": "3"}' }
  - { name: disabled, filter: select }
  - { name: created_at, caption: Created (UTC), readonly: true, sorting: true }
actions:
  - list
  - info
  - insert
  - edit
  - { type: token, caption: New token, handler: Jimbo.createTokenFor }
  - { type: resetCodes, caption: Turn off one-time codes, handler: Jimbo.resetCodes }
  - remove
listeners:
  - { event: store.beforeInsert, handler: Jimbo.saveAccount }
  - { event: store.beforeUpdate, handler: Jimbo.saveAccount }
  - { event: store.beforeRemove, handler: Jimbo.removeAccount }
