// `checkbox`: true or false, in a boolean column or as 1 and 0 in another.
import { parseValue, readValue } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

const BOOLEAN = { kind: "boolean" } as const;

export const checkbox: FieldType = {
  keys: [],
  kind: "boolean",
  newColumn: () => ({ type: "boolean", required: true, default: false }),
  fits: ({ kind }) => ["boolean", "integer", "decimal", "text", "other"].includes(kind),
  compile({ column, storable }) {
    const convert = (input: unknown): unknown =>
      column.kind === "boolean" ? input : Number(parseValue(input, BOOLEAN));
    return {
      required: false,
      blank: false,
      read: (stored) => readValue(stored, BOOLEAN),
      parse: (input) => parseValue(input, BOOLEAN),
      convert,
      describe: () => ({ valueType: "boolean" }),
      encode: async (value) => storable(convert(value)),
    };
  },
};
