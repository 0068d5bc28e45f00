// Writes a page's answer: its headers, its cookies and the body for each kind of response.
import { isAbsolute } from "node:path";
import { pipeline } from "node:stream/promises";
import { STATUS, sendJson } from "../app/http.ts";
import { NotFoundError } from "../core/errors.ts";
import { type Html, toMarkup } from "../core/html.ts";
import { toJson } from "../core/json.ts";
import type { Download, ResponseAction } from "../core/page.ts";
import { heldFields, sendAgain } from "./held-form.ts";
import { type Content, carriedNotices, render, renderPage } from "./layout.ts";
import { csrfOf, isRead, NOTICE_COOKIE, SESSION_COOKIE, scriptOf, type Visit } from "./visit.ts";

/** `page` answers a browser's navigation, `ajax` the theme's script, `json` anything else. */
export type Kind = "page" | "json" | "ajax";

export interface Outcome {
  readonly kind: Kind;
  /** The plugin whose templates come first. */
  readonly plugin: string;
  readonly result?: unknown;
  readonly content?: Content;
}

const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; frame-ancestors 'self'";
/** For files that users or handlers supply: even as HTML or SVG they run nothing. */
const INERT = "default-src 'none'; style-src 'unsafe-inline'; sandbox";
const MOST_NOTICE = 200;

function writeHeaders(visit: Visit, notices: "show" | "carry" | "leave"): void {
  const { request, response, page, cookies } = visit;
  const { session, notifications, headers, status } = page.response;
  const secure = request.secure || request.headers["x-forwarded-proto"] === "https";
  const flags = { httpOnly: true, sameSite: "lax", secure, path: request.baseUrl || "/" } as const;
  response.status(status).set({
    "Cache-Control": "no-store",
    "Content-Security-Policy": POLICY,
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    ...headers,
  });
  if (session) response.cookie(SESSION_COOKIE, session, { ...flags, maxAge: visit.app.credentials.sessionMs });
  if (session === null) response.clearCookie(SESSION_COOKIE, flags);
  if (notices === "show" && cookies[NOTICE_COOKIE]) response.clearCookie(NOTICE_COOKIE, flags);
  if (notices === "carry" && notifications.length > 0) {
    const carried = [...carriedNotices(visit), ...notifications]
      .slice(-3)
      .map((notice) => notice.slice(0, MOST_NOTICE));
    response.cookie(NOTICE_COOKIE, JSON.stringify(carried), { ...flags, maxAge: 60_000 });
  }
}

async function sendPage(visit: Visit, content: Content | Html | string, plugin: string): Promise<void> {
  const markup = await renderPage(visit, content, plugin);
  writeHeaders(visit, "show");
  // A form that comes back to be corrected is no fault, but a browser would log its status as one.
  if (scriptOf(visit) === "festi-page" && [STATUS.invalid, STATUS.conflict].includes(visit.response.statusCode))
    visit.response.set("X-Refused", String(visit.response.statusCode)).status(200);
  if (!visit.response.get("Content-Type")) visit.response.type("html");
  visit.response.end(Buffer.from(markup));
}

function sendData(visit: Visit, data: unknown, notices: "carry" | "leave" = "leave"): void {
  const json = toJson(data);
  writeHeaders(visit, notices);
  sendJson(visit.response, visit.page.response.status, json);
}

function sendRedirect(visit: Visit, address: string): void {
  const { status } = visit.page.response;
  writeHeaders(visit, "carry");
  // A script cannot see where a redirect leads without following it, which would use up the notices.
  if (scriptOf(visit)) return void visit.response.status(204).location(address).end();
  const fallback = isRead(visit.request) ? 302 : 303;
  visit.response
    .status(status >= 300 && status < 400 ? status : fallback)
    .location(address)
    .end();
}

function describeDownload(visit: Visit, { fileName, contentType }: Download): void {
  writeHeaders(visit, "leave");
  visit.response.set("Content-Security-Policy", INERT);
  if (fileName) visit.response.attachment(fileName);
  if (contentType) visit.response.type(contentType);
}

function sendFile(visit: Visit, action: ResponseAction & { type: "file" }): Promise<void> {
  const { app, response, caller } = visit;
  describeDownload(visit, action);
  const options = isAbsolute(action.path) ? ({ dotfiles: "allow" } as const) : { root: app.project.dir };
  return new Promise((resolve, reject) => {
    response.sendFile(action.path, { ...options, cacheControl: false }, (error) => {
      if (!error || response.headersSent) return resolve();
      for (const name of ["Content-Disposition", "Content-Type"]) response.removeHeader(name);
      reject(new NotFoundError(caller.t("The file does not exist")));
    });
  });
}

/** The page that a form was sent from, if it is on this site. */
function referrerOf({ request, page }: Visit): string {
  const referrer = request.headers.referer ?? "";
  const url = URL.canParse(referrer) ? new URL(referrer) : undefined;
  return url && url.host === request.headers.host
    ? `/${url.pathname.replace(/^\/+/, "")}${url.search}`
    : page.request.url("/");
}

/** For the theme's script, in the shape of PHP Festi's responses. */
function sendAction(visit: Visit, action: ResponseAction | undefined, { content, result }: Outcome): void {
  const { request, response } = visit.page;
  const own = action ?? (content && { type: "content" as const, content: render(visit, content) });
  const leaves = own?.type === "redirect" || own?.type === "reload";
  const extra = {
    ...(own?.type === "redirect" && { url: request.url(own.url) }),
    ...(own && "content" in own && { content: toMarkup(own.content) }),
    notifications: leaves ? [] : response.notifications,
  };
  sendData(
    visit,
    { ...(own ?? { type: "notifications" }), ...(!content && { result }), ...extra },
    leaves ? "carry" : "leave",
  );
}

export async function send(visit: Visit, outcome: Outcome): Promise<void> {
  const { request, response } = visit.page;
  const { action } = response;
  const { kind, plugin, content, result } = outcome;
  if (action?.type === "json") return sendData(visit, action.data);
  if (action?.type === "file") return sendFile(visit, action);
  if (action?.type === "stream") {
    describeDownload(visit, { contentType: action.fileName ? undefined : "application/octet-stream", ...action });
    return pipeline(action.source, visit.response);
  }
  if (action?.type === "formError" && response.status === 200) response.status = 422;
  if (kind === "ajax") return sendAction(visit, action, outcome);
  if (action?.type === "redirect") {
    const held = response.session && heldFields(visit);
    if (!held || !response.session) return sendRedirect(visit, request.url(action.url));
    return sendPage(visit, sendAgain(action.url, held, csrfOf(response.session)), plugin);
  }
  if (kind === "json") return action ? sendAction(visit, action, outcome) : sendData(visit, result);

  // Without the theme's script, what would be a pop-up is a page.
  if (action?.type === "reload") return sendRedirect(visit, referrerOf(visit));
  if (action?.type === "formError" && content) {
    return sendPage(visit, { ...content, values: { ...content.values, errors: action.fields } }, plugin);
  }
  if (!action) return sendPage(visit, content ?? ((result ?? "") as Html | string), plugin);
  if (action.type === "content") return sendPage(visit, action.content, plugin);
  if (action.type !== "formError") response.title ??= action.title;
  return sendPage(visit, { plugin, template: "message.njk", values: { action, back: referrerOf(visit) } }, plugin);
}
