// Adds what a property's doc comment says to its schema: the description, and tags named after JSON Schema's keywords.
import type { JsonSchema } from "../../core/cast.ts";
import type { Problems } from "../../definitions/problems.ts";
import { quote } from "../../definitions/suggest.ts";
import type { Doc } from "./doc-comment.ts";
import { reportStranger } from "./tags.ts";

const NUMBERS = [
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
  ...["minLength", "maxLength", "minItems", "maxItems"],
];
const TEXTS = ["format", "pattern", "title"];
const KNOWN = [...NUMBERS, ...TEXTS, "integer", "uniqueItems", "default"];
const OF_LISTS = ["minItems", "maxItems", "uniqueItems", "title", "default"];

function wholly(schema: JsonSchema): JsonSchema {
  const whole = (type: string): string => (type === "number" ? "integer" : type);
  const { type, anyOf } = schema;
  if (anyOf) return { ...schema, anyOf: (anyOf as JsonSchema[]).map(wholly) };
  return { ...schema, type: typeof type === "string" ? whole(type) : (type?.map(whole) ?? "integer") };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** A keyword for single values, on a list, is meant for its items. */
function withKeyword(schema: JsonSchema, name: string, value: unknown): JsonSchema {
  if (schema.items && !OF_LISTS.includes(name)) return { ...schema, items: withKeyword(schema.items, name, value) };
  return name === "integer" ? wholly(schema) : { ...schema, [name]: value };
}

export function constrain(schema: JsonSchema, { description, tags }: Doc, problems: Problems): JsonSchema {
  let result = description === undefined ? schema : { ...schema, description };
  for (const tag of tags) {
    const { name, text, place } = tag;
    const value = TEXTS.includes(name) ? text : text === "" || parsed(text);
    if (!KNOWN.includes(name)) reportStranger(tag, KNOWN, problems);
    else if (NUMBERS.includes(name) && typeof value !== "number")
      problems.error(place, `@${name} needs a number, not ${quote(text)}`);
    else if (text === "" && !["integer", "uniqueItems"].includes(name)) problems.error(place, `@${name} needs a value`);
    else result = withKeyword(result, name, name === "uniqueItems" || value);
  }
  return result;
}
