// Festi as users run it: default settings, a token or a session, a role with a row rule, and the audit log on.
import { Credentials } from "../../engine/accounts/credentials.ts";
import { createApp } from "../../engine/index.ts";
import { BIN } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/files.js";
import { NEW_ORDER, ORDER_ID, PAGE } from "./data.js";

const ORDERS = `
permission: sales
defaultOrderDirection: DESC
rowsForPage: ${PAGE}
fields:
  - { name: id, sorting: true }
  - { name: customer_id, foreignStore: customers }
  - { name: status, options: { new: New, paid: Paid, shipped: Shipped, cancelled: Cancelled }, filter: select }
  - { name: total, type: price, sorting: true }
  - { name: created_at, sorting: true }
  - { name: note }
actions: [list, info, insert, edit]
rowRules:
  - { userType: agent, search: { status: { ne: "S%hidden_status%" } } }
`;

export const extraStore = (caption) => `
caption: ${caption}
permission: sales
fields:
  - { name: name, sorting: true, filter: text }
  - { name: state, options: [open, done], filter: select }
  - { name: price, type: price }
  - { name: customer_id, foreignStore: customers }
  - { name: made_at, filter: range }
  - { name: note, type: textarea, hide: true }
actions: [list, info, insert, edit, remove]
`;

function filesFor(extraStores) {
  const numbers = Array.from({ length: extraStores }, (_, index) => index + 1);
  const routes = [
    ...numbers.map((number) => `{ path: /table/${number}/, store: table_${number} }`),
    "{ path: /table/orders/, store: orders }",
  ];
  return {
    "definitions/festi.yaml": "roles: { agent: Agent }",
    "definitions/Shop/plugin.yaml": "sections: { sales: { grants: { agent: write } } }",
    "definitions/Shop/menu.yaml": "[{ store: orders }, { store: customers }]",
    "definitions/Shop/routes.yaml": routes.map((route) => `- ${route}\n`).join(""),
    "definitions/Shop/stores/customers.yaml": "permission: sales",
    "definitions/Shop/stores/orders.yaml": ORDERS,
    ...Object.fromEntries(
      numbers.map((number) => [`definitions/Shop/stores/table_${number}.yaml`, extraStore(`Table ${number}`)]),
    ),
  };
}

export async function festi({ db }, { extraStores = 0, bin = BIN, flags = [] } = {}) {
  const dir = temporaryFolder();
  writeFiles(dir, filesFor(extraStores));
  const app = await createApp({ dir, database: db.url });
  const account = { login: "agent", role: "agent", attributes: { hidden_status: "cancelled" } };
  const { id } = await app.as(null, (ctx) => ctx.accounts.create(account));
  const { token } = await app.as(null, (ctx) => ctx.accounts.createToken(id));
  const cookie = `festi_session=${await new Credentials(db.connection).startSession(id)}`;

  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  const message = (method, params) => JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  const rpc = (method, params) => ({
    path: "/rpc/",
    headers,
    body: message(`store.${method}`, { store: "orders", ...params }),
  });
  const page = (query) => ({ path: `/table/orders/?${query}`, headers: { Cookie: cookie, Accept: "text/html" } });
  const paid = { filter: { status: "paid" }, limit: PAGE, count: false };
  const { next: after } = await app.as("agent", (ctx) => ctx.store("orders").list(paid));
  await app.close();
  const requests = {
    list: rpc("list", paid),
    count: rpc("list", { ...paid, count: true }),
    next: rpc("list", { ...paid, after }),
    get: rpc("get", { key: ORDER_ID }),
    insert: rpc("insert", { values: NEW_ORDER }),
    page: page("filter.status=paid"),
    form: page(`action=edit&key=${ORDER_ID}`),
    mcp: {
      path: "/mcp",
      headers: { ...headers, Accept: "application/json, text/event-stream", "MCP-Protocol-Version": "2025-11-25" },
      body: message("tools/call", { name: "store_list", arguments: { store: "orders", ...paid } }),
    },
  };
  return {
    name: "Festi",
    dir,
    rpc,
    audit: "festi_audit_log",
    command: (port) => ({
      argv: [process.execPath, bin, "serve", "--port", port, "--dir", dir, ...flags],
      env: { FESTI_DATABASE_URL: db.url },
    }),
    requests: async () => requests,
  };
}
