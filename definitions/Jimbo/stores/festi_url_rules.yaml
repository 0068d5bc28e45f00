caption: Routes
source: Jimbo.routeRows
primaryKey: id
defaultOrderField: position
fields:
  - { name: position, type: number, hide: true, readonly: true }
  - { name: plugin, type: select, required: true, filter: select }
  - { name: path, hint: Either a path or a pattern. }
  - { name: pattern }
  - { name: method, hint: "One of method, store, template and redirect." }
  - { name: store }
  - { name: template, hide: true }
  - { name: redirect, hide: true }
  - { name: httpMethods, caption: HTTP methods }
  - { name: area }
  - { name: section, hide: true }
  - { name: userType, caption: Roles, hide: true }
  - { name: access, options: [public, user], hide: true }
  - { name: source, caption: Defined in, readonly: true, hide: true }
actions: [list, info, insert, edit, remove]
listeners:
  - { event: store.beforeInsert, handler: Jimbo.saveDefinition }
  - { event: store.beforeUpdate, handler: Jimbo.saveDefinition }
  - { event: store.beforeRemove, handler: Jimbo.saveDefinition }
