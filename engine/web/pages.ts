// The face for browsers: from a request to its route, through the dispatcher, to a response.
import type { NextFunction, Request, Response } from "express";
import type { App } from "../app/app.ts";
import { answers, type RouteMatch } from "../app/routes.ts";
import { answer, publicError } from "../core/answer.ts";
import { NotFoundError } from "../core/errors.ts";
import { permit } from "../core/permissions.ts";
import { sendError } from "./errors.ts";
import type { Content } from "./layout.ts";
import { kindOf, outcomeOf, runMethod } from "./method-page.ts";
import { type Kind, send } from "./send.ts";
import { storePage } from "./store/page.ts";
import { admit, anonymousVisit, isRead, type Visit } from "./visit.ts";

const STORE_PATH = /^\/festi\/~?([^/]+)\/([^/]+)\/$/;

interface Plan {
  readonly match?: RouteMatch;
  /** The id of the store whose pages answer. */
  readonly store?: string;
  /** The HTTP methods that this path has, where the request's is not among them. */
  readonly allowed?: readonly string[];
  readonly lacksSlash?: boolean;
}

/** Undefined where nothing here knows the path. */
function planFor({ app, page }: Visit, path = page.request.path): Plan | undefined {
  const matches = app.routes.match(path, page.areas);
  const match = matches.find(({ route }) => answers(route, page.request.method));
  if (match) return { match, store: match.route.target.kind === "store" ? match.route.target.store.id : undefined };
  if (matches.length > 0) return { allowed: [...new Set(matches.flatMap(({ route }) => route.httpMethods ?? []))] };
  const [, store, plugin] = STORE_PATH.exec(path) ?? [];
  return store === undefined ? undefined : { store: `${plugin}.${decodeURIComponent(store)}` };
}

function redirectTarget({ route, captures }: RouteMatch, url: string): string {
  const filled = url.replace(/\$(\d)|:([A-Za-z_]\w*)/g, (text, position?: string, name?: string) => {
    const index = position ? Number(position) - 1 : route.groups.indexOf(name);
    return index in route.groups ? (captures[index] ?? "").split("/").map(encodeURIComponent).join("/") : text;
  });
  // What was captured must not turn a path of this site into the address of another.
  return url.startsWith("//") ? filled : filled.replace(/^\/+/, "/");
}

async function run(visit: Visit, plan: Plan | undefined, kind: Kind): Promise<unknown> {
  const { caller, page } = visit;
  const { request, response } = page;
  if (!plan) throw new NotFoundError(caller.t("There is no page at this address"));
  const { match, store, allowed, lacksSlash } = plan;
  if (lacksSlash) {
    response.status = 308;
    return response.redirect(
      `${request.path.replace(/^\/+/, "/")}/${request.query.size > 0 ? `?${request.query}` : ""}`,
    );
  }
  if (allowed) {
    Object.assign(response, { status: 405, headers: { Allow: allowed.join(", ") } });
    return response.alert(caller.t("This address answers only to %s", allowed.join(", ")), caller.t("Not allowed"));
  }
  permit(caller, match?.route.guard ?? []);
  if (store !== undefined) return storePage(visit, store);
  const target = match?.route.target;
  if (match && target?.kind === "redirect") return response.redirect(redirectTarget(match, target.url));
  return match && target?.kind === "method" ? runMethod(visit, match, target, kind) : undefined;
}

/** With `next`, a path that is not Festi's goes on to the application that it is mounted in. */
export async function servePage(
  app: App,
  request: Request,
  response: Response,
  failure: readonly string[],
  next?: NextFunction,
): Promise<void> {
  let visit = anonymousVisit(app, request, response, failure);
  const { path } = visit.page.request;
  const file = isRead(request) ? app.themes.findStatic(path) : undefined;
  if (file) {
    const headers = { "X-Content-Type-Options": "nosniff" };
    return response.sendFile(file.path, {
      dotfiles: "allow",
      headers,
      ...(visit.page.request.query.has("v") && { maxAge: "1y", immutable: true }),
    });
  }
  const plan = planFor(visit) ?? (!path.endsWith("/") && planFor(visit, `${path}/`) ? { lacksSlash: true } : undefined);
  if (!plan && next) return next();

  const target = plan?.match?.route.target;
  const isScripted = request.headers["x-requested-with"] === "festi";
  const own = target?.kind === "method" ? kindOf(target) : "page";
  // A browser that runs no script still gets a page from an onAjax method.
  const kind =
    isScripted && target?.kind === "method"
      ? "ajax"
      : own === "ajax" && request.headers["sec-fetch-mode"] === "navigate"
        ? "page"
        : own;
  try {
    visit = await admit(visit);
    const result = await answer(app, visit.caller, () => run(visit, plan, kind));
    const content = plan?.store === undefined ? undefined : (result as Content | undefined);
    await send(
      visit,
      target?.kind === "method"
        ? outcomeOf(visit, target, kind, result)
        : { kind, plugin: content?.plugin ?? "", content },
    );
  } catch (error) {
    const shown = publicError(app, visit.caller, error);
    if (response.headersSent) response.destroy();
    else await sendError(visit, shown, kind);
  }
}
