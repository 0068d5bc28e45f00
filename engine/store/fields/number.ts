// `number` and `price`. Old schemas keep numbers in text columns too.
import { parseDecimal } from "../../database/numbers.ts";
import { isNumeric } from "../../database/values.ts";
import type { FieldSource, FieldType } from "./field-type.ts";

export const number: FieldType = {
  keys: [],
  kind: "float",
  newColumn: (definition) => ({ type: /\./.test(String(definition.default)) ? "float" : "integer" }),
  fits: (column) => isNumeric(column) || column.kind === "text" || column.kind === "other",
  compile: ({ column, storable }) => ({
    holds: "number",
    searchable: column.kind === "integer",
    parse: (input) => storable(isNumeric(column) ? input : parseDecimal(input, { kind: "decimal" })),
  }),
};

/** `de_DE.UTF-8`, as PHP spells it, gives `de-DE`. */
function localeOf({ definition: { locale }, refuse }: FieldSource): string | undefined {
  try {
    return locale && Intl.getCanonicalLocales(locale.replace(/[.@].*/, "").replaceAll("_", "-"))[0];
  } catch {
    return void refuse("locale", `"${locale}" is not a locale; write it like de_DE`);
  }
}

export const price: FieldType = {
  ...number,
  keys: ["currency", "locale", "sensitive"],
  newColumn: () => ({ type: "decimal" }),
  compile(source) {
    const locale = localeOf(source);
    // With no column to decide, an amount keeps its digits.
    const exact = !source.isStored &&
      !source.column.generated && { parse: (input: unknown) => parseDecimal(input, { kind: "decimal" }) };
    return { ...number.compile(source), ...exact, searchable: false, describe: () => ({ locale }) };
  },
};
