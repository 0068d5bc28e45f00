permission: sales
defaultOrderField: name
fields:
  - { name: name, sorting: true, filter: text }
  - { name: email }
  - { name: city, sorting: true, filter: select }
  - { name: region, foreignStore: regions, filter: select }
  - { name: credit_limit, currency: EUR, permission: finance, sorting: true }
  - { name: since, caption: Customer since, sorting: true, filter: range }
  - { name: notes, type: textarea, hide: true }
actions: [list, info, insert, edit, remove]
rowRules:
  - { userType: agent, filters: { region: "S%region%" } }
