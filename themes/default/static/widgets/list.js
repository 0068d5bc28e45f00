// Makes a list's links and forms update it in place. The address always holds its state.
import { isPlainClick } from "../core/dom.js";
import { go, isSameList } from "../core/navigate.js";
import rows from "./rows.js";

const TYPING_MS = 200;

function addressOf(form) {
  const url = new URL(form.getAttribute("action"), location.href);
  url.search = new URLSearchParams([...new FormData(form)].filter(([, value]) => value !== ""));
  return url;
}

function follow(event) {
  if (!isPlainClick(event)) return;
  const link = event.target.closest("[data-region] a[href]");
  if (link && isSameList(new URL(link.href)) && !link.matches("[download], [data-dialog], [target]")) {
    event.preventDefault();
    go(link.href);
  }
}

export default function list(toolbar) {
  const search = toolbar.querySelector("#search");
  let timer;

  search.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = undefined;
      // Refining a search is one step of the browser's history, not one for each letter.
      go(addressOf(search.form), new URLSearchParams(location.search).has("search") ? "replace" : "push");
    }, TYPING_MS);
  });
  toolbar.addEventListener("submit", (event) => {
    if (event.target.getAttribute("method") === "post") return;
    const url = addressOf(event.target);
    if (!isSameList(url)) return;
    event.preventDefault();
    timer = clearTimeout(timer);
    go(url);
  });
  toolbar.addEventListener("change", ({ target }) => target.closest("form[data-live]")?.requestSubmit());
  toolbar.closest("main").addEventListener("click", follow);
  rows(toolbar.closest("main"));

  document.addEventListener("festi:swap", () => {
    const shown = new URLSearchParams(location.search).get("search") ?? "";
    if (timer === undefined && search.value !== shown) search.value = shown;
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target.closest("input, textarea, select, dialog, [contenteditable]")) return;
    event.preventDefault();
    search.select();
  });
}
