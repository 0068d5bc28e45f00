// Lays what `festi sync` wrote for a plugin beneath what was written by hand, so that the two read as one.
import { type Located, type Mark, Place } from "./place.ts";

export const ANNOTATIONS_FILE = "annotations.yaml";

interface Marked {
  readonly value: unknown;
  readonly mark: Mark | undefined;
}

/** Mappings whose keys add up. Any other, such as `params`, is taken whole from one side. */
const SHARED = /^(\w+|methods\.[^.]+(\.(mcp|annotations))?|)$/;
const LISTS = /^(routes|listeners|dependencies|hooks\.[^.]+)$/;

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const childOf = ({ value, mark }: Marked, key: string): Marked => ({
  value: Object.hasOwn(value as object, key) ? (value as Record<string, unknown>)[key] : undefined,
  mark: mark?.children.get(key),
});

const itemsOf = (list: Marked): Marked[] =>
  Array.isArray(list.value) ? Array.from(list.value, (_, index) => childOf(list, String(index))) : [list];

/** Hand-written items come first, so their routes win and their positions in their own file hold. */
function merge(own: Marked, generated: Marked, path: string): Marked {
  if (generated.value === undefined || own.mark?.discarded) return own;
  if (own.value === undefined) return generated;
  let entries: [string, Marked][];
  if (LISTS.test(path)) entries = [...itemsOf(own), ...itemsOf(generated)].map((item, index) => [String(index), item]);
  else if (SHARED.test(path) && isMapping(own.value) && isMapping(generated.value)) {
    const keys = new Set([...(own.mark?.children.keys() ?? []), ...Object.keys({ ...own.value, ...generated.value })]);
    entries = [...keys].map((key) => [
      key,
      merge(childOf(own, key), childOf(generated, key), path ? `${path}.${key}` : key),
    ]);
  } else return own;
  const value = LISTS.test(path) ? [] : {};
  for (const [key, item] of entries) if (item.value !== undefined) Object.assign(value, { [key]: item.value });
  const children = new Map(entries.flatMap(([key, { mark }]) => (mark ? [[key, mark] as const] : [])));
  const mark = own.mark ?? generated.mark;
  return { value, mark: mark && { ...mark, children } };
}

/** `key` names the part of the plugin that `own` is; without it, `own` is the plugin's main file. */
export function withAnnotations<T>(own: Located<T>, annotations: Located<object>, key?: string): Located<T> {
  const whole = { value: annotations.value, mark: annotations.place.mark };
  const generated = key === undefined ? whole : childOf(whole, key);
  if (generated.value === undefined) return own;
  const { value, mark } = merge({ value: own.value, mark: own.place.mark }, generated, key ?? "");
  // The part as a whole stays where it is written by hand, since that is where the panel adds to it.
  const at = own.place.position;
  const root = own.place.path.reduceRight<Mark>((inner, step) => ({ at, children: new Map([[step, inner]]) }), {
    ...mark,
    at,
    children: mark?.children ?? new Map(),
  });
  return { value: value as T, place: new Place(root, own.place.path) };
}
