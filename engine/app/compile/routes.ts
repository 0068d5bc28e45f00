// Compiles the routes, and warns of one that an earlier one hides.
import { type Method, plainMethod } from "../../core/app.ts";
import type { Caller } from "../../core/caller.ts";
import { Params } from "../../core/params.ts";
import { ADMIN_ONLY, type Guard } from "../../core/permissions.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { BUILT_IN_PLUGINS } from "../../definitions/read-project.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { DashboardDefinition, RouteDefinition } from "../../definitions/types.ts";
import type { Stores } from "../../store/registry.ts";
import { systemPluginOf } from "../plugin-order.ts";
import { guardOf, type Route, Routes, type RouteTarget } from "../routes.ts";
import { compileDashboard } from "./dashboards.ts";
import { whereIs } from "./globals.ts";
import type { MethodScope, Methods } from "./methods.ts";
import { oneOf } from "./one-of.ts";
import { type Matcher, matchPath, matchPattern } from "./route-pattern.ts";

export interface RouteScope extends MethodScope {
  readonly methods: Methods;
  readonly stores: Stores;
  readonly caller: Caller;
}

const TARGETS = ["method", "store", "template", "redirect"] as const;
const ENGINE_PATHS = /^\/(rpc|mcp|healthz|readyz)\/?$/;

function matcherOf(route: Located<RouteDefinition>, { linker }: RouteScope): Matcher | undefined {
  const key = oneOf(["path", "pattern"], route, linker);
  try {
    return key && (key === "path" ? matchPath : matchPattern)(route.value[key] ?? "");
  } catch (error) {
    return void linker.problems.error(
      route.place.at(key ?? "path"),
      (error as Error).message.replace(/^Invalid/, "invalid"),
    );
  }
}

/** A template is a method that returns what the URL captured, so that it passes through the dispatcher like the rest. */
function templateMethod(
  plugin: string,
  name: string,
  { groups }: Matcher,
  guard: Guard,
  { compiler }: RouteScope,
): Method {
  const params = new Params(
    compiler,
    groups.map((group, index) => [group ?? `$${index + 1}`, { type: "string", optional: true }]),
  );
  return plainMethod(plugin, name, params, guard, (_caller, captured) => async () => captured);
}

function checkCaptures({ groups }: Matcher, { params }: Method, place: Place, { linker }: RouteScope): void {
  const stranger = groups.find((name) => name !== undefined && !params.names.includes(name));
  if (stranger)
    linker.problems.error(place, `the method has no parameter ${quote(stranger)}${suggest(stranger, params.names)}`);
  else if (groups.length > params.names.length) {
    linker.problems.error(
      place,
      `this captures ${groups.length} values, but the method has ${params.names.length} under "params"; write (?:…) for a group that is none`,
    );
  }
}

function targetOf(
  plugin: string,
  route: Located<RouteDefinition>,
  matcher: Matcher,
  guard: Guard | undefined,
  scope: RouteScope,
): RouteTarget | undefined {
  const { linker, methods, stores } = scope;
  const key = oneOf(TARGETS, route, linker);
  if (!key) return undefined;
  const [name = "", place] = [route.value[key], route.place.at(key)];
  if (key === "redirect") return { kind: "redirect", url: name };
  if (key === "template") {
    const method = templateMethod(plugin, name, matcher, guard ?? ADMIN_ONLY, scope);
    return { kind: "method", method, template: linker.template(name, plugin, place) };
  }
  if (key === "store") {
    const store = stores.byId.get(linker.storeHead(name, plugin, place)?.id ?? "");
    return store && { kind: "store", store };
  }
  const method = methods.byId.get(linker.find("method", methods.byId, name, plugin, place) ?? "");
  if (method) checkCaptures(matcher, method, route.place.at("path" in route.value ? "path" : "pattern"), scope);
  return method && { kind: "method", method, template: methods.templates.get(method) };
}

function compileRoute(plugin: string, definition: Located<RouteDefinition>, scope: RouteScope): Route | undefined {
  const { value, place } = definition;
  const { linker } = scope;
  const [guard, areas, matcher] = [
    linker.guard(value, place),
    linker.areas(value.area, place.at("area")),
    matcherOf(definition, scope),
  ];
  const target = matcher && targetOf(plugin, definition, matcher, guard, scope);
  if (!target) return undefined;
  const route = {
    ...matcher,
    plugin,
    areas,
    httpMethods: value.httpMethods ? [value.httpMethods].flat() : undefined,
    guard: guard ?? [],
    target,
  };
  if (value.access === "public" && guardOf(route).length > 0) {
    linker.problems.warn(
      place.at("access"),
      'a route cannot admit more than its target does; put "access: public" there',
    );
  }
  return route;
}

function dashboardRoute(
  plugin: string,
  definition: Located<DashboardDefinition>,
  scope: RouteScope,
): Route | undefined {
  const matcher = matcherOf(definition, scope);
  const guard = scope.linker.guard(definition.value, definition.place) ?? ADMIN_ONLY;
  const target = { kind: "dashboard", dashboard: compileDashboard(plugin, definition, scope) } as const;
  return matcher && { ...matcher, plugin, areas: undefined, httpMethods: ["GET"], guard, target };
}

const covers = (earlier: readonly string[] | undefined, later: readonly string[] | undefined): boolean =>
  !earlier || (later?.every((name) => earlier.includes(name)) ?? false);

/** Patterns cannot be compared in general, so this tries the paths that a route plainly matches. */
function findHider(route: Route, routes: Routes): Route | undefined {
  const plain = route.source.startsWith("/") ? route.source : /^~\^([\w/-]*)\$~$/.exec(route.source)?.[1];
  const samples =
    plain === undefined ? [] : ["0", "Z~z"].map((filler) => plain.replace(/(?<=\/):[A-Za-z_]\w*(?=\/|$)/g, filler));
  const candidates = samples[0]
    ? routes.match(samples[0], undefined).map((match) => match.route)
    : routes.all.filter(({ source }) => source === route.source);
  return candidates
    .slice(0, Math.max(candidates.indexOf(route), 0))
    .find(
      (other) =>
        covers(other.areas, route.areas) &&
        covers(other.httpMethods, route.httpMethods) &&
        samples.every((path) => other.expression.test(path)),
    );
}

/** The project's plugins come first, then the system plugin, so a project can take over any of its pages. */
export function compileRoutes(scope: RouteScope): Routes {
  const { project } = scope.linker.known;
  const rank = (name: string): number =>
    BUILT_IN_PLUGINS.includes(name) ? 2 : Number(name === systemPluginOf(project));
  const places = new Map<Route, Place>();
  for (const { name, routes, dashboards } of [...project.plugins].sort((a, b) => rank(a.name) - rank(b.name))) {
    for (const definition of routes.place.items(routes.value)) {
      const route = compileRoute(name, definition, scope);
      if (route) places.set(route, definition.place);
    }
    for (const definition of dashboards.place.items(dashboards.value)) {
      const route = dashboardRoute(name, definition, scope);
      if (route) places.set(route, definition.place);
    }
  }
  const routes = new Routes([...places.keys()]);
  for (const [route, place] of places) {
    const hider = findHider(route, routes);
    if (ENGINE_PATHS.test(route.source))
      scope.linker.problems.warn(place, `this route is never reached: Festi itself answers ${route.source}`);
    else if (hider && rank(hider.plugin) === rank(route.plugin)) {
      scope.linker.problems.warn(
        place,
        `this route is never reached: ${hider.source} in ${whereIs(places.get(hider) ?? place)} matches first`,
      );
    }
  }
  return routes;
}
