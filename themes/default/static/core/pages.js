// Shows a page in a dialog (`a[data-dialog]`), and sends a form without leaving it (`form[data-fetch]`).
import { closeDialogs, dismiss, focusIn, openDialog } from "./dialog.js";
import { element, isPlainClick } from "./dom.js";
import { adoptExtras, go } from "./navigate.js";
import { bodyOf, requestPage } from "./request.js";
import { toast } from "./toast.js";
import { release } from "./unsaved.js";

const contentOf = (page) => [...page.querySelectorAll("main > :not(.page-head, .failure)")];
const complaintOf = (page) => (page.querySelector("main > :not(.failure) [role=alert]") ?? page.body).textContent;

async function save(response) {
  const header = response.headers.get("Content-Disposition") ?? "";
  const [, encoded] = /filename\*=UTF-8''([^;]+)/.exec(header) ?? [];
  const download = encoded ? decodeURIComponent(encoded) : (/filename="([^"]*)"/.exec(header)?.[1] ?? "");
  element("a", { href: URL.createObjectURL(await response.blob()), download }).click();
}

export async function openPage(url) {
  const answer = await requestPage(url);
  if (!answer) return;
  if (!answer.page) return location.assign(answer.location ?? url);
  if (!answer.ok) return toast(complaintOf(answer.page));
  openDialog(answer.page.querySelector("h1")?.textContent, ...contentOf(answer.page));
  adoptExtras(answer.page);
}

/** Returns whether the browser is on its way to another page. */
async function submit(form, submitter) {
  const url = submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
  const answer = await requestPage(url, { method: "POST", body: bodyOf(form, submitter) });
  const dialog = form.closest("dialog");
  if (answer?.location) {
    for (const done of document.querySelectorAll("form[data-guard]")) release(done);
    closeDialogs();
    await go(answer.location);
    return true;
  }
  if (answer?.file) await save(answer.file);
  else if (answer?.ok || answer?.page.querySelector("main form")) {
    const place = dialog?.querySelector(".dialog-body") ?? document.querySelector("main");
    place.replaceChildren(...(dialog ? contentOf(answer.page) : answer.page.querySelectorAll("main > *")));
    adoptExtras(answer.page);
    focusIn(place);
    // What was done may show on the page behind.
    if (answer.ok) dialog?.addEventListener("close", () => go(location.href));
  } else if (answer) {
    // An error page has no room for the input, so the form stays.
    form.querySelector(".refusal")?.remove();
    form.prepend(element("p", { className: "notice danger refusal", role: "alert" }, complaintOf(answer.page)));
    form.firstChild.scrollIntoView({ block: "nearest" });
  }
  return false;
}

/** Ignores a second click while the first is at work. `work` returns true to stay busy. */
export async function once(source, work) {
  if (source.ariaBusy) return;
  source.ariaBusy = "true";
  if ((await work().catch(reportError)) !== true) source.ariaBusy = null;
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-dialog], dialog a[data-close]");
  if (!link || !isPlainClick(event)) return;
  event.preventDefault();
  if (link.hasAttribute("data-close")) dismiss(link.closest("dialog"));
  else once(link, () => openPage(link.href));
});

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (event.defaultPrevented || !form.hasAttribute("data-fetch")) return;
  event.preventDefault();
  once(form, () => submit(form, submitter));
});

// The back button may bring a page back as it was left.
addEventListener(
  "pageshow",
  (event) => event.persisted && document.querySelector("form[aria-busy]") && location.reload(),
);
