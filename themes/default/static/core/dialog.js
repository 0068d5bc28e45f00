// Modal dialogs. One that holds unsaved input asks before it closes.
import { crossIcon, element, message } from "./dom.js";
import { hasUnsaved } from "./unsaved.js";

const mayClose = (dialog) => !hasUnsaved(dialog) || confirm(message("discard"));

export const dismiss = (dialog) => mayClose(dialog) && dialog.close();

export function closeDialogs() {
  for (const dialog of [...document.querySelectorAll("dialog[open]")].reverse()) dialog.close();
}

/** Puts the focus where typing should go on: on what is wrong, else on the first input. */
export function focusIn(root) {
  const selectors = [
    "[aria-invalid]",
    "[autofocus]",
    "input:not([type=hidden], [name=_change]), select, textarea",
    "[data-close]",
  ];
  const target = selectors.map((selector) => root.querySelector(selector)).find(Boolean);
  (target?.tomselect?.control_input ?? target)?.focus();
}

/** Returns the dialog, which takes itself away when it closes. Its content is in `.dialog-body`. */
export function openDialog(title, ...content) {
  const close = element("button", { className: "button quiet square", ariaLabel: message("close") }, crossIcon());
  const head = element("div", { className: "dialog-head" }, element("h2", {}, title ?? ""), close);
  const body = element("div", { className: "dialog-body" }, ...content);
  const dialog = element("dialog", { ariaLabel: title ?? "" }, head, body);
  close.addEventListener("click", () => dismiss(dialog));
  dialog.addEventListener("close", () => dialog.remove());
  // Escape is handled here because browsers let a page refuse the `cancel` event only once.
  dialog.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || event.defaultPrevented) return;
    event.preventDefault();
    dismiss(dialog);
  });
  dialog.addEventListener("cancel", (event) => event.target === dialog && !mayClose(dialog) && event.preventDefault());
  dialog.addEventListener("pointerdown", (event) => event.target === dialog && dismiss(dialog));
  document.body.append(dialog);
  dialog.showModal();
  focusIn(body);
  return dialog;
}
