// Under `festi serve --watch`: refreshes the page after an edit, or shows why the edit does not load.
// It asks instead of listening, since a stream for each tab would use up the browser's few connections.
import { message } from "../core/dom.js";
import { toast } from "../core/toast.js";
import { hasUnsaved } from "../core/unsaved.js";

const PAUSE_MS = 600;

export default function watch({ dataset }) {
  let shownFailure;
  let hasTold = false;

  function showFailure(failure) {
    if (failure === shownFailure) return;
    shownFailure = failure;
    document.querySelector(".failure")?.remove();
    document.querySelector("main").insertAdjacentHTML("afterbegin", failure);
  }

  async function check() {
    const response = document.hidden ? undefined : await fetch(dataset.source).catch(() => undefined);
    const { revision = dataset.revision, failure = shownFailure } = response?.ok ? await response.json() : {};
    showFailure(failure);
    if (revision !== dataset.revision) {
      if (!hasUnsaved() && !document.querySelector("form[aria-busy]")) return location.reload();
      if (!hasTold) toast(message("outdated"));
      hasTold = true;
    }
    setTimeout(check, PAUSE_MS);
  }

  setTimeout(check, PAUSE_MS);
}
