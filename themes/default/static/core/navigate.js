// Goes to an address. Between two states of one list only the parts marked `data-region` are replaced.
import { element } from "./dom.js";
import { requestPage } from "./request.js";
import { toast } from "./toast.js";

let running;
let shown = location.pathname + location.search;

const regionsOf = (root) => [...root.querySelectorAll("[data-region]")];
const namesOf = (root) =>
  regionsOf(root)
    .map(({ dataset }) => dataset.region)
    .join();

export const isSameList = ({ origin, pathname, searchParams }) =>
  origin + pathname === location.origin + location.pathname &&
  !searchParams.has("action") &&
  document.querySelector("main [data-region]") !== null;

/** Takes over a fetched page's notices, and the scripts and styles that its content asked for. */
export function adoptExtras(page) {
  for (const notice of page.querySelectorAll(".toast")) toast(notice.textContent);
  const addressOf = (node) => node.getAttribute("src") ?? node.getAttribute("href");
  const known = [...document.querySelectorAll("[data-asset]")].map(addressOf);
  for (const asset of page.querySelectorAll("[data-asset]")) {
    if (known.includes(addressOf(asset))) continue;
    // A script that a parser made never runs.
    const copy = element(asset.localName);
    for (const { name, value } of asset.attributes) copy.setAttribute(name, value);
    document.body.append(copy);
  }
}

/** Elements with an `id` keep the focus, stay open and stay scrolled. */
function swap(page, keepsPlace) {
  const focused = document.activeElement;
  const states = [...document.querySelectorAll("[data-region] [id]")].map(({ id, open, scrollLeft, scrollTop }) => [
    id,
    { scrollLeft, ...(keepsPlace && { scrollTop }), ...(open && { open }) },
  ]);
  const fresh = regionsOf(page);
  for (const region of regionsOf(document)) region.replaceWith(fresh.shift());
  for (const [id, state] of states) Object.assign(document.getElementById(id) ?? {}, state);
  if (!focused.isConnected)
    (document.getElementById(focused.id) ?? document.getElementById("rows"))?.focus({ preventScroll: true });
}

function leaveFor(url) {
  location.assign(url);
  return true;
}

/** Resolves to true where the browser leaves this page. `history` is "push", "replace", or "keep" where the browser has already changed the address. */
export async function go(address, history = "push") {
  const url = new URL(address, location.href);
  const isHere = url.pathname + url.search === shown;
  if (!isSameList(url)) return leaveFor(url);
  running?.abort();
  running = new AbortController();
  const { signal } = running;
  const main = document.querySelector("main");
  main.ariaBusy = "true";
  const answer = await requestPage(url, { signal });
  if (signal.aborted) return;
  main.ariaBusy = null;
  if (!answer) return;
  if (!answer.page || namesOf(answer.page) !== namesOf(document)) return leaveFor(answer.location ?? url);
  if (history !== "keep") window.history[history === "push" && !isHere ? "pushState" : "replaceState"](null, "", url);
  shown = url.pathname + url.search;
  document.title = answer.page.title;
  swap(answer.page, isHere);
  adoptExtras(answer.page);
  document.dispatchEvent(new Event("festi:swap"));
}

addEventListener("popstate", () => location.pathname + location.search !== shown && go(location.href, "keep"));
