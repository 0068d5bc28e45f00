// A store's fields as the columns of a file.
import { isNumeric, isTemporal } from "../database/values.ts";
import type { Field } from "../store/model.ts";
import { isWriteOnly } from "../store/save/snapshot.ts";
import type { View } from "../store/view.ts";
import { Matcher, type Named } from "./columns.ts";
import { cellText } from "./write/writer.ts";

export interface NamedField extends Named {
  readonly field: Field;
}

export const namedFields = ({ fields, t }: View): NamedField[] =>
  fields.map((field) => ({ field, name: field.name, aliases: [t(field.caption), field.caption, field.column.name] }));

/** The caption, unless an import would take that for another field. */
export function titlesOf(view: View, fields: readonly Field[]): string[] {
  const matcher = new Matcher(namedFields(view));
  return fields.map(({ name, caption }) => {
    const [first, second] = matcher.candidates(view.t(caption).trim());
    return first?.name === name && !second ? view.t(caption) : name;
  });
}

export const isExportable = (field: Field): boolean => !isWriteOnly(field) && field.holds !== "bytes";

export type Kind = "choice" | "choices" | "boolean" | "json" | "number" | "moment" | "text";

export function kindOf({ holds, column, options }: Field): Kind {
  if (options) return holds === "links" ? "choices" : "choice";
  if (holds === "boolean" || column.kind === "boolean") return "boolean";
  if (holds === "json" || column.kind === "json") return "json";
  if (holds === "number" || isNumeric(column)) return "number";
  return holds === "moment" || isTemporal(column) ? "moment" : "text";
}

/** What a CSV or XLSX file holds for this value. */
export const exportedText = (field: Field, value: unknown): string =>
  field.holds === "json" && typeof value === "object" && value !== null ? JSON.stringify(value) : cellText(value);
