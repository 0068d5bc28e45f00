// Turns a route's `path` or `pattern` into a regular expression.
import type { Route } from "../routes.ts";

export type Matcher = Pick<Route, "source" | "expression" | "prefix" | "groups">;

/** PCRE's syntax that JavaScript would take for plain letters, and so match something else without a word. */
const FOREIGN = /\\[AZzGhHRKQEX]|\[:\w+:\]/;

const escapeText = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export function matchPath(source: string): Matcher {
  if (/[?#]/.test(source))
    throw new SyntaxError("a path has no ? or #; a method's params come from the query by themselves");
  const segments = source.split("/");
  const names = segments.map((segment) => /^:([A-Za-z_]\w*)$/.exec(segment)?.[1]);
  const expression = new RegExp(
    `^${segments.map((segment, index) => (names[index] ? "([^/]+)" : escapeText(segment))).join("/")}$`,
  );
  const fixed = names.findIndex(Boolean);
  return {
    source,
    expression,
    prefix: segments.slice(0, fixed < 0 ? undefined : fixed).join("/"),
    groups: names.filter(Boolean),
  };
}

export function matchPattern(source: string): Matcher {
  const [, written, flags] = /^~(.*)~([iu]*)$/s.exec(source) ?? [];
  if (written === undefined) throw new SyntaxError("a pattern stands between ~ and ~, as in ~^/orders/([0-9]+)/$~");
  // PHP's spelling of a named group, and its escaped delimiter.
  const body = written.replaceAll("(?P<", "(?<").replaceAll("\\~", "~");
  const tokens = [...body.matchAll(/\\.|\[(?:\\.|[^\]])*\]|(\()(?:\?<([^=!>][^>]*)>|(?!\?))/gs)];
  for (const [token] of tokens) {
    const foreign = FOREIGN.exec(token.replaceAll("\\\\", ""))?.[0];
    if (foreign) throw new SyntaxError(`JavaScript does not know PHP's ${foreign}; use ^, $ or a class such as [a-z]`);
    if (/\\[pP]/.test(token.replaceAll("\\\\", "")) && !flags?.includes("u")) {
      throw new SyntaxError("\\p{…} needs the flag u behind the last ~");
    }
  }
  const isPlain = !flags?.includes("i") && !body.includes("|");
  return {
    source,
    expression: new RegExp(body, flags),
    prefix: (isPlain && /^\^((?:\/[\w-]+)+)\/(?![?*{])/.exec(body)?.[1]) || "",
    groups: tokens.filter(([, opens]) => opens).map(([, , name]) => name),
  };
}
