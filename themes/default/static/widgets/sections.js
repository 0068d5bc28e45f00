// Shows one section of a form at a time: as tabs, or as a wizard whose steps are checked in turn.
import { focusIn } from "../core/dialog.js";
import { once } from "../core/pages.js";
import { storeOf } from "../core/stores.js";

function valuesIn(form, panel) {
  const data = new FormData(form);
  const names = [...panel.querySelectorAll("[data-name]")].map(({ dataset }) => dataset.name);
  const entries = names.map((name) => {
    const all = data.getAll(name).map((value) => value.name ?? value);
    return [name, all.length > 1 ? all.filter(Boolean) : (all[0] ?? "")];
  });
  return Object.fromEntries(entries);
}

export default function sections(list) {
  const form = list.closest("form");
  const tabs = [...list.children];
  const panels = tabs.map((tab) => form.querySelector(`#${tab.getAttribute("aria-controls")}`));
  const isWizard = list.dataset.mode === "wizard";
  let current = 0;

  function show(index) {
    current = index;
    tabs.forEach((tab, at) => {
      Object.assign(tab, { ariaSelected: String(at === index), tabIndex: at === index ? 0 : -1 });
      tab.classList.toggle("has-error", panels[at].querySelector(".error, .conflict") !== null);
      panels[at].classList.toggle("is-shown", at === index);
    });
    for (const button of form.querySelectorAll("[data-step]"))
      button.hidden = !panels[index + Number(button.dataset.step)];
  }

  /** A listener that refuses the step, or names errors in it, keeps the user there. */
  async function mayLeave(isForward) {
    const controls = [...panels[current].querySelectorAll("input, select, textarea")];
    if (isForward && !controls.every((control) => control.reportValidity())) return false;
    if (!("reports" in list.dataset)) return true;
    const data = { ...valuesIn(form, panels[current]), _currentStep: current + 1 };
    const answer = await storeOf(form).fireBackendEvent("EVENT_JIMBO_WIZARD_STEP_CHANGE", data);
    return !isForward || (answer !== undefined && answer.type !== "formError" && !answer.isRefused);
  }

  async function goTo(index) {
    if (!isWizard) return show(index);
    while (current !== index && (await mayLeave(index > current))) {
      const from = current + 1;
      show(index > current ? current + 1 : index);
      form.dispatchEvent(new CustomEvent("festi:step", { bubbles: true, detail: { from, to: current + 1 } }));
    }
  }

  const step = (by) =>
    once(list, async () => {
      const from = current;
      await goTo(current + by);
      if (current !== from || panels[current].querySelector("[aria-invalid]")) focusIn(panels[current]);
    });

  list.addEventListener("click", ({ target }) => tabs.includes(target) && once(list, () => goTo(tabs.indexOf(target))));
  list.addEventListener("keydown", async ({ key }) => {
    const next = tabs[current + { ArrowLeft: -1, ArrowRight: 1 }[key]];
    if (next) await once(list, () => goTo(tabs.indexOf(next)));
    if (next) tabs[current].focus();
  });
  form.addEventListener("click", ({ target }) => target.dataset.step && step(Number(target.dataset.step)));
  form.addEventListener("keydown", (event) => {
    const isEarly = isWizard && current < panels.length - 1 && event.target.matches("input:not([type=file])");
    if (event.key !== "Enter" || event.defaultPrevented || !isEarly) return;
    event.preventDefault();
    step(1);
  });
  // The browser can complain only of an input that shows.
  form.addEventListener(
    "invalid",
    (event) => {
      const first = panels.findIndex((panel) => panel.querySelector(":invalid"));
      if (panels[first]?.contains(event.target)) show(first);
      else if (first >= 0 && !panels[current].contains(event.target)) event.preventDefault();
    },
    true,
  );

  for (const [index, panel] of panels.entries()) {
    panel.role = "tabpanel";
    panel.setAttribute("aria-labelledby", tabs[index].id);
  }
  const faulty = panels.findIndex((panel) => panel.querySelector(".error, .conflict"));
  show(Math.max(faulty, 0));
  if (faulty > 0) focusIn(panels[faulty]);
}
