// One store's methods over JSON-RPC or MCP, and the answers that tests ask of them most.
import { failureOf } from "./clients.js";

export function storeOn(call, store, request) {
  const on = (method, params) => call(`store.${method}`, { store, ...(request && { request }), ...params });
  return Object.assign(on, {
    rows: async (params) => (await on("list", params)).rows,
    column: async (name, params) => (await on("list", params)).rows.map((row) => row[name]),
    row: async (key) => (await on("get", { key })).row,
    add: (values) => on("insert", { values }),
    set: (key, values, version) => on("update", { key, values, version }),
    remove: (key) => on("remove", { key }),
    labels: async (field, params) => (await on("options", { field, ...params })).options.map(({ label }) => label),
    history: async (key) => (await on("history", { key })).entries,
  });
}

export const storeOf = (site, store, login, request) => storeOn(site.rpc(login), store, request);

/** The messages that `work` is refused with, by field. */
export const messagesOf = async (work) => (await failureOf(work)).fields;

export const upload = (name, content) => ({ name, content: Buffer.from(content).toString("base64") });

/** How many statements `work` makes the project's database run. */
export async function countQueries(database, work) {
  const { prototype } = database.constructor;
  const { query } = prototype;
  let count = 0;
  prototype.query = function counted(statement) {
    count += Number(!statement.text.includes("festi_tokens") && !statement.text.includes("festi_settings"));
    return query.call(this, statement);
  };
  await work().finally(() => Object.assign(prototype, { query }));
  return count;
}
