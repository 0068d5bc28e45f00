// `text` and `textarea`: any value as the text that its column accepts.
import { ValueError } from "../../database/errors.ts";
import { isNumeric, isTemporal } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

export const text: FieldType = {
  keys: ["maxChars"],
  kind: "text",
  newColumn: ({ type, maxChars }) => (type === "textarea" ? { type: "text" } : { type: "string", length: maxChars }),
  fits: () => true,
  compile({ definition: { maxChars }, column, storable, refuse }) {
    if (maxChars !== undefined && maxChars > (column.length ?? maxChars)) {
      refuse("maxChars", `column "${column.name}" holds only ${column.length} characters`);
    }
    return {
      searchable:
        column.kind === "integer" ||
        !(isNumeric(column) || isTemporal(column) || ["binary", "boolean"].includes(column.kind)),
      blank: column.kind === "text" ? "" : undefined,
      parse(input) {
        const value = storable(input);
        if (maxChars !== undefined && [...String(value)].length > maxChars) {
          throw new ValueError("Must have at most %s characters", maxChars);
        }
        return value;
      },
      describe: () => ({ maxChars: maxChars ?? column.length }),
    };
  },
};
