// Answers a route whose target is a method.
import { STATUS } from "../app/http.ts";
import { capturedFor } from "../app/route-match.ts";
import type { RouteMatch, RouteTarget } from "../app/routes.ts";
import type { Method } from "../core/app.ts";
import { isObject } from "../core/cast.ts";
import { dispatch } from "../core/dispatch.ts";
import { FestiError } from "../core/errors.ts";
import { isHtml } from "../core/html.ts";
import type { Values } from "../core/params.ts";
import { valuesOf } from "./body.ts";
import type { Kind, Outcome } from "./send.ts";
import { isRead, type Visit } from "./visit.ts";

type Target = RouteTarget & { kind: "method" };

/** PHP Festi's prefixes. */
const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/^(onDisplay|onUpdate)/, "page"],
  [/^(onJson|doJsonResponse)/, "json"],
  [/^(onAjax|doAjaxResponse)/, "ajax"],
];

export const kindOf = ({ method, template }: Target): Kind =>
  KINDS.find(([prefix]) => prefix.test(method.name))?.[1] ?? (template ? "page" : "json");

/** From the query, then the body, then the path. A page's URL holds much else, so only declared names are taken. */
function paramsOf({ page: { request } }: Visit, method: Method, match: RouteMatch): Values {
  const { params } = method;
  const given: Values = { ...valuesOf(request.query), ...request.body, ...capturedFor(method, match) };
  const entries = params.names.flatMap((name) => {
    const value = Object.hasOwn(given, name) ? given[name] : undefined;
    const { type = "string" } = params.schema.properties[name] ?? {};
    // A form sends "" for an input that was left empty, "on" for a checkbox, and one value where it has only one.
    if (value === undefined || (value === "" && ![type].flat().includes("string"))) return [];
    if (type === "boolean" && value === "on") return [[name, true]];
    return [[name, type === "array" ? [value].flat() : value]];
  });
  return Object.fromEntries(entries);
}

export function outcomeOf(visit: Visit, target: Target, kind: Kind, result: unknown): Outcome {
  const { method, template } = target;
  const { plugin } = method;
  const form = visit.page.request.body;
  if (template)
    return {
      kind,
      plugin,
      result,
      content: { plugin, template, values: { ...(isObject(result) && result), result, form } },
    };
  const isData = typeof result === "object" && result !== null && !isHtml(result);
  return { kind: kind === "page" && isData && !visit.page.response.action ? "json" : kind, plugin, result };
}

export async function runMethod(visit: Visit, match: RouteMatch, target: Target, kind: Kind): Promise<unknown> {
  const { app, caller, page } = visit;
  try {
    return await dispatch(app, caller, target.method, paramsOf(visit, target.method, match));
  } catch (error) {
    const fields = error instanceof FestiError && Object.keys(error.data.fields ?? {}).length > 0 && error.data.fields;
    if (!fields || kind !== "page" || !target.template || isRead(page.request)) throw error;
    // A form that was refused is shown again, with its input and what is wrong.
    page.response.formErrors(fields);
    page.response.status = STATUS[(error as FestiError).code];
    return undefined;
  }
}
