// One store's methods over JSON-RPC or MCP, and the answers that tests ask of them most.
import { Database } from "../../engine/database/database.ts";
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

/** The statements on `table` that read during `work`, in this process, each with the number of rows that it gave. */
export async function queriesOn(table, work) {
  const { query } = Database.prototype;
  const seen = [];
  Database.prototype.query = async function watched(statement) {
    const result = await query.call(this, statement);
    if (statement.text.includes(table)) seen.push({ text: statement.text, rows: result.rows.length });
    return result;
  };
  await work().finally(() => Object.assign(Database.prototype, { query }));
  return seen;
}
