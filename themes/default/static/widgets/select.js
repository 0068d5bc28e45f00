// Makes a <select> searchable. With `data-source` the server is asked for the options that the page does not hold.
import "../vendor/tom-select.js";
import { crossIcon, element, message } from "../core/dom.js";
import { requestJson } from "../core/request.js";

export default function searchable(select) {
  const hadFocus = document.activeElement === select;

  async function load(search, done) {
    const answer = await requestJson(`${select.dataset.source}&${new URLSearchParams({ search })}`);
    done(answer?.options.map(({ value, label }) => ({ value: String(value), text: label })));
  }

  const picker = new globalThis.TomSelect(select, {
    maxOptions: 100,
    load: select.dataset.source && load,
    loadThrottle: 150,
    refreshThrottle: 0,
    // The server also finds a row by its key.
    searchField: ["text", "value"],
    openOnFocus: false,
    render: { no_results: () => element("div", { className: "muted" }, message("noMatch")) },
  });
  const input = picker.control_input;
  for (const name of ["aria-describedby", "aria-invalid"])
    if (select.hasAttribute(name)) input.setAttribute(name, select.getAttribute(name));
  select.ariaHidden = "true";
  picker.control.addEventListener("click", () => picker.refreshOptions(true));
  if (!select.required) {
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
