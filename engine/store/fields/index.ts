// The field types by name, and the one that a column gets when its field names none.
import type { Column, ColumnKind } from "../../database/catalog.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import { binary } from "./binary.ts";
import { checkbox } from "./checkbox.ts";
import { datetime } from "./datetime.ts";
import type { FieldType } from "./field-type.ts";
import { foreignKey } from "./foreign-key.ts";
import { number, price } from "./number.ts";
import { password } from "./password.ts";
import { select } from "./select.ts";
import { text } from "./text.ts";

export type TypeName = NonNullable<FieldDefinition["type"]>;

export const FIELD_TYPES: Readonly<Record<TypeName, FieldType>> = {
  text,
  textarea: text,
  number,
  price,
  datetime,
  checkbox,
  select,
  foreignKey,
  binary,
  password,
};

const BY_KIND: Readonly<Record<ColumnKind, TypeName>> = {
  integer: "number",
  decimal: "number",
  float: "number",
  boolean: "checkbox",
  text: "text",
  uuid: "text",
  enum: "select",
  date: "datetime",
  time: "datetime",
  datetime: "datetime",
  instant: "datetime",
  json: "textarea",
  binary: "binary",
  other: "text",
};

/** The type that a field's own keys give away. */
export function impliedType(definition: FieldDefinition): TypeName | undefined {
  return (
    definition.type ??
    (["foreignKey", "select", "price"] as const).find((name) => FIELD_TYPES[name].keys.some((key) => key in definition))
  );
}

/** A key must be readable, so a binary one is text in hexadecimal. */
export const typeForColumn = (column: Column, isKey: boolean): TypeName =>
  isKey && column.kind === "binary" ? "text" : BY_KIND[column.kind];
