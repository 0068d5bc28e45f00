// Walks the schemas inside a JSON Schema.
import { isObject, type JsonSchema } from "./cast.ts";

const BY_NAME = ["properties", "patternProperties"];
const DIRECT = [
  "items",
  "additionalItems",
  "additionalProperties",
  "propertyNames",
  "contains",
  "not",
  "if",
  "then",
  "else",
  "anyOf",
  "oneOf",
  "allOf",
];

/** A copy in which `change` has replaced each direct subschema. `true` and `false` stay as they are. */
export function mapSubschemas(
  schema: JsonSchema,
  change: (inner: JsonSchema | string, path: readonly (string | number)[]) => JsonSchema,
): JsonSchema {
  const one = (inner: unknown, ...path: (string | number)[]): unknown =>
    isObject(inner) || typeof inner === "string" ? change(inner, path) : inner;
  const entries = Object.entries(schema).map(([key, value]) => {
    if (BY_NAME.includes(key) && isObject(value))
      return [key, Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, one(inner, key, name)]))];
    if (!DIRECT.includes(key)) return [key, value];
    return [key, Array.isArray(value) ? value.map((inner, index) => one(inner, key, index)) : one(value, key)];
  });
  return Object.fromEntries(entries);
}
