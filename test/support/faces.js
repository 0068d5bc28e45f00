// The same five things that a user does with a store, through each face. Keys and values come back as text.
import { textOf } from "./visitor.js";

const CODES = {
  401: "unauthenticated",
  403: "forbidden",
  404: "not_found",
  409: "conflict",
  422: "invalid",
  500: "internal",
};

const partsOf = (key) => (typeof key === "object" ? Object.values(key) : [key]).map(String);

export function storeUrl(store, query = {}, key = undefined) {
  const params = new URLSearchParams([
    ...Object.entries(query),
    ...(key === undefined ? [] : partsOf(key).map((part) => ["key", part])),
  ]);
  const [plugin, name] = store.split(/\.(.*)/s);
  return `/festi/${encodeURIComponent(name)}/${plugin}/?${params}`;
}

function checked(page) {
  if (page.status === 200) return page;
  const marked = page.attributes("[aria-invalid]", "name");
  throw Object.assign(new Error(page.text()), {
    code: CODES[page.status],
    fields: Object.fromEntries(marked.map((name) => [name, true])),
  });
}

function pageFace(visitor) {
  const open = async (...place) => checked(await visitor.get(storeUrl(...place)));
  const conditions = (filter = {}) =>
    Object.entries(filter).flatMap(([name, condition]) => {
      const { gte, lte, contains, eq } = typeof condition === "object" ? condition : { eq: condition };
      return Object.entries({ from: gte, to: lte, filter: contains ?? eq }).flatMap(([kind, value]) =>
        value === undefined ? [] : [[`${kind}.${name}`, value]],
      );
    });
  return {
    async list(store, { filter, ...rest } = {}) {
      const page = await open(store, { ...rest, ...Object.fromEntries(conditions(filter)) });
      const links = page.root
        .querySelectorAll("tbody tr")
        .map((row) => row.querySelector(".row-actions a")?.getAttribute("href"));
      const total = Number(/of ([\d,]+)/.exec(page.text(".pager .count") ?? "")?.[1].replaceAll(",", "") ?? 0);
      return { keys: links.map((href) => href && new URL(href, page.url).searchParams.getAll("key").join("|")), total };
    },
    async get(store, key) {
      const page = await open(store, { action: "info" }, key);
      return page.root
        .querySelectorAll(".values dd")
        .map((value) => (value.querySelector(".nothing") ? null : textOf(value)));
    },
    insert: async (store, values) => void checked(await (await open(store, { action: "insert" })).submit(values)),
    update: async (store, key, values) =>
      void checked(await (await open(store, { action: "edit" }, key)).submit(values)),
    remove: async (store, key) => void checked(await (await open(store, { action: "remove" }, key)).submit()),
  };
}

function methodFace(call) {
  return {
    async list(store, params) {
      const [{ key }, { rows, total }] = [
        await call("store.describe", { store }),
        await call("store.list", { store, ...params }),
      ];
      return { keys: rows.map((row) => (key.length > 0 ? key.map((name) => row[name]).join("|") : undefined)), total };
    },
    async get(store, key) {
      const { _labels, ...row } = (await call("store.get", { store, key })).row;
      const shown = (value) => (typeof value === "boolean" ? (value ? "Yes" : "No") : String(value));
      return Object.entries(row).map(([name, value]) => (value === null ? null : (_labels?.[name] ?? shown(value))));
    },
    insert: async (store, values) => void (await call("store.insert", { store, values })),
    update: async (store, key, values) => void (await call("store.update", { store, key, values })),
    remove: async (store, key) => void (await call("store.remove", { store, key })),
  };
}

export const FACES = {
  page: async (site, login) => pageFace(await site.signedIn(login)),
  "JSON-RPC": async (site, login) => methodFace(site.rpc(login)),
  MCP: async (site, login) => methodFace(await site.mcp(login)),
};
