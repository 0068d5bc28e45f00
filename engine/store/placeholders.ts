// `S%name%` and its kin in definitions. What they stand for is bound as a value, never written into SQL.
import type { User } from "../core/caller.ts";
import type { Values } from "../core/params.ts";
import type { Translator } from "../core/translator.ts";

export const PLACEHOLDERS = /(?<!\w)([SCG])%(\w+)%/g;

/** `%name%` in a link, a title or a file's name: the row's value. A URL's own `%2F%3A` is left alone. */
const ROW_VALUES = /%[\dA-F]{2}(?!\p{L}*%(?![\dA-F]{2}))|%([^%/?&=#]+)%/gu;

export type Lookup = (kind: string, name: string) => string | undefined;

/** What it takes to turn a definition's condition into SQL. */
export interface Scope {
  readonly t: Translator;
  readonly lookup: Lookup;
}

export const NO_VALUES: Lookup = () => undefined;

function textIn(values: Values, name: string): string | undefined {
  const value = Object.hasOwn(values, name) ? values[name] : undefined;
  return ["string", "number", "boolean"].includes(typeof value) ? String(value) || undefined : undefined;
}

/** `conditions` gives the store's equalities, which may hold placeholders themselves. */
export function lookupIn(user: User | undefined, request: Values, conditions: () => Values): Lookup {
  const lookup: Lookup = (kind, name) => {
    if (kind === "G") return textIn(request, name);
    if (kind === "C") return expandPlaceholders(textIn(conditions(), name), lookup) as string | undefined;
    return user && textIn({ ...user.attributes, auth_id: user.id, auth_login: user.login, auth_role: user.role }, name);
  };
  return lookup;
}

/** In a form, `G%name%` is the value of the field of that name, if there is one. */
export const lookupInForm =
  (values: Values, beneath: Lookup): Lookup =>
  (kind, name) =>
    kind === "G" && Object.hasOwn(values, name) ? textIn(values, name) : beneath(kind, name);

/** Returns the input itself where it has no placeholder, and undefined where one has no value. */
export function expandPlaceholders(input: unknown, lookup: Lookup): unknown {
  if (Array.isArray(input)) {
    const items = input.map((item) => expandPlaceholders(item, lookup));
    if (items.includes(undefined)) return undefined;
    return items.every((item, index) => item === input[index]) ? input : items;
  }
  if (typeof input !== "string") return input;
  let complete = true;
  const text = input.replace(PLACEHOLDERS, (_, kind: string, name: string) => {
    const value = lookup(kind, name);
    complete &&= value !== undefined;
    return value ?? "";
  });
  return complete ? text : undefined;
}

/** The names of one kind of placeholder, anywhere in a piece of a definition. */
export const placeholdersIn = (value: unknown, kind: string): string[] => [
  ...new Set(
    [...(JSON.stringify(value) ?? "").replace(/\\[nt]/g, " ").matchAll(PLACEHOLDERS)].flatMap(([, found, name = ""]) =>
      found === kind ? [name] : [],
    ),
  ),
];

export const rowValuesIn = (template: string): string[] =>
  [...template.matchAll(ROW_VALUES)].flatMap(([, name]) => name ?? []);

export const fillRowValues = (template: string, write: (name: string) => string): string =>
  template.replace(ROW_VALUES, (text, name?: string) => (name === undefined ? text : write(name)));
