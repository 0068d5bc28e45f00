// Follows a URL of this site without a browser: to its routes, and through the dispatcher to its page's data.
import type { Method } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import { dispatch } from "../core/dispatch.ts";
import { NotFoundError, ValidationError } from "../core/errors.ts";
import { isHtml, toMarkup } from "../core/html.ts";
import { type Page, PageResponse, type ResponseAction } from "../core/page.ts";
import { choices, type Values } from "../core/params.ts";
import { permit, permits } from "../core/permissions.ts";
import type { App } from "./app.ts";
import { capturedFor, httpMethodsOf, redirectOf, storeAt } from "./route-match.ts";
import { answers, guardOf, type RouteMatch, readablePath } from "./routes.ts";
import { readStoreUrl } from "./store-url.ts";

export interface UrlOptions {
  /** Default: the area that the URL's prefix chooses. */
  readonly area?: string;
  /** A form's fields. With them the URL is posted to. */
  readonly values?: Values;
  /** Refuses a page that may change data. */
  readonly readOnly?: boolean;
}

export interface RouteEntry {
  readonly plugin: string;
  /** The path or the pattern, as written. */
  readonly route: string;
  readonly areas?: readonly string[];
  readonly httpMethods?: readonly string[];
  /** One of these three is set. */
  readonly method?: string;
  readonly store?: string;
  readonly redirect?: string;
  /** What the path gives to the method. */
  readonly params?: Values;
}

function pathOf(url: string, { t }: Caller): string {
  try {
    if (/^\/(?!\/)/.test(url)) return readablePath(url.replace(/[?#].*/s, ""));
  } catch {
    // Refused below, like any other text that is not a path.
  }
  throw new ValidationError({ url: t("Must be a path of this site, such as /orders/") });
}

/** Handlers of pages use `ctx.request` and `ctx.response`, so they get a page that no browser stands behind. */
function pageAt(app: App, caller: Caller, url: string, { area: name, values }: UrlOptions): Page {
  const { t } = caller;
  const whole = pathOf(url, caller);
  const area = name === undefined ? undefined : app.areas.byName.get(name);
  if (name !== undefined && !area) throw new ValidationError({ area: choices(t, name, [...app.areas.byName.keys()]) });
  const { names, prefix, theme } = area ? { ...area, names: [area.name] } : app.areas.place("", whole);
  const path = `${whole}/`.startsWith(`${prefix}/`) ? whole.slice(prefix.length) : whole;
  const isKnown = path.endsWith("/") || app.routes.match(path, names).length > 0;
  return {
    request: {
      method: values ? "POST" : "GET",
      path: isKnown ? path : `${path}/`,
      area: names[0] ?? "default",
      query: new URLSearchParams(/^[^#]*?\?([^#]*)/s.exec(url)?.[1]),
      body: values ?? {},
      headers: {},
      url: (own) => (/^\/(?!\/)/.test(own) ? prefix + own : own),
    },
    response: new PageResponse(),
    areas: names,
    theme: theme ?? app.themes.default,
    csrf: "",
    session: undefined,
  };
}

export const inArea = (app: App, caller: Caller, area: string | undefined): Caller =>
  area === undefined && caller.page ? caller : { ...caller, page: pageAt(app, caller, "/", { area }) };

function entryOf(match: RouteMatch): RouteEntry {
  const { plugin, source, areas, httpMethods, target } = match.route;
  const entry = { plugin, route: source, areas, httpMethods };
  if (target.kind === "store") return { ...entry, store: target.store.id };
  if (target.kind === "dashboard") return entry;
  if (target.kind === "redirect") return { ...entry, redirect: redirectOf(match, target.url) };
  return {
    ...entry,
    method: `${target.method.plugin}.${target.method.name}`,
    params: capturedFor(target.method, match),
  };
}

export function routesFor(app: App, caller: Caller, url: string, area: string | undefined): RouteEntry[] {
  const { request, areas } = pageAt(app, caller, url, { area });
  const matches = app.routes.match(request.path, areas);
  const store = matches.length > 0 ? undefined : app.stores.byId.get(storeAt(request.path) ?? "");
  if (store)
    return permits(caller, store.guard) ? [{ plugin: store.plugin, route: request.path, store: store.id }] : [];
  return matches.filter(({ route }) => permits(caller, guardOf(route))).map(entryOf);
}

function paramsOf({ request: { query, body } }: Page, method: Method, match: RouteMatch): Values {
  const { names, schema } = method.params;
  const fromQuery = names
    .filter((name) => query.has(name))
    .map((name) => [name, schema.properties[name]?.type === "array" ? query.getAll(name) : query.get(name)]);
  const fromBody = Object.entries(body).filter(([name]) => names.includes(name));
  return { ...Object.fromEntries([...fromQuery, ...fromBody]), ...capturedFor(method, match) };
}

function dataOf(action: ResponseAction, { t }: Caller): unknown {
  if (action.type === "json") return action.data;
  if (action.type === "formError") throw new ValidationError(action.fields);
  if (action.type !== "file" && action.type !== "stream")
    return "content" in action ? { ...action, content: toMarkup(action.content) } : action;
  if (action.type === "stream" && "destroy" in action.source) action.source.destroy();
  throw new ValidationError({ url: t("This address sends a file. Fetch it over HTTP, with your token.") });
}

export async function execUrl(app: App, outer: Caller, url: string, options: UrlOptions): Promise<unknown> {
  const page = pageAt(app, outer, url, options);
  const { request, response } = page;
  const caller = { ...outer, page, readOnly: outer.readOnly || (options.readOnly ? "request" : false) } as const;
  const matches = app.routes.match(request.path, page.areas);
  const match = matches.find(({ route }) => answers(route, request.method));
  const target = match?.route.target;
  permit(caller, match?.route.guard ?? []);
  if (match && target?.kind === "redirect") return { type: "redirect", url: redirectOf(match, target.url) };
  if (match && target?.kind === "method") {
    const result = await dispatch(app, caller, target.method, paramsOf(page, target.method, match));
    return response.action ? dataOf(response.action, caller) : isHtml(result) ? result.val : result;
  }
  if (target?.kind === "dashboard")
    throw new ValidationError({
      url: caller.t("A dashboard has no data of its own. store.aggregate gives its figures."),
    });
  const store = target?.kind === "store" ? target.store.id : matches.length > 0 ? undefined : storeAt(request.path);
  if (store !== undefined) return readStoreUrl(app, caller, store, request);
  if (matches.length === 0) throw new NotFoundError(caller.t("There is no page at this address"));
  throw new ValidationError({ url: caller.t("This address answers only to %s", httpMethodsOf(matches).join(", ")) });
}
