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

/** A cell's form opens where the cell is. */
function placeAt(dialog, cell) {
  const { left, top } = cell.getBoundingClientRect();
  dialog.className = "in-place";
  const fit = (wanted, room) => `${Math.max(Math.min(wanted, room - 8), 8)}px`;
  dialog.style.left = fit(left - 8, innerWidth - dialog.offsetWidth);
  dialog.style.top = fit(top - 8, innerHeight - dialog.offsetHeight);
  document.activeElement.select?.();
}

function showInDialog({ page, ok }) {
  if (!ok) return void toast(complaintOf(page));
  adoptExtras(page);
  return openDialog(page.querySelector("h1")?.textContent, ...contentOf(page));
}

async function openLink(link) {
  const answer = await requestPage(link.href);
  if (!answer) return;
  if (!answer.page) return location.assign(answer.location ?? link.href);
  const dialog = showInDialog(answer);
  if (dialog && link.dataset.dialog === "cell") placeAt(dialog, link.closest("td"));
}

/** The server never sends a file or a password back, so the new form gets them from the old. */
function carryOver(form, page) {
  for (const old of form.querySelectorAll("input[id]:is([type=file], [type=password])")) {
    const fresh = page.getElementById(old.id);
    if (fresh?.type === old.type) Object.assign(fresh, old.files ? { files: old.files } : { value: old.value });
  }
}

/** A dialog without a form shows what was done, which may also show on the page behind. */
function refreshAfter(dialog) {
  if (dialog && !dialog.querySelector("form")) dialog.addEventListener("close", () => go(location.href));
}

function replaceForm(form, { page, ok }) {
  const dialog = form.closest("dialog");
  const place = dialog?.querySelector(".dialog-body") ?? document.querySelector("main");
  carryOver(form, page);
  place.replaceChildren(...(dialog ? contentOf(page) : page.querySelectorAll("main > *")));
  adoptExtras(page);
  focusIn(place);
  if (ok) refreshAfter(dialog);
}

/** Returns whether the browser is on its way to another page. */
async function submit(form, submitter) {
  const url = submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
  const hasFiles = [...form.querySelectorAll("[type=file]")].some(({ files }) => files.length > 0);
  const progressIn = hasFiles ? (form.querySelector(".form-foot") ?? form) : undefined;
  const answer = await requestPage(url, { method: "POST", body: bodyOf(form, submitter), progressIn });
  if (!answer) return false;
  if (answer.location) {
    for (const done of document.querySelectorAll("form[data-guard]")) release(done);
    closeDialogs();
    // A selection's link may lead to a download, after which this page is still in use.
    return (await go(answer.location)) && !form.hasAttribute("data-dialog");
  }
  if (answer.file) await save(answer.file);
  // These forms have no inputs to come back to.
  else if (form.hidden || form.hasAttribute("data-dialog")) refreshAfter(showInDialog(answer));
  else if (answer.ok || answer.page.querySelector("main form")) replaceForm(form, answer);
  else {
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
  else once(link, () => openLink(link));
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
