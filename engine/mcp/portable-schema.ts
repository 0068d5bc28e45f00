// Says what a JSON Schema says, in the part of the language that clients and their models accept.
import type { JsonSchema } from "../core/cast.ts";
import { mapSubschemas } from "../core/subschemas.ts";

const OF_THE_WHOLE = ["title", "description", "default", "examples"];

/** MCP reads a schema as draft 2020-12, which writes a tuple otherwise. */
function withItems(schema: JsonSchema): JsonSchema {
  if (schema.type !== "array") return schema;
  const { items = {}, additionalItems = {}, ...rest } = schema;
  return Array.isArray(items)
    ? { ...rest, prefixItems: items, items: additionalItems as JsonSchema }
    : { ...rest, items };
}

export function portableSchema(schema: JsonSchema): JsonSchema {
  const {
    $schema: _dialect,
    $id: _id,
    nullable,
    ...own
  } = mapSubschemas(schema, (inner) => portableSchema(inner as JsonSchema));
  const types = [own.type ?? [], nullable ? "null" : []].flat();
  if (types.length < 2) return withItems(types[0] === undefined ? own : { ...own, type: types[0] });
  const entries = Object.entries(own);
  const rules = Object.fromEntries(entries.filter(([key]) => !OF_THE_WHOLE.includes(key)));
  return {
    ...Object.fromEntries(entries.filter(([key]) => OF_THE_WHOLE.includes(key))),
    anyOf: types.map((type) => (type === "null" ? { type } : withItems({ ...rules, type }))),
  };
}
