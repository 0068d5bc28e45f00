// Suggests values for a prompt's argument or a URI's variable.
import type { CompleteRequestParams, CompleteResult } from "@modelcontextprotocol/server";
import type { App } from "../app/app.ts";
import type { Completer, Offer } from "../app/mcp-catalog.ts";
import type { Caller } from "../core/caller.ts";
import { isObject } from "../core/cast.ts";
import { dispatch, isOffered } from "../core/dispatch.ts";
import { ValidationError } from "../core/errors.ts";
import { choices } from "../core/params.ts";
import { permit } from "../core/permissions.ts";
import { findPrompt } from "./prompts.ts";
import { resourcesFor } from "./resources.ts";

/** The specification's limit. */
const MOST_VALUES = 100;

function findTemplate(app: App, caller: Caller, uri: string): Offer {
  const resource = app.mcp.resources.find((other) => other.uri === uri);
  if (resource) return resource;
  const uris = resourcesFor(app, caller).map((other) => other.uri);
  throw new ValidationError(`${caller.t('There is no resource "%s".', uri)} ${choices(caller.t, uri, uris)}`);
}

/** Those that begin with what was typed, then those that hold it. */
function matching(values: readonly string[], typed: string): string[] {
  const at = (value: string): number => value.toLowerCase().indexOf(typed.toLowerCase());
  return [...values.filter((value) => at(value) === 0), ...values.filter((value) => at(value) > 0)];
}

async function suggest(
  app: App,
  caller: Caller,
  completer: Completer,
  { argument, context }: CompleteRequestParams,
): Promise<string[]> {
  if (!("params" in completer)) return matching(completer, argument.value);
  const { names, schema } = completer.params;
  const known = Object.entries({ ...context?.arguments, value: argument.value }).filter(([name]) =>
    names.includes(name),
  );
  const given = Object.fromEntries(known);
  if (!isOffered(caller, completer) || schema.required.some((name) => !(name in given))) return [];
  const found = await dispatch(app, caller, completer, given);
  if (!Array.isArray(found))
    throw new Error(`${completer.plugin}.${completer.name} gives suggestions, so it must return a list`);
  // The rows of a method's `sql` give their first column.
  const values = found.flatMap((item) => (isObject(item) ? Object.values(item)[0] : item) ?? []).map(String);
  return names.includes("value") ? values : matching(values, argument.value);
}

export async function complete(app: App, caller: Caller, params: CompleteRequestParams): Promise<CompleteResult> {
  const { ref, argument } = params;
  const offer = ref.type === "ref/prompt" ? findPrompt(app, caller, ref.name) : findTemplate(app, caller, ref.uri);
  permit(caller, offer.method.guard);
  const values = await suggest(app, caller, offer.completers.get(argument.name) ?? [], params);
  return {
    completion: { values: values.slice(0, MOST_VALUES), total: values.length, hasMore: values.length > MOST_VALUES },
  };
}
