caption: Settings
description: The settings that plugins declare.
source: Jimbo.settingRows
primaryKey: name
permission: festi_settings
emptyMessage: No plugin declares a setting.
fields:
  - { name: name, sorting: true }
  - { name: caption, caption: Setting, readonly: true }
  - { name: value, hint: Empty goes back to the default. }
  - { name: default, readonly: true }
actions: [list, info, edit]
listeners:
  - { event: store.beforeUpdate, handler: Jimbo.saveSetting }
