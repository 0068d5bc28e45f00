// Ticks a list's rows, counts them, and offers only the actions that apply to all of them.

export default function selection(form) {
  const list = form.parentNode;
  const all = list.querySelector("#pick-all");
  const boxes = [...list.querySelectorAll("[name=_row]")];
  let last;

  function update() {
    const ticked = boxes.filter(({ checked }) => checked);
    form.querySelector("strong").textContent = form.dataset.count.replace("#", ticked.length);
    all.checked = ticked.length === boxes.length;
    all.indeterminate = ticked.length > 0 && !all.checked;
    for (const button of form.querySelectorAll("[data-action]"))
      button.disabled = !ticked.every(({ dataset }) => JSON.parse(dataset.actions).includes(button.dataset.action));
  }

  list.addEventListener("click", ({ target, shiftKey }) => {
    const at = boxes.indexOf(target);
    if (target !== all && at < 0) return;
    const from = shiftKey ? (last ?? at) : at;
    const range = target === all ? boxes : boxes.slice(Math.min(from, at), Math.max(from, at) + 1);
    for (const box of range) box.checked = target.checked;
    last = at < 0 ? undefined : at;
    update();
  });
  form.addEventListener("reset", () => setTimeout(update));
  update();
}
