table: festi_account_grants
caption: Personal grants
description: What one account may do in one section, in place of what its role may.
permission: festi_accounts
emptyMessage: Every account has just what its role has.
fields:
  - { name: account_id, foreignStore: festi_accounts, foreignValueField: login, filter: select }
  - { name: section, type: select }
  - { name: mask, caption: Permission, options: { 0: None, 2: Read, 4: Write, 6: Full } }
actions: [list, info, insert, edit, remove]
listeners:
  - { event: store.beforeInsert, handler: Jimbo.savePersonalGrant }
  - { event: store.beforeUpdate, handler: Jimbo.savePersonalGrant }
  - { event: store.beforeRemove, handler: Jimbo.savePersonalGrant }
