// `checkbox`: true or false, in a boolean column or as 1 and 0 in another.
import { raw, sql } from "../../database/sql.ts";
import { parseValue, readValue } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

const BOOLEAN = { kind: "boolean" } as const;

export const checkbox: FieldType = {
  keys: ["isbool"],
  kind: "boolean",
  newColumn: ({ isnull }) => (isnull ? { type: "boolean" } : { type: "boolean", required: true, default: false }),
  fits: ({ kind }) => ["boolean", "integer", "decimal", "text", "other"].includes(kind),
  compile({ definition: { isnull, isbool }, column, ref, isStored, storable, refuse }) {
    if (isnull && isbool) refuse("isbool", '"isnull" stores false as NULL, and "isbool" as 0; keep one');
    const convert = (input: unknown): unknown => {
      const value = parseValue(input, BOOLEAN);
      return column.kind === "boolean" ? value : Number(value);
    };
    const off = raw(column.kind === "boolean" ? "FALSE" : "'0'");
    return {
      holds: "boolean",
      required: false,
      blank: false,
      read: (stored) => readValue(stored, BOOLEAN),
      parse: (input) => parseValue(input, BOOLEAN),
      convert,
      describe: () => ({ valueType: "boolean", ...((isnull || isbool) && { nullable: false }) }),
      encode: async (value) => (isnull && !value ? null : storable(convert(value))),
      ...(isStored &&
        (isnull || isbool) && {
          select: sql`COALESCE(${ref.sql}, ${off})`,
          operand: () => ({ ref, convert, nullAs: convert(false) }),
        }),
    };
  },
};
