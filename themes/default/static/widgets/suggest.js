// Suggests values for a text input as one types.
import { element } from "../core/dom.js";
import { findOptions } from "../core/source.js";

const TYPING_MS = 150;

export default function suggest(input) {
  const list = element("datalist", { id: `${input.id}-suggestions` });
  input.after(list);
  input.setAttribute("list", list.id);
  input.autocomplete = "off";
  let timer;

  async function show() {
    const text = input.value;
    const options = text.length < input.dataset.minLength ? [] : await findOptions(input, text);
    if (text === input.value) list.replaceChildren(...options.map((option) => element("option", option)));
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(show, TYPING_MS);
  });
}
