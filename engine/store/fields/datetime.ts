// `datetime`: a date, a time or both, as its column has it. A text column takes a date, or a date and time.
import { isDate, parseDatetime } from "../../database/dates.ts";
import { isTemporal } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

export const datetime: FieldType = {
  keys: [],
  kind: "datetime",
  newColumn: () => ({ type: "datetime" }),
  fits: (column) => isTemporal(column) || column.kind === "text" || column.kind === "other",
  compile: ({ column, storable }) => ({
    parse: (input) =>
      storable(isTemporal(column) || isDate(input) ? input : parseDatetime(input, { kind: "datetime" })),
  }),
};
