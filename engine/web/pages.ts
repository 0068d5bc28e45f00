// The face for browsers: from a request to its route, through the dispatcher, to a response.
import compression from "compression";
import type { NextFunction, Request, Response } from "express";
import type { App } from "../app/app.ts";
import { httpMethodsOf, redirectOf, storeAt } from "../app/route-match.ts";
import { answers, type RouteMatch } from "../app/routes.ts";
import { answer, publicError } from "../core/answer.ts";
import { NotFoundError } from "../core/errors.ts";
import { permit } from "../core/permissions.ts";
import { dashboardPage } from "./dashboard/page.ts";
import { sendError } from "./errors.ts";
import { type Content, render } from "./layout.ts";
import { kindOf, outcomeOf, runMethod } from "./method-page.ts";
import { PLACES_PATH, placesFor } from "./places.ts";
import { type Kind, send } from "./send.ts";
import { sendStatic } from "./static-files.ts";
import { storeEvent, storePage } from "./store/page.ts";
import { admit, anonymousVisit, isRead, scriptOf, type Visit } from "./visit.ts";
import { failureOf, revisionOf, WATCH_PATH } from "./watch.ts";

const compress = compression();

interface Plan {
  readonly match?: RouteMatch;
  /** The id of the store whose pages answer. */
  readonly store?: string;
  /** The HTTP methods that this path has, where the request's is not among them. */
  readonly allowed?: readonly string[];
  readonly lacksSlash?: boolean;
  readonly wantsPlaces?: boolean;
}

/** Undefined where nothing here knows the path. */
function planFor({ app, page }: Visit, path = page.request.path): Plan | undefined {
  const matches = app.routes.match(path, page.areas);
  const match = matches.find(({ route }) => answers(route, page.request.method));
  if (match) return { match, store: match.route.target.kind === "store" ? match.route.target.store.id : undefined };
  if (matches.length > 0) return { allowed: httpMethodsOf(matches) };
  if (path === PLACES_PATH) return { wantsPlaces: true };
  const store = storeAt(path);
  return store === undefined ? undefined : { store };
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
  if (plan.wantsPlaces) return response.json({ places: await placesFor(visit) });
  permit(caller, match?.route.guard ?? []);
  if (store !== undefined)
    return kind === "ajax" ? storeEvent(visit, store, request.query.get("event") ?? "") : storePage(visit, store);
  const target = match?.route.target;
  if (match && target?.kind === "dashboard") return dashboardPage(visit, match.route.plugin, target.dashboard);
  if (match && target?.kind === "redirect") return response.redirect(redirectOf(match, target.url));
  return match && target?.kind === "method" ? runMethod(visit, match, target, kind) : undefined;
}

/** A browser asks every second, so this fires no event. */
async function answerWatcher(visit: Visit): Promise<void> {
  const notice = render(visit, {
    plugin: "",
    template: "failure.njk",
    values: { site: { failure: failureOf(visit) } },
  });
  await send(visit, {
    kind: "json",
    plugin: "",
    result: { revision: revisionOf(visit.app), failure: notice.val.trim() },
  });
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
  if (path === WATCH_PATH && revisionOf(app)) return answerWatcher(await admit(visit));
  const plan = planFor(visit) ?? (!path.endsWith("/") && planFor(visit, `${path}/`) ? { lacksSlash: true } : undefined);
  if (!file && !plan && next) return next();
  await new Promise((resolve) => compress(request, response, resolve));
  if (file) return sendStatic(response, file);

  const target = plan?.match?.route.target;
  const isScripted = scriptOf(visit) === "festi";
  const isEvent = plan?.store !== undefined && isScripted && visit.page.request.query.has("event");
  const own = target?.kind === "method" ? kindOf(target) : isEvent ? "ajax" : "page";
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
    const content = isEvent ? undefined : (result as Content | undefined);
    await send(
      visit,
      target?.kind === "method"
        ? outcomeOf(visit, target, kind, result)
        : { kind, plugin: content?.plugin ?? "", content, result: isEvent ? result : undefined },
    );
  } catch (error) {
    const shown = publicError(app, visit.caller, error);
    if (response.headersSent) response.destroy();
    else await sendError(visit, shown, kind);
  }
}
