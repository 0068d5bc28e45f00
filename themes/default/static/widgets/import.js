// The import page: previews a file as soon as it or a setting changes, and shows how far an import has come.
import { element, message } from "../core/dom.js";
import { request } from "../core/request.js";
import { toast } from "../core/toast.js";

const LINES = "application/x-ndjson";

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

/** The form stays, since only it has the chosen file. */
function show(form, html, mode) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const [focused, wasOpen] = [document.activeElement.id, form.querySelector("details")?.open];
  const fresh = page.getElementById("import");
  if (fresh.localName !== "form") {
    form.replaceWith(fresh);
    return fresh.focus();
  }
  for (const id of ["import-report", "import-foot"]) document.getElementById(id).replaceWith(page.getElementById(id));
  if (wasOpen) form.querySelector("details").open = true;
  document.getElementById(mode === "preview" ? focused : "import-outcome")?.focus();
}

export default function importForm(form) {
  const input = form.querySelector("[type=file]");
  const number = new Intl.NumberFormat(document.documentElement.lang).format;
  let running;

  async function exchange(mode, signal, bar, count) {
    const body = new FormData(form);
    body.set("mode", mode);
    const headers = { Accept: `${LINES}, application/json;q=0.9` };
    const response = await request(form.getAttribute("action"), { method: "POST", body, headers, signal });
    if (!response) return;
    if (!response.ok) return void toast((await response.json()).error.message);
    for await (const { done, total, html, error } of linesOf(response)) {
      if (html) return show(form, html, mode);
      if (error) return void toast(error);
      if (!total) continue;
      Object.assign(bar, { max: total, value: done });
      count.textContent = form.dataset.progress.replace("{done}", number(done)).replace("{total}", number(total));
    }
    toast(message("offline"));
  }

  async function send(mode) {
    // A newer preview takes the place of an older one. An import is never cut short by another click.
    if (running && running.mode !== "preview") return;
    running?.abort();
    const own = Object.assign(new AbortController(), { mode });
    const [bar, count] = [element("progress"), element("span", { className: "muted import-count" })];
    running = own;
    form.ariaBusy = "true";
    form.querySelector(".form-foot").append(bar, count);
    await exchange(mode, own.signal, bar, count).catch(() => own.signal.aborted || toast(message("offline")));
    for (const node of [bar, count]) node.remove();
    if (running === own) [running, form.ariaBusy] = [undefined, null];
  }

  function onChange({ target }) {
    if (target === input) {
      input.setCustomValidity(input.files[0]?.size > form.dataset.most * 2 ** 20 ? form.dataset.tooLarge : "");
      // What was chosen for one file may be wrong for the next.
      if (!running || running.mode === "preview") document.getElementById("import-report").replaceChildren();
    }
    if (input.files.length > 0 && form.reportValidity()) send("preview");
  }

  form.addEventListener("change", onChange);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(event.submitter?.value ?? "preview");
  });
  // A browser keeps the file that was chosen, but cannot send it once it has been saved anew.
  input.addEventListener("click", () => {
    input.value = "";
  });
  if (input.files.length > 0) onChange({ target: input });
}
