// What the browser adds to the pages. Every page works without it.
import "./core/actions.js";
import "./core/pages.js";
import "./core/stores.js";
import "./core/widgets.js";

const openMenus = () => document.querySelectorAll(".dropdown[open]");

document.addEventListener("click", (event) => {
  for (const menu of openMenus()) if (!event.composedPath().includes(menu)) menu.open = false;
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || event.defaultPrevented) return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});
