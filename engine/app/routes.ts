// Finds the route for a path.
import type { Method } from "../core/app.ts";
import type { Guard } from "../core/permissions.ts";
import { groupBy } from "../database/group-by.ts";
import type { WidgetDefinition } from "../definitions/types.ts";
import type { Store } from "../store/model.ts";
import { isInArea } from "./areas.ts";

export interface Widget extends Omit<WidgetDefinition, "store"> {
  readonly store: Store;
  readonly caption: string;
}

export interface Dashboard {
  readonly caption: string;
  readonly widgets: readonly Widget[];
}

export type RouteTarget =
  | { readonly kind: "dashboard"; readonly dashboard: Dashboard }
  | { readonly kind: "method"; readonly method: Method; readonly template: string | undefined }
  | { readonly kind: "store"; readonly store: Store }
  | { readonly kind: "redirect"; readonly url: string };

export interface Route {
  readonly plugin: string;
  /** The path or the pattern, as written. */
  readonly source: string;
  readonly expression: RegExp;
  /** The whole segments that every path which it matches begins with, as in `/orders/new`. */
  readonly prefix: string;
  /** A name for each capture group that has one. */
  readonly groups: readonly (string | undefined)[];
  readonly areas: readonly string[] | undefined;
  readonly httpMethods: readonly string[] | undefined;
  /** The route's own. Its target has another. */
  readonly guard: Guard;
  readonly target: RouteTarget;
}

export interface RouteMatch {
  readonly route: Route;
  readonly captures: readonly (string | undefined)[];
}

export const answers = ({ httpMethods }: Route, verb: string): boolean =>
  httpMethods?.includes(verb === "HEAD" ? "GET" : verb) ?? true;

export const guardOf = ({ guard, target }: Route): Guard => [
  ...guard,
  ...(target.kind === "method" ? target.method.guard : target.kind === "store" ? target.store.guard : []),
];

/** Decodes a URL's path but for `%2F` and `%25`, so that a slash inside a segment still differs from one between two. */
export const readablePath = (path: string): string =>
  path.replace(/[^/]+/g, (segment) => decodeURIComponent(segment).replace(/[%/]/g, encodeURIComponent));

export class Routes {
  readonly all: readonly Route[];
  readonly #order: ReadonlyMap<Route, number>;
  readonly #byPrefix: ReadonlyMap<string, readonly Route[]>;
  readonly #depth: number;

  constructor(all: readonly Route[]) {
    this.all = all;
    this.#order = new Map(all.map((route, index) => [route, index]));
    this.#byPrefix = groupBy(all, (route) => route.prefix);
    this.#depth = all.reduce((most, { prefix }) => Math.max(most, prefix.split("/").length), 0);
  }

  /** The routes that match a readable path, in their order, whatever their HTTP methods. */
  match(path: string, areas: readonly string[] | undefined): RouteMatch[] {
    const candidates = path
      .split("/", this.#depth)
      .flatMap((_, index, segments) => this.#byPrefix.get(segments.slice(0, index + 1).join("/")) ?? []);
    const matches = candidates.flatMap((route) => {
      const found = isInArea(route.areas, areas) ? route.expression.exec(path) : null;
      return found
        ? [{ route, captures: found.slice(1).map((text) => text?.replace(/%(2F|25)/g, decodeURIComponent)) }]
        : [];
    });
    return matches.sort((a, b) => (this.#order.get(a.route) ?? 0) - (this.#order.get(b.route) ?? 0));
  }
}
