caption: Plugins
source: Jimbo.pluginRows
primaryKey: name
fields:
  - { name: name, sorting: true }
  - { name: version, readonly: true }
  - { name: description, readonly: true }
  - { name: dependencies, readonly: true }
  - { name: url, caption: Site, readonly: true, hide: true }
  - { name: code, caption: Source code, readonly: true, hide: true }
  - { name: enabled, type: checkbox }
  - { name: source, caption: Defined in, readonly: true }
actions: [list, info, edit]
listeners:
  - { event: store.beforeUpdate, handler: Jimbo.saveDefinition }
