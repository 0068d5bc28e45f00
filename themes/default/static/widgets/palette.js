// Ctrl+K: jumps to any store or menu item that the user may open.
import { openDialog } from "../core/dialog.js";
import { element, message } from "../core/dom.js";
import { requestJson } from "../core/request.js";

const MOST_SHOWN = 50;

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function matching(places, text) {
  const words = plain(text).split(" ").filter(Boolean);
  const isStart = ({ caption }) => plain(caption).startsWith(words[0] ?? "");
  return places
    .filter(({ caption, group }) => words.every((word) => plain(`${caption} ${group}`).includes(word)))
    .sort((a, b) => isStart(b) - isStart(a))
    .slice(0, MOST_SHOWN);
}

const optionOf = ({ caption, group, url }, index) =>
  element(
    "a",
    { id: `place-${index}`, className: "item", role: "option", href: url, tabIndex: -1 },
    caption,
    element("small", {}, group),
  );

function open(title, loading) {
  const list = element("div", { id: "places", role: "listbox", ariaLabel: title, tabIndex: 0 });
  const nothing = element("p", { className: "muted", hidden: true }, message("noMatch"));
  const input = element("input", { role: "combobox", ariaLabel: title, ariaExpanded: "true", placeholder: title });
  input.setAttribute("aria-controls", list.id);
  let chosen = 0;

  function choose(index) {
    const options = [...list.children];
    chosen = (index + options.length) % options.length;
    for (const option of options) option.ariaSelected = String(option === options[chosen]);
    input.setAttribute("aria-activedescendant", options[chosen]?.id ?? "");
    options[chosen]?.scrollIntoView({ block: "nearest" });
  }

  async function show() {
    list.replaceChildren(...matching((await loading)?.places ?? [], input.value).map(optionOf));
    nothing.hidden = list.hasChildNodes();
    choose(0);
  }

  input.addEventListener("input", show);
  input.addEventListener("keydown", async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
    if (step === undefined || event.isComposing) return;
    event.preventDefault();
    await loading;
    if (step === 0) list.children[chosen]?.click();
    else choose(chosen + step);
  });
  openDialog(title, input, list, nothing).className = "palette";
  show();
}

export default function palette(button) {
  const title = button.querySelector("span").textContent;
  if (/Mac|iP/.test(navigator.platform)) button.querySelector("kbd").textContent = "⌘K";
  button.addEventListener("click", () => open(title, requestJson(button.dataset.source)));
  document.addEventListener("keydown", (event) => {
    if (event.code !== "KeyK" || !(event.ctrlKey || event.metaKey) || event.defaultPrevented) return;
    event.preventDefault();
    if (!document.querySelector(".palette")) button.click();
  });
}
