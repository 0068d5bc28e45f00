// The field types by name, and the one that a field gets when it names none.
import type { Column, ColumnKind } from "../../database/catalog.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import { binary } from "./binary.ts";
import { checkbox } from "./checkbox.ts";
import { composite } from "./composite.ts";
import { handler, readonly, sqlField, virtual } from "./computed.ts";
import { datetime } from "./datetime.ts";
import type { FieldType } from "./field-type.ts";
import { file, image, multiFile } from "./file.ts";
import { foreignKey } from "./foreign-key.ts";
import { json } from "./json.ts";
import { many2many } from "./many2many.ts";
import { number, price } from "./number.ts";
import { password } from "./password.ts";
import { select } from "./select.ts";
import { text } from "./text.ts";
import { wysiwyg } from "./wysiwyg.ts";

export const FIELD_TYPES = {
  ...{
    text,
    textarea: text,
    number,
    price,
    datetime,
    checkbox,
    select,
    foreignKey,
    many2many,
    composite,
    sql: sqlField,
  },
  ...{ handler, virtual, wysiwyg, file, image, multiFile, password, readonly, json, binary },
} as const satisfies Record<string, FieldType>;

export type TypeName = keyof typeof FIELD_TYPES;

export const isTypeName = (name: string): name is TypeName => Object.hasOwn(FIELD_TYPES, name);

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
  json: "json",
  binary: "binary",
  other: "text",
};

/** The first of these keys that a field has gives its type away. */
const TELLING: readonly (readonly [keyof FieldDefinition, TypeName])[] = [
  ["linkTable", "many2many"],
  ["options", "select"],
  ["query", "sql"],
  ["handler", "handler"],
  ...price.keys.map((key) => [key, "price"] as const),
  ...foreignKey.keys.filter((key) => !select.keys.includes(key)).map((key) => [key, "foreignKey"] as const),
];

export function impliedType(definition: FieldDefinition): TypeName | undefined {
  const { type } = definition;
  return type !== undefined && isTypeName(type) ? type : TELLING.find(([key]) => definition[key] !== undefined)?.[1];
}

/** A key must be read as it is, so a binary one is text in hexadecimal. */
export const typeForColumn = (column: Column, isKey: boolean): TypeName =>
  isKey && (column.kind === "binary" || column.kind === "json") ? "text" : BY_KIND[column.kind];
