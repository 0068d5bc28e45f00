// Has the server draw lines of a form anew: those whose options depend on another, and one that takes someone else's value.
import { bodyOf, requestPage } from "../core/request.js";

const lineOf = (node) => node.closest("[data-name]");

export default function form(form) {
  const latest = new Map();
  const sentBy = ({ dataset }) => JSON.stringify(new FormData(form).getAll(dataset.name));

  async function redraw(lines, extra) {
    const texts = [...bodyOf(form)].filter(([, value]) => typeof value === "string");
    const body = new URLSearchParams([...texts, ...Object.entries(extra)]);
    for (const line of lines) latest.set(line.id, body);
    for (const line of lines) line.ariaBusy = "true";
    const answer = await requestPage(form.getAttribute("action"), { method: "POST", body });
    // Only the answer to a line's last question counts.
    for (const { id } of lines.filter((line) => latest.get(line.id) === body)) {
      const [line, fresh] = [form.querySelector(`#${id}`), answer?.page?.getElementById(id)];
      line.ariaBusy = null;
      if (!fresh) continue;
      const [before, hadFocus] = [sentBy(line), line.contains(document.activeElement)];
      line.replaceWith(fresh);
      if (hadFocus) fresh.querySelector("input:not([type=hidden]), select, textarea")?.focus();
      if (sentBy(fresh) !== before) fresh.dispatchEvent(new Event("change", { bubbles: true }));
    }
  }

  form.addEventListener("change", ({ target }) => {
    const line = lineOf(target);
    if (!line || target.name === "_change") return;
    line.querySelector("[name=_change]:not(:checked)")?.click();
    const dependents = [...form.querySelectorAll("[data-depends-on]")].filter(({ dataset }) =>
      JSON.parse(dataset.dependsOn).includes(line.dataset.name),
    );
    if (dependents.length > 0) redraw(dependents, { _refresh: "options" });
    if (target.hasAttribute("data-refreshes")) redraw([line], { _refresh: "line" });
  });
  form.addEventListener("click", ({ target }) => {
    const line = target.closest("[data-theirs]") && lineOf(target);
    if (line) redraw([line], { _refresh: "line", _theirs: line.dataset.name });
  });
}
