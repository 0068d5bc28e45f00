description: Each store's schema and rows as MCP resources.
resources:
  stores:
    uri: festi://stores
    title: Stores
    description: The stores that you may use, with their fields' names.
    mimeType: application/json
    method: store.describe
  store_schema:
    uri: "festi://stores/{store}/schema"
    title: A store's schema
    description: The fields, key, actions and JSON Schema of one store.
    mimeType: application/json
    method: store.describe
    list: listSchemas
    complete: { store: storeNames }
  store_rows:
    uri: "festi://stores/{store}/rows"
    title: A store's rows
    description: The first page of a store's rows. The tool store_list gives the rest.
    mimeType: application/json
    method: store.list
    list: listRows
    complete: { store: storeNames }
  store_row:
    uri: "festi://stores/{store}/rows/{key}"
    title: One row
    description: A row by its key. A key of several fields is a JSON object.
    mimeType: application/json
    method: readRow
    complete: { store: storeNames }

# These are public because each asks the stores, which apply their own permissions.
methods:
  storeNames: &open { access: public, readOnly: true }
  listSchemas: *open
  listRows: *open
  readRow:
    <<: *open
    params: { store: string, key: string }
