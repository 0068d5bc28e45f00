// Lets plugins add keys of their own to methods, and change an RPC method's definition, as the project loads.
import { isDeepStrictEqual } from "node:util";
import type { Caller } from "../../core/caller.ts";
import { emit } from "../../core/events.ts";
import type { Located, Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import { BUILT_IN_PLUGINS, type Project } from "../../definitions/read-project.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { MethodDefinition } from "../../definitions/types.ts";
import { validate } from "../../definitions/validate.ts";
import { describeFailure } from "../failure.ts";
import type { ProjectLinker } from "./linker.ts";

export interface WrittenMethod {
  readonly plugin: string;
  readonly name: string;
  readonly definition: Located<MethodDefinition>;
}

export interface AnnotationsEvent {
  readonly plugin: string;
  /** The keys that this plugin's methods may have under `annotations`. */
  names: string[];
}

export interface MethodValuesEvent {
  readonly plugin: string;
  readonly method: string;
  /** The method's definition. It is validated again. */
  values: MethodDefinition;
}

/** The built-in plugins' come first and take their names, so a clash is reported in the user's file. */
export const writtenMethods = ({ plugins }: Project): WrittenMethod[] =>
  [...plugins]
    .sort((a, b) => Number(BUILT_IN_PLUGINS.includes(b.name)) - Number(BUILT_IN_PLUGINS.includes(a.name)))
    .flatMap(({ name: plugin, methods }) =>
      methods.place.entries(methods.value).map(([name, definition]) => ({ plugin, name, definition })),
    );

async function fire<Event>(
  caller: Caller,
  name: string,
  event: Event,
  place: Place,
  problems: Problems,
): Promise<Event | undefined> {
  try {
    return await emit(caller, name, event);
  } catch (error) {
    const cause = describeFailure(error).map((line) => line.trim());
    return void problems.error(place, `a listener of ${name} failed here: ${cause.join(" ")}`);
  }
}

function checkAnnotations(
  { value, place }: Located<MethodDefinition>,
  names: readonly string[],
  problems: Problems,
): void {
  for (const key of Object.keys(value.annotations ?? {}).filter((name) => !names.includes(name))) {
    const cure = suggest(key, names) || "; a listener of rpc.beforeAnnotationsParse must name it";
    problems.error(place.at("annotations", key).key, `unknown annotation ${quote(key)}${cure}`);
  }
}

async function offer(method: WrittenMethod, caller: Caller, problems: Problems): Promise<WrittenMethod> {
  const { plugin, name, definition } = method;
  // A copy, since the document itself is kept for the next load.
  const given: MethodValuesEvent = { plugin, method: name, values: structuredClone(definition.value) };
  const event = await fire(caller, "rpc.prepareMethodValues", given, definition.place, problems);
  if (!event || isDeepStrictEqual(event.values, definition.value)) return method;
  const place = definition.place.detached;
  const value = validate<Record<string, MethodDefinition>>(
    { value: { [name]: event.values }, place },
    "methods",
    problems,
  )?.value[name];
  return value ? { plugin, name, definition: { value, place } } : method;
}

/** Returns `written` itself where no listener changed anything. */
export async function offerMethods(
  written: readonly WrittenMethod[],
  { problems, known }: ProjectLinker,
  caller: Caller,
): Promise<readonly WrittenMethod[]> {
  // No handler runs in a project that is already known to be wrong.
  if (problems.hasErrors) return written;
  const names = new Map<string, readonly string[] | undefined>();
  for (const { name: plugin, manifest } of known.project.plugins) {
    const event = await fire<AnnotationsEvent>(
      caller,
      "rpc.beforeAnnotationsParse",
      { plugin, names: [] },
      manifest.place,
      problems,
    );
    names.set(plugin, event?.names);
  }
  const offered: WrittenMethod[] = [];
  for (const method of written) {
    const allowed = names.get(method.plugin);
    if (allowed) checkAnnotations(method.definition, allowed, problems);
    offered.push(method.definition.value.rpc ? await offer(method, caller, problems) : method);
  }
  return offered.every((method, index) => method === written[index]) ? written : offered;
}
