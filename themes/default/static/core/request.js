// The one way to the server. It sends the CSRF token, mends a session that has ended, and says when nothing answers.
import { message } from "./dom.js";
import { toast } from "./toast.js";

const token = document.querySelector('meta[name="csrf-token"]');

async function send(url, options) {
  const headers = { "X-Requested-With": "festi", "X-CSRF-Token": token.content, ...options.headers };
  try {
    const sender = options.progressIn ? (await import("./upload.js")).upload : fetch;
    return await sender(url, { ...options, headers }, options.progressIn);
  } catch (error) {
    if (error.name !== "AbortError") toast(message("offline"));
    return undefined;
  }
}

/** Like `fetch`, but gives undefined where there is no answer and the user knows why. `progressIn` gets a bar meanwhile. */
export async function request(url, options = {}) {
  let response = await send(url, options);
  const signInUrl = response?.headers.get("X-Sign-In");
  if (signInUrl) {
    const { signIn } = await import("./sign-in.js");
    response = (await signIn(signInUrl, requestPage)) ? await send(url, options) : undefined;
  }
  const fresh = response?.headers.get("X-CSRF-Token");
  if (!fresh) return response;
  token.content = fresh;
  for (const input of document.querySelectorAll("input[name=_csrf]")) input.value = fresh;
  return send(url, options);
}

export async function requestJson(url, options = {}) {
  const response = await request(url, { ...options, headers: { Accept: "application/json" } });
  const answer = await response?.json().catch(() => void toast(message("offline")));
  if (answer?.error) return void toast(answer.error.message);
  return answer && !response.ok ? { ...answer, isRefused: true } : answer;
}

/** Gives `{ location }` for a redirect, `{ page }` with the parsed document, or `{ file }` with any other response. */
export async function requestPage(url, options = {}) {
  const response = await request(url, {
    ...options,
    headers: { Accept: "text/html", "X-Requested-With": "festi-page" },
  });
  if (!response) return undefined;
  const location = response.headers.get("Location");
  if (location) return { location };
  const isPage = response.headers.get("Content-Type")?.includes("html") && !response.headers.has("Content-Disposition");
  if (!isPage) return response.ok ? { file: response } : void toast(message("offline"));
  const text = await response.text().catch(() => undefined);
  if (text === undefined) return undefined;
  const page = new DOMParser().parseFromString(text, "text/html");
  // A parser that runs no script takes these for content.
  for (const fallback of page.querySelectorAll("noscript")) fallback.remove();
  return { page, ok: response.ok && !response.headers.has("X-Refused") };
}

/** What a form sends, as the browser itself would encode it. */
export function bodyOf(form, submitter) {
  const data = new FormData(form, submitter);
  return form.getAttribute("enctype") === "multipart/form-data" ? data : new URLSearchParams(data);
}
