discover:
  description: An OpenRPC document of the methods that you may call.
  access: public
  readOnly: true
  rpc: rpc.discover
  mcp: false

getDataGridStoreModel:
  description: The fields, key, actions and JSON Schema of one plugin's store.
  params:
    pluginName: { description: The plugin., type: string }
    storeName: { description: The store's name in it., type: string }
  result: object
  access: user
  readOnly: true
  rpc: true
  mcp: { title: Describe a plugin's store }

getStructureMenu:
  description: The panel's menu as you see it. Each item has `caption`, `level`, and `href` or its own `items`.
  params:
    area: &area { description: "The area of the site. Default: the main one.", type: string, optional: true }
  result: object[]
  access: user
  readOnly: true
  rpc: true
  mcp: { title: Read the menu }

getSchemeByUrl:
  description: The routes that match a path of this site and that you may open, each with its method, store or redirect.
  params:
    url: &url { description: "A path of this site, such as /orders/?page=2.", type: string }
    area: *area
  result: object[]
  access: user
  readOnly: true
  rpc: true
  mcp: { title: Find a page's routes }

# The page's own method decides whether a read-only token may run it.
execUrl:
  description: The data of the page at a path of this site, under your permissions. As an MCP tool it opens only pages that change nothing.
  params:
    url: *url
    area: *area
    values: { description: "A form's fields, to post to the page.", type: object, optional: true }
  access: user
  readOnly: true
  rpc: true
  mcp: { title: Read a page }

syncRpcMethods:
  description: Loads the project's files again, and reports the methods and any problems. Files with errors change nothing.
  result:
    type: object
    properties:
      reloaded: { description: False where the files have errors., type: boolean }
      problems: { description: "The errors, or else the warnings.", type: "string[]" }
      methods: { description: The RPC methods that are now served., type: "string[]" }
  rpc: true
  mcp: { title: Reload the project, destructive: false, idempotent: true }

onDisplayMethods: { section: festi_api|read, template: methods.njk }
onDisplayMethod: &method { section: festi_api|read, template: method.njk, params: { name: string } }
tryMethod: *method
