// Light, dark, or as the system has it. A cookie lets the server send the next page in the same colours.

const YEAR_SECONDS = 31_536_000;

export default function scheme(group) {
  group.addEventListener("click", ({ target }) => {
    const chosen = target.closest("button");
    if (!chosen) return;
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
    document.cookie = `festi_scheme=${chosen.value}; path=${group.dataset.path}; max-age=${YEAR_SECONDS}; samesite=lax`;
    document.documentElement.dataset.scheme = chosen.value;
    for (const button of group.children) button.ariaPressed = String(button === chosen);
    document.dispatchEvent(new Event("festi:scheme"));
  });
}
