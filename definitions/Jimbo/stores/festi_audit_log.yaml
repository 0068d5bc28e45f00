caption: Audit log
description: Every change made through a store, with who made it.
defaultOrderDirection: DESC
emptyMessage: Nothing has been changed yet.
fields:
  - { name: logged_at, caption: Time (UTC), filter: range }
  - { name: login, caption: By, filter: exact }
  - {
      name: face,
      caption: Through,
      filter: select,
      options: { page: Panel, rpc: JSON-RPC, mcp: MCP, cli: Command line, code: Code },
    }
  - { name: store, filter: text }
  - { name: row_key, caption: Key, filter: exact }
  - { name: action, filter: exact }
  - { name: changes, type: textarea }
  - { name: as_system, caption: As the system, hide: true }
  - { name: request_id, hide: true }
