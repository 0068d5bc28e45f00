// Signs in again in a dialog, over whatever the user was doing.
import { focusIn, openDialog } from "./dialog.js";
import { element, message } from "./dom.js";

let pending;

async function ask(url, requestPage) {
  const first = await requestPage(url);
  const form = first?.page?.querySelector("main form");
  // Another tab has signed in meanwhile.
  if (!form) return first?.location !== undefined;
  const dialog = openDialog(first.page.querySelector("h1")?.textContent, element("p", {}, message("expired")), form);
  dialog.addEventListener("submit", async (event) => {
    event.preventDefault();
    const answer = await requestPage(url, { method: "POST", body: new URLSearchParams(new FormData(event.target)) });
    if (answer?.location) return dialog.close("done");
    const again = answer?.page?.querySelector("main form");
    if (again) event.target.replaceWith(again);
    else if (answer?.page)
      dialog.querySelector("p").textContent = answer.page.querySelector("[role=alert]")?.textContent;
    focusIn(dialog);
  });
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "done")));
}

/** Resolves to whether there is a session now. Requests that fail together share one dialog. */
export function signIn(url, requestPage) {
  pending ??= ask(url, requestPage).finally(() => {
    pending = undefined;
  });
  return pending;
}
