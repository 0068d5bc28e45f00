// `Jimbo.getDataGridStoreInstance(name).fireBackendEvent(…)`: how a plugin's script reaches a store's listeners.
import { runAction } from "./actions.js";
import { message } from "./dom.js";

/** `node` has the store's `data-path`, and on a row's page its `data-key`. */
export const storeOf = (node) => ({
  /** Resolves to the answer, after its response action has been carried out. */
  async fireBackendEvent(name, data = {}, callback = undefined) {
    const url = new URL(node.dataset.path, location.href);
    url.searchParams.set("event", name);
    const body = new Blob([JSON.stringify({ data, key: node.dataset.key })], { type: "application/json" });
    const answer = await runAction(node, url, body);
    if (answer) callback?.(answer);
    return answer;
  },
});

/** A bare name is that of a store on this page. `Plugin.name` finds any. */
function getDataGridStoreInstance(name) {
  const shown = [...document.querySelectorAll("[data-store]")].findLast(
    ({ dataset: { store } }) => store === name || store.slice(store.indexOf(".") + 1) === name,
  );
  if (shown) return storeOf(shown);
  const [, plugin, own] = /^(.+?)\.(.+)$/.exec(name) ?? [];
  if (!plugin) throw new Error(`there is no store "${name}" on this page; name it as Plugin.name`);
  const node = document.createElement("div");
  node.dataset.path = `${message("root")}festi/${encodeURIComponent(own)}/${plugin}/`;
  return storeOf(node);
}

globalThis.Jimbo = { getDataGridStoreInstance };
