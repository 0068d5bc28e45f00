permission: sales
defaultOrderField: name
sectionsMode: wizard
sections: [{ name: company }, { name: contact }, { name: terms }]
fields:
  - { name: name, sorting: true, filter: text, clicable: info }
  - { name: region, foreignStore: regions, filter: select }
  - { name: city, autocomplete: true, sorting: true, filter: multiple }
  - { name: email, section: contact, valueFilter: email, url: "mailto:%email%", containerCss: hidden-xs hidden-sm }
  - { name: phone, section: contact, mask: "+99 999 999 999", hide: true }
  - {
      name: since,
      section: terms,
      caption: Customer since,
      default: today,
      format: "%b %Y",
      sorting: true,
      filter: range,
    }
  - {
      name: credit_limit,
      section: terms,
      currency: EUR,
      permission: finance,
      sorting: true,
      disclaimer: Only finance sees this.,
    }
  - { name: contracts, section: terms, type: multiFile, hide: true }
  - { name: notes, section: terms, type: textarea, hide: true }
relations:
  - { type: child, foreignTable: orders }
actions: [list, info, insert, edit, remove, csvImport, csv, xlsx, json]
listeners:
  - { event: store.wizardStepChange, handler: Shop.warnOfNamesake }
rowRules:
  - { userType: agent, filters: { region: "S%region%" } }
