// What `store.describe` says of one field.
import type { JsonSchema } from "../../core/cast.ts";
import type { ColumnKind } from "../../database/catalog.ts";
import { ValueError } from "../../database/errors.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import type { Field, Option } from "../model.ts";
import { isWriteOnly } from "../save/snapshot.ts";
import { defaultOf, isWritable } from "../save/validate.ts";
import type { View } from "../view.ts";

/** The keys that reach callers as they are written. None holds SQL, a path on the server or a handler's name. */
const AS_WRITTEN = [
  ...["hide", "onlyList", "sorting", "filter", "section", "allowEmpty", "regexp", "valueFilter", "mask", "currency"],
  ...["format", "decimals", "trim", "trimMode", "url", "clicable", "width", "containerCss", "sensitive", "html5"],
  ...["autocomplete", "autocompleteLimit", "autocompleteMinLength", "showSearchInput", "multiple", "foreignLimit"],
  ...["time", "thumb", "httpPath", "link"],
] as const satisfies readonly (keyof FieldDefinition)[];

export interface FieldDescription
  extends Pick<FieldDefinition, (typeof AS_WRITTEN)[number] | "hint" | "disclaimer" | "value" | "maxChars" | "locale"> {
  readonly name: string;
  readonly type: string;
  /** The plugin's own type that the field has, as `Plugin.name`. */
  readonly preset?: string;
  readonly caption: string;
  /** What the column holds. */
  readonly kind: ColumnKind;
  /** The JSON type of its values. */
  readonly valueType: string;
  readonly nullable: boolean;
  readonly required: boolean;
  readonly readonly: boolean;
  readonly writeOnly?: true;
  /** Nothing stores it, and no form shows it. */
  readonly computed?: true;
  /** It takes an upload, and `store.download` gives the file. */
  readonly takesFile?: boolean;
  /** The database counts it up. */
  readonly automatic?: true;
  /** The database has a default, so a new row may leave it out. */
  readonly hasDefault?: true;
  readonly default?: unknown;
  /** `_labels` has its display text. */
  readonly hasLabel?: true;
  /** `store.options` lists what it can be set to. False where the caller may not read that list. */
  readonly hasOptions?: boolean;
  /** The fields whose values `store.options` needs for it. */
  readonly dependsOn?: readonly string[];
  readonly options?: readonly Option[];
  /** What can be ticked for each link of a many2many field; a mask is the sum of their values. */
  readonly bits?: readonly Option[];
  readonly foreignStore?: string;
  /** The value is the key of a row of `foreignStore`. */
  readonly refersToKey?: boolean;
}

const JSON_TYPES: Partial<Record<ColumnKind, string>> = { integer: "integer", float: "number", boolean: "boolean" };
const FORMATS: Partial<Record<ColumnKind, string>> = { date: "date", instant: "date-time", uuid: "uuid" };

/** The definition's default, or else the column's. */
export function startingValueOf(field: Field): unknown {
  const { defaultValue } = field.column;
  if (field.secret || field.takesFile) return undefined;
  try {
    return defaultOf(field) ?? (defaultValue === undefined ? undefined : field.parse(defaultValue));
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

const writtenKeysOf = (definition: FieldDefinition): Pick<FieldDefinition, (typeof AS_WRITTEN)[number]> =>
  Object.fromEntries(AS_WRITTEN.filter((key) => definition[key] !== undefined).map((key) => [key, definition[key]]));

export function describeField(view: View, field: Field): FieldDescription {
  const { t } = view;
  const { column, definition } = field;
  const { hint, disclaimer, value } = definition;
  const readonly = !isWritable(view, field);
  return {
    name: field.name,
    type: field.type,
    preset: field.preset,
    caption: t(field.caption),
    hint: hint && t(hint),
    disclaimer: disclaimer && t(disclaimer),
    value: value && t(value),
    kind: column.kind,
    valueType: JSON_TYPES[column.kind] ?? "string",
    nullable: column.nullable,
    required: field.required && !readonly,
    readonly,
    writeOnly: isWriteOnly(field) || undefined,
    computed: (field.slot === undefined && field.readonly) || undefined,
    takesFile: field.takesFile,
    automatic: column.autoIncrement || undefined,
    hasDefault: column.hasDefault || undefined,
    default: startingValueOf(field),
    hasLabel: (field.labelOf ?? field.labelSql) && true,
    hasOptions: field.options && (field.isOpenTo?.(view) ?? true),
    dependsOn: field.dependsOn?.length ? field.dependsOn : undefined,
    ...view.once(definition, () => writtenKeysOf(definition)),
    ...field.describe?.(view),
  };
}

export function schemaOf(field: FieldDescription, { schema }: Field): JsonSchema {
  const values = field.options?.map(({ value }) => value);
  const type = schema?.type ?? field.valueType;
  return {
    ...schema,
    type: field.nullable ? [type, "null"].flat() : type,
    format: FORMATS[field.kind],
    title: field.caption,
    description: field.hint,
    enum: values && (field.nullable ? [...values, null] : values),
    maxLength: field.maxChars,
    readOnly: field.readonly || undefined,
    writeOnly: field.writeOnly,
  };
}
