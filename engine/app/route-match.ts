// What a path says to the route that it matched, or of the store that it names.
import type { Method } from "../core/app.ts";
import type { Values } from "../core/params.ts";
import type { RouteMatch } from "./routes.ts";

/** The id of the store whose own address this is. */
export function storeAt(path: string): string | undefined {
  const [, store, plugin] = /^\/festi\/~?([^/]+)\/([^/]+)\/$/.exec(path) ?? [];
  return store === undefined ? undefined : `${plugin}.${decodeURIComponent(store)}`;
}

/** Groups without a name go to the other parameters, in their order. */
export function capturedFor({ params }: Method, { route, captures }: RouteMatch): Values {
  const unnamed = params.names.filter((name) => !route.groups.includes(name));
  return Object.fromEntries(route.groups.map((name, index) => [name ?? unnamed.shift(), captures[index]]));
}

export function redirectOf({ route, captures }: RouteMatch, url: string): string {
  const filled = url.replace(/\$(\d)|:([A-Za-z_]\w*)/g, (text, position?: string, name?: string) => {
    const index = position ? Number(position) - 1 : route.groups.indexOf(name);
    return index in route.groups ? (captures[index] ?? "").split("/").map(encodeURIComponent).join("/") : text;
  });
  // What was captured must not turn a path of this site into the address of another.
  return url.startsWith("//") ? filled : filled.replace(/^\/+/, "/");
}

/** The HTTP methods that a path has, for a request whose own is not among them. */
export const httpMethodsOf = (matches: readonly RouteMatch[]): string[] => [
  ...new Set(matches.flatMap(({ route }) => route.httpMethods ?? [])),
];
