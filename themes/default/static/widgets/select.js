// Makes a <select> searchable. With `data-source` the server is asked for the options that the page does not hold.
import "../vendor/tom-select.js";
import { crossIcon, element, message } from "../core/dom.js";
import { findOptions } from "../core/source.js";

export default function searchable(select) {
  const hadFocus = document.activeElement === select;

  const answers = new Map();

  async function load(text, done) {
    const options = await findOptions(select, text);
    answers.set(text, options);
    done(options);
  }

  /** The server may find an option by more than its label, so its answer decides once it is there. */
  function score(text) {
    const found = answers.get(text)?.map(({ value }) => value);
    return found
      ? ({ value }) => (found.includes(value) ? 1 / (1 + found.indexOf(value)) : 0)
      : this.getScoreFunction(text);
  }

  const picker = new globalThis.TomSelect(select, {
    maxOptions: 100,
    load: select.dataset.source && load,
    score,
    shouldLoad: (text) => text.length >= select.dataset.minLength,
    clearAfterSelect: true,
    closeAfterSelect: true,
    hidePlaceholder: select.multiple,
    loadThrottle: 150,
    refreshThrottle: 0,
    openOnFocus: false,
    render: {
      no_results: () => element("div", { className: "muted" }, message("noMatch")),
      ...(select.multiple && { item: ({ text }) => element("div", { className: "tag" }, text, crossIcon()) }),
    },
  });
  const input = picker.control_input;
  for (const name of ["aria-describedby", "aria-invalid", "aria-label"])
    if (select.hasAttribute(name)) input.setAttribute(name, select.getAttribute(name));
  select.ariaHidden = "true";
  picker.control.addEventListener("click", ({ target }) => {
    const tag = target.closest(".tag .icon")?.parentNode;
    if (tag) picker.removeItem(tag.dataset.value);
    else picker.refreshOptions(true);
  });
  if (!select.required && !select.multiple) {
    const clear = element("button", {
      type: "button",
      className: "ts-clear",
      tabIndex: -1,
      ariaLabel: message("clear"),
    });
    clear.append(crossIcon());
    clear.addEventListener("click", () => picker.clear());
    picker.wrapper.append(clear);
  }
  if (hadFocus) input.focus();
  return () => picker.destroy();
}
