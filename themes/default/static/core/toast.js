// Passing notices.
import { element } from "./dom.js";

export function toast(text) {
  const box = document.querySelector(".toasts");
  // Showing it anew puts it above any dialog.
  box.popover = "manual";
  box.hidePopover();
  box.showPopover();
  box.append(element("p", { className: "toast" }, text));
}

document.querySelector(".toasts")?.addEventListener("animationend", (event) => event.target.remove());
