caption: Permissions
description: What each role may do in each section. A grant made here replaces the definition's.
source: Jimbo.grantRows
primaryKey: [role, section]
permission: festi_accounts
fields:
  - { name: role, foreignStore: festi_roles, foreignValueField: caption, filter: select }
  - { name: section, filter: select }
  - {
      name: declared,
      caption: In the definition,
      readonly: true,
      options: &masks { none: None, read: Read, write: Write, exec: Full },
    }
  - { name: mask, caption: Granted here, options: *masks }
actions: [list, info, edit]
listeners:
  - { event: store.beforeUpdate, handler: Jimbo.saveRoleGrant }
