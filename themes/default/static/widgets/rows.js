// A click on a table's row opens it, on a cell that can be edited opens that, and beside a tick box ticks it.
import { isPlainClick } from "../core/dom.js";

const CONTROLS = "a, button, input, label, select, textarea, summary, [popover]";

export default function rows(root) {
  root.addEventListener("click", (event) => {
    const cell = event.target.closest("tbody td");
    // A click may also end a selection of text.
    if (!cell || !isPlainClick(event) || event.target.closest(CONTROLS) || !getSelection().isCollapsed) return;
    (cell.querySelector(".edit-cell, [name=_row]") ?? cell.parentNode.querySelector("[data-opens]"))?.click();
  });
}
