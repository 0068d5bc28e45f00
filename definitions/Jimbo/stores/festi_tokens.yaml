table: festi_account_tokens
caption: Tokens
description: The tokens of all accounts. Only their hashes are kept.
permission: festi_accounts
emptyMessage: No account has a token.
defaultOrderDirection: DESC
fields:
  - { name: id, sorting: true }
  - { name: account_id, foreignStore: festi_accounts, foreignValueField: login, filter: select }
  - { name: name }
  - { name: read_only, caption: Read-only }
  - { name: created_at, caption: Created (UTC), sorting: true }
  - { name: expires_at, caption: Expires (UTC), sorting: true }
actions: [list, info, { type: remove, caption: Revoke }]
listeners:
  - { event: store.beforeRemove, handler: Jimbo.removeToken }
