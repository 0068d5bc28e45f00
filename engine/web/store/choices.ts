// The options of an input: a bounded list, which always holds what is chosen.

import { alphabetically } from "../../core/alphabetically.ts";
import { FestiError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { OptionsParams } from "../../store/actions/options.ts";
import type { Screen } from "./screen.ts";

const MOST_OPTIONS = 100;
/** A page does not wait for the distinct values of millions of rows. Typing finds those that it has not met. */
const MOST_SCANNED = 10_000;
const MOST_LABELS = 400;
const MOST_UNSEARCHED = 15;
const SUGGESTIONS = 10;
const LETTERS = 2;

/** Where the browser asks for what is not listed. */
export interface Source {
  readonly url: string;
  /** A plugin's own address, which takes `term` and gives `results`. */
  readonly isOwn: boolean;
  readonly minLength: number;
  readonly limit: number;
}

export interface Choices {
  readonly options: readonly { readonly value: string; readonly label: string; readonly isChosen: boolean }[];
  readonly source: Source | undefined;
  readonly isSearchable: boolean;
}

export interface Asking extends Pick<OptionsParams, "values" | "action"> {
  /** The labels that are known already. */
  readonly labels?: ReadonlyMap<string, string>;
  /** What is chosen goes unless it is an option. */
  readonly isStrict?: boolean;
}

/** Of those of these values that are options. */
export async function labelsOf(screen: Screen, name: string, keys: readonly string[], { values, action }: Asking = {}) {
  try {
    const params = { values, action, selected: keys.slice(0, MOST_LABELS) };
    const options = keys.length > 0 ? (await screen.client.options(name, params)).options : [];
    return new Map(options.map(({ value, label }) => [String(value), label]));
  } catch (error) {
    if (error instanceof FestiError && ["invalid", "forbidden"].includes(error.code)) return new Map<string, string>();
    throw error;
  }
}

const limitOf = ({ autocomplete, autocompleteLimit = SUGGESTIONS }: FieldDescription): number =>
  autocomplete ? autocompleteLimit : MOST_OPTIONS;

export function sourceOf(screen: Screen, field: FieldDescription, { values, action }: Asking = {}): Source {
  const { name, autocomplete, autocompleteMinLength = autocomplete ? LETTERS : 1 } = field;
  const query = new URLSearchParams({ options: name, limit: String(limitOf(field)) });
  if (values) query.set("values", JSON.stringify(values));
  if (action) query.set("form", action);
  const isOwn = typeof autocomplete === "string";
  const url = screen.request.url(isOwn ? autocomplete : screen.listPath(query.toString()));
  return { url, isOwn, minLength: autocompleteMinLength, limit: limitOf(field) };
}

export async function choicesOf(
  screen: Screen,
  field: FieldDescription,
  chosen: readonly string[],
  asking: Asking = {},
): Promise<Choices> {
  const { values, action, labels, isStrict } = asking;
  const found = field.options
    ? { options: field.options, more: false }
    : await screen.client.options(field.name, { limit: limitOf(field), values, action, scanLimit: MOST_SCANNED });
  const [picked, offered] = [new Set(chosen), new Set(found.options.map(({ value }) => String(value)))];
  const listed = found.options.map(({ value, label }) => ({
    value: String(value),
    label,
    isChosen: picked.has(String(value)),
  }));
  const missing = chosen.filter((value) => !offered.has(value));
  const unknown = missing.filter((value) => !field.options && (isStrict || !labels?.has(value)));
  const asked = await labelsOf(screen, field.name, unknown, asking);
  const extra = missing
    .filter((value) => !isStrict || asked.has(value))
    .map((value) => ({ value, label: asked.get(value) ?? labels?.get(value) ?? value, isChosen: true }))
    .sort((a, b) => alphabetically(a.label, b.label));
  const source = found.more || (field.autocomplete && !field.options) ? sourceOf(screen, field, asking) : undefined;
  const isLong = source !== undefined || listed.length > MOST_UNSEARCHED || Boolean(field.autocomplete);
  return { options: [...extra, ...listed], source, isSearchable: field.showSearchInput ?? isLong };
}

/** Answers a `Source` of Festi's own. */
export async function optionsPage({ client, request, response }: Screen): Promise<undefined> {
  const { options = "", search, limit, values, form } = Object.fromEntries(request.query);
  // The dispatcher casts the limit, and refuses values that are no object.
  const params = { search, limit, action: form, values: values === undefined ? undefined : parsed(values) };
  response.json(await client.options(options, params as unknown as OptionsParams));
}

function parsed(text: string): Values | string {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
