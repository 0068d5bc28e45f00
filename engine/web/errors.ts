// Answers a page's request with an error.
import { STATUS } from "../app/http.ts";
import { type ErrorCode, type FestiError, ForbiddenError } from "../core/errors.ts";
import { PageResponse } from "../core/page.ts";
import { later } from "../core/translator.ts";
import { fieldsToHold, sendAgain, signInToSend } from "./held-form.ts";
import type { Content } from "./layout.ts";
import { type Kind, send } from "./send.ts";
import { isRead, scriptOf, type Visit } from "./visit.ts";

const TITLES: Readonly<Record<ErrorCode, string>> = {
  invalid: later("That did not work"),
  unauthenticated: later("Sign in"),
  forbidden: later("Not allowed"),
  not_found: later("Not found"),
  conflict: later("That did not work"),
  too_large: later("Too large"),
  rate_limited: later("Too many requests"),
  unavailable: later("Not available"),
  internal: later("Something went wrong"),
};

const prefersJson = ({ request }: Visit): boolean => request.accepts(["html", "json"]) === "json";

export async function sendError(visit: Visit, failure: FestiError, kind: Kind): Promise<void> {
  const { caller, page, hasToken } = visit;
  const { t } = caller;
  const { request, response } = page;
  const error =
    failure.code === "unauthenticated" && visit.isUnproven
      ? new ForbiddenError(t("This form is out of date. Go back, reload it and try again."))
      : failure;
  const { code, message, data } = error;
  // What a handler had set for its own answer must not shape this one.
  Object.assign(response, new PageResponse(), {
    session: response.session,
    status: STATUS[code],
    title: t(TITLES[code]),
  });
  if (code === "unauthenticated") response.headers["WWW-Authenticate"] = "Bearer";
  if (typeof data.retryAfter === "number") response.headers["Retry-After"] = String(data.retryAfter);

  const wantsData = prefersJson(visit) || (kind === "json" && !visit.request.headers.accept?.includes("text/html"));
  const maySignIn = code === "unauthenticated" && !hasToken && visit.app.routes.match("/login/", page.areas).length > 0;
  const here = `${request.path}${request.query.size > 0 ? `?${request.query}` : ""}`;
  const isOutOfDate = error !== failure;
  const held = maySignIn || isOutOfDate ? fieldsToHold(visit) : undefined;
  let content: Content = { plugin: "", template: "error.njk", values: { error, status: response.status } };
  // Only a script of this site can read these. It mends the session, and sends its request again.
  if (scriptOf(visit) && isOutOfDate) response.headers["X-CSRF-Token"] = page.csrf;
  if (scriptOf(visit) && maySignIn) response.headers["X-Sign-In"] = request.url("/login/");

  if (kind === "ajax") {
    if (Object.keys(data.fields ?? {}).length > 0) response.formErrors(data.fields ?? {});
    else response.alert(message, response.title);
  } else if (wantsData) response.json({ error: { ...data, code, message } });
  else if (held) content = isOutOfDate ? sendAgain(here, held, page.csrf) : signInToSend(visit, here, held);
  else if (maySignIn && !scriptOf(visit)) {
    response.redirect(here === "/" || !isRead(request) ? "/login/" : `/login/?${new URLSearchParams({ next: here })}`);
  }
  await send(visit, { kind: kind === "ajax" ? kind : "page", plugin: "", content });
}
