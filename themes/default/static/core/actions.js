// Posts a link or a form that has `data-ajax`, and carries out the response action that its method answers with.
import { openDialog } from "./dialog.js";
import { element, message } from "./dom.js";
import { once } from "./pages.js";
import { bodyOf, requestJson } from "./request.js";
import { toast } from "./toast.js";

function showErrors({ fields }, form) {
  for (const [name, text] of Object.entries(fields)) {
    const input = form.querySelector(`[name="${CSS.escape(name)}"]`);
    if (!input) toast(`${name}: ${text}`);
    input?.setAttribute("aria-invalid", "true");
    (input?.closest(".form-row > div") ?? input?.parentNode)?.append(
      element("p", { className: "error", role: "alert" }, text),
    );
  }
}

function showAlert({ title, messages }) {
  const button = element("button", { className: "button primary", autofocus: true }, message("ok"));
  openDialog(title, ...messages.map((text) => element("p", {}, text)), element("form", { method: "dialog" }, button));
}

/** By the `type` of a response. The server has escaped whatever `content` holds that is not HTML on purpose. */
const ACTIONS = {
  redirect: ({ url }) => location.assign(url),
  reload: () => location.reload(),
  alert: showAlert,
  dialog: ({ title, content }) => openDialog(title, element("div", { innerHTML: content })),
  formError: showErrors,
  content({ content }, source) {
    document.querySelector(source.dataset.ajax || "main").innerHTML = content;
  },
};

/** `source` is the form that gets the errors, or the element whose `data-ajax` says where content goes. */
export async function runAction(source, url, body) {
  for (const old of source.querySelectorAll(".error")) old.remove();
  for (const input of source.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  const answer = await requestJson(url, { method: "POST", body });
  for (const text of answer?.notifications ?? []) toast(text);
  ACTIONS[answer?.type]?.(answer, source);
  return answer;
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-ajax]");
  if (!link) return;
  event.preventDefault();
  once(link, () => runAction(link, link.href));
});

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!form.hasAttribute("data-ajax")) return;
  event.preventDefault();
  once(form, () => runAction(form, form.getAttribute("action") ?? location.href, bodyOf(form, submitter)));
});
