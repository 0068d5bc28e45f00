// `number` and `price`. Old schemas keep numbers in text columns too.
import { parseDecimal } from "../../database/numbers.ts";
import { isNumeric } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

export const number: FieldType = {
  keys: [],
  kind: "float",
  newColumn: (definition) => ({ type: /\./.test(String(definition.default)) ? "float" : "integer" }),
  fits: (column) => isNumeric(column) || column.kind === "text" || column.kind === "other",
  compile: ({ column, storable }) => ({
    searchable: column.kind === "integer",
    parse: (input) => storable(isNumeric(column) ? input : parseDecimal(input, { kind: "decimal" })),
  }),
};

export const price: FieldType = {
  ...number,
  keys: ["currency"],
  newColumn: () => ({ type: "decimal" }),
  compile: (source) => ({
    ...number.compile(source),
    searchable: false,
    describe: () => ({ currency: source.definition.currency }),
  }),
};
