// What the browser adds to the pages. Every page works without it.
const csrf = document.querySelector('meta[name="csrf-token"]').content;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function notify(text) {
  const toast = element("p", { className: "toast", onanimationend: () => toast.remove() }, text);
  document.querySelector(".toasts").append(toast);
}

function showDialog(title, body) {
  const close = element("form", { method: "dialog" }, element("button", { className: "button" }, "OK"));
  const dialog = element(
    "dialog",
    { onclose: () => dialog.remove() },
    element("div", { className: "stack" }, element("h2", {}, title ?? ""), body, close),
  );
  document.body.append(dialog);
  enhance(dialog);
  dialog.showModal();
}

function showErrors(form, fields) {
  for (const [name, message] of Object.entries(fields)) {
    const input = form?.querySelector(`[name="${CSS.escape(name)}"]`);
    if (!input) notify(`${name}: ${message}`);
    input?.setAttribute("aria-invalid", "true");
    input?.after(element("p", { className: "error", role: "alert" }, message));
  }
}

/** By the `type` of a response. The server has escaped whatever `content` holds that is not HTML on purpose. */
const ACTIONS = {
  redirect: ({ url }) => location.assign(url),
  reload: () => location.reload(),
  alert: ({ title, messages }) =>
    showDialog(title, element("div", {}, ...messages.map((text) => element("p", {}, text)))),
  dialog: ({ title, content }) => showDialog(title, element("div", { innerHTML: content })),
  formError: ({ fields }, source) => showErrors(source, fields),
  content({ content }, source) {
    const target = document.querySelector(source.dataset.ajax || "main");
    target.innerHTML = content;
    enhance(target);
  },
};

async function send(source, url, method, body) {
  for (const old of source.querySelectorAll(".error")) old.remove();
  for (const input of source.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  const response = await fetch(url, { method, body, headers: { "X-Requested-With": "festi", "X-CSRF-Token": csrf } });
  const answer = await response.json();
  for (const text of answer.notifications ?? []) notify(text);
  ACTIONS[answer.type]?.(answer, source);
}

let selectLibrary;

async function makeSearchable(select) {
  selectLibrary ??= import("./vendor/tom-select.js");
  await selectLibrary;
  const { source } = select.dataset;
  async function load(search, done) {
    const response = await fetch(`${source}&search=${encodeURIComponent(search)}`, {
      headers: { Accept: "application/json" },
    });
    done((await response.json()).options?.map(({ value, label }) => ({ value: String(value), text: label })));
  }
  new globalThis.TomSelect(select, { maxOptions: 100, load: source && load, loadThrottle: 150 });
}

function enhance(root) {
  for (const select of root.querySelectorAll("select"))
    if (select.dataset.source || select.options.length > 15) makeSearchable(select);
}

document.addEventListener("click", (event) => {
  for (const open of document.querySelectorAll(".dropdown[open]"))
    if (!event.composedPath().includes(open)) open.open = false;
  const link = event.target.closest("a[data-ajax]");
  if (!link) return;
  event.preventDefault();
  send(link, link.href, "POST");
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.hasAttribute("data-ajax")) return;
  event.preventDefault();
  send(
    form,
    form.getAttribute("action") ?? location.href,
    "POST",
    new URLSearchParams(new FormData(form, event.submitter)),
  );
});

enhance(document);
