// Gives an attribute's text the type that schema/ wants for its key, and refuses what the schema would.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { JsonSchema } from "../../core/cast.ts";
import type { Values } from "../../core/params.ts";
import { PACKAGE_ROOT } from "../../definitions/package-root.ts";
import { Place } from "../../definitions/place.ts";
import { Problems } from "../../definitions/problems.ts";
import { validate } from "../../definitions/validate.ts";
import { isYes, type Tag } from "./tag.ts";

export interface Shape {
  readonly properties: Readonly<Record<string, JsonSchema>>;
  /** A store that holds these keys in their place. */
  wrap(keys: Values): Values;
}

const load = (name: string) => JSON.parse(readFileSync(join(PACKAGE_ROOT, "schema", `${name}.json`), "utf8"));
const store = load("store");

export const STORE: Shape = { properties: store.properties, wrap: (keys) => keys };
export const FIELD: Shape = { ...load("field"), wrap: (keys) => ({ fields: [{ name: "it", ...keys }] }) };
export const ACTION: Shape = { ...store.definitions.action, wrap: (keys) => ({ actions: [{ type: "it", ...keys }] }) };

/** A number where it reads back the same, so that `007` and a long id stay text. */
export const scalarOf = (text: string): string | number =>
  /^-?[\d.]{1,15}$/.test(text) && String(Number(text)) === text ? Number(text) : text;

function typed(text: string, schema: JsonSchema): unknown {
  const choices = (schema.enum as unknown[] | undefined) ?? [];
  const types = [schema.type ?? choices.map((choice) => typeof choice)].flat();
  const choice = choices.find((each) => String(each).toLowerCase() === text.toLowerCase());
  if (choice !== undefined) return choice;
  if (types.includes("integer") && /^\d+$/.test(text)) return Number(text);
  if (types.includes("number")) return /^(true|false)$/.test(text) ? text === "true" : scalarOf(text);
  const isFlag = !types.includes("string") || /^(true|false|yes|no|on|off|1|0)$/i.test(text);
  return types.includes("boolean") && isFlag ? isYes(text) : text;
}

/** The value for `key`, or undefined with a note on the attribute that it came from. */
export function fit(shape: Shape, key: string, given: unknown, tag: Tag, attribute = key): unknown {
  if (given === undefined) return undefined;
  const value = typeof given === "string" ? typed(given, shape.properties[key] ?? {}) : given;
  const problems = new Problems();
  validate({ value: structuredClone(shape.wrap({ [key]: value })), place: Place.ofFile("") }, "store", problems);
  const [problem] = problems.all;
  return problem ? tag.lose(attribute, problem.message) : value;
}

/** The attributes that mean the same here as in PHP Festi. */
export function takeKeys(shape: Shape, keys: readonly string[], tag: Tag): Values {
  const entries = keys.map((key) => [key, fit(shape, key, tag.take(key), tag)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A name that a role, a section or a method may have. The same text always gives the same name. */
export const nameFrom = (text: string): string =>
  text
    .trim()
    .replace(/[^\w-]/gu, (character) => (character > "~" ? `u${character.codePointAt(0)?.toString(16)}` : "_"))
    .replace(/^(?![A-Za-z_])/, "_")
    .slice(0, 64);
