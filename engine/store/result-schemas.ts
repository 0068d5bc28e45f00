// What clients are told of the `store.*` methods' results.
import type { JsonSchema } from "../core/cast.ts";

// Nothing is required and more is allowed, since some clients hold a tool's errors to its schema too.
const object = (properties: Readonly<Record<string, JsonSchema>>): JsonSchema => ({ type: "object", properties });
const objects = (description: string): JsonSchema => ({ description, type: "array", items: { type: "object" } });

const NEXT: JsonSchema = {
  description: "Pass it as `after` for the next page. Null on the last.",
  type: ["string", "null"],
};
const MORE: JsonSchema = { description: "There is more than `limit` let through.", type: "boolean" };
const ROW = object({
  key: { description: "The row's key.", type: ["string", "number", "boolean", "object", "null"] },
  row: { description: "Values by field.", type: ["object", "null"] },
  version: {
    description: "Pass it to an update or a removal, to notice a change made since.",
    type: ["string", "null"],
  },
});

export const RESULT_SCHEMAS: Readonly<Record<string, JsonSchema>> = {
  describe: object({
    stores: objects("Without `store`: each store's name, actions and fields."),
    name: { type: "string" },
    key: { description: "The fields of the key.", type: "array", items: { type: "string" } },
    fields: objects("Each field's name, type and rules."),
    actions: objects("What you may do."),
    schema: { description: "A row's JSON Schema.", type: "object" },
  }),
  list: object({
    rows: objects("Values by field."),
    total: { description: "Rows on all pages. Null where they were not counted.", type: ["integer", "null"] },
    next: NEXT,
  }),
  get: ROW,
  insert: ROW,
  update: ROW,
  remove: object({ removed: { type: "boolean" } }),
  aggregate: object({ rows: objects("Each group's fields and measures."), more: MORE }),
  options: object({ options: objects("Each with `value` and `label`."), more: MORE }),
  // `result` may be anything, and some clients refuse a schema that says so.
  action: object({ message: { description: "What happened, for people.", type: "string" } }),
  history: object({ entries: objects("Who changed what, and when."), next: NEXT }),
  revert: object({
    ...ROW.properties,
    kept: { description: "The fields that stay as they are.", type: "array", items: { type: "string" } },
  }),
  prefill: object({ values: { description: "Values by field.", type: "object" } }),
  download: object({
    name: { type: "string" },
    contentType: { type: "string" },
    size: { description: "In bytes.", type: "integer" },
    content: { description: "In base64.", type: "string" },
  }),
};
