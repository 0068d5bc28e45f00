// Knows which forms with `data-guard` hold input that is not saved, and warns before it is lost.

const originals = new WeakMap();

/** Sorted, because a searchable select reorders its options. */
const stateOf = (form) =>
  JSON.stringify([...new FormData(form)].map(([name, value]) => [name, value.name ?? value]).sort());

/** `data-guard="unsaved"` is on a form that came back from the server with its input. */
const isUnsaved = (form) =>
  form.dataset.guard === "unsaved" || (originals.has(form) && originals.get(form) !== stateOf(form));

export const hasUnsaved = (root = document) => [...root.querySelectorAll("form[data-guard]")].some(isUnsaved);

export const release = (form) => form.removeAttribute("data-guard");

function remember({ target }) {
  const form = target.closest?.("form[data-guard]");
  if (form && !originals.has(form)) originals.set(form, stateOf(form));
}

// Before the first change, but after the widgets have had their say.
for (const type of ["focusin", "pointerdown", "drop"]) document.addEventListener(type, remember, true);

addEventListener("beforeunload", (event) => hasUnsaved() && event.preventDefault());
