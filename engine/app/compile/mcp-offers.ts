// What resources and prompts have in common: the methods behind them, and their suggestions.
import type { Method } from "../../core/app.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { Completer } from "../mcp-catalog.ts";
import type { Methods, OwnScope } from "./methods.ts";

export interface OfferScope extends OwnScope {
  readonly methods: Methods;
}

/** Clients read resources, prompts and suggestions without asking their user, so these must change nothing. */
export function readingMethod(name: string, plugin: string, place: Place, scope: OfferScope): Method | undefined {
  const { linker, methods } = scope;
  const method = methods.byId.get(linker.find("method", methods.byId, name, plugin, place) ?? "");
  if (method && !method.readOnly)
    linker.problems.error(place, `${quote(name)} may change data; only a method with "readOnly: true" can stand here`);
  return method;
}

/** `given` are the names that the method will always be called with, and `possible` all that it may be. */
export function checkNames(
  { params }: Method,
  [given, possible]: readonly [readonly string[], readonly string[]],
  place: Place,
  { linker: { problems } }: OfferScope,
): void {
  const strangers = possible.filter((name) => !params.names.includes(name));
  for (const name of strangers)
    problems.error(place, `the method has no parameter ${quote(name)}${suggest(name, params.names)}`);
  for (const name of strangers.length > 0 ? [] : params.schema.required.filter((name) => !given.includes(name)))
    problems.error(place, `the method needs ${quote(name)}, which it may not get from here; give it a default`);
}

export function compileCompleters(
  plugin: string,
  written: readonly (readonly [string, Located<string | string[] | undefined>])[],
  scope: OfferScope,
): Map<string, Completer> {
  const completers = new Map<string, Completer>();
  for (const [name, { value, place }] of written) {
    const completer = typeof value === "string" ? readingMethod(value, plugin, place, scope) : value;
    if (completer) completers.set(name, completer);
  }
  return completers;
}
