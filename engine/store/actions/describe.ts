// `store.describe`: what a caller may use. Pages are drawn from the same answer, so they cannot show more.
import type { Caller } from "../../core/caller.ts";
import type { JsonSchema } from "../../core/cast.ts";
import type { Values } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import type { ColumnKind } from "../../database/catalog.ts";
import { ValueError } from "../../database/errors.ts";
import type { Value } from "../../database/values.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import type { Action, Field, Option, Store } from "../model.ts";
import { isWritable } from "../save/validate.ts";
import type { View } from "../view.ts";

export interface FieldDescription
  extends Pick<FieldDefinition, "hint" | "hide" | "sorting" | "filter" | "maxChars" | "currency"> {
  readonly name: string;
  readonly type: string;
  readonly caption: string;
  /** What the column holds. */
  readonly kind: ColumnKind;
  /** The JSON type of its values. */
  readonly valueType: string;
  readonly nullable: boolean;
  readonly required: boolean;
  readonly readonly: boolean;
  readonly writeOnly?: true;
  /** The database counts it up. */
  readonly automatic?: true;
  /** The database has a default, so a new row may leave it out. */
  readonly hasDefault?: true;
  readonly default?: Value;
  /** `_labels` has its display text. */
  readonly hasLabel?: true;
  /** `store.options` lists what it can be set to. False where the caller may not read that list. */
  readonly hasOptions?: boolean;
  readonly options?: readonly Option[];
  readonly foreignStore?: string;
  /** The value is the key of a row of `foreignStore`. */
  readonly refersToKey?: boolean;
}

export interface StoreDescription {
  readonly name: string;
  readonly caption: string;
  readonly description: string | undefined;
  readonly key: readonly string[];
  readonly fields: readonly FieldDescription[];
  readonly actions: readonly { readonly type: string; readonly caption: string; readonly custom?: true }[];
  readonly sort: readonly string[];
  readonly rowsForPage: number;
  readonly emptyMessage: string | undefined;
  readonly schema: JsonSchema;
}

const JSON_TYPES: Partial<Record<ColumnKind, string>> = { integer: "integer", float: "number", boolean: "boolean" };
const FORMATS: Partial<Record<ColumnKind, string>> = { date: "date", instant: "date-time", uuid: "uuid" };

export const usableActions = (store: Store, caller: Caller): Action[] =>
  [...store.actions.values()].filter(({ guard, writes }) => permits(caller, guard, writes));

function defaultOf({ default: own, column, parse }: Field): Value | undefined {
  try {
    return own ?? (column.defaultValue === undefined ? undefined : parse(column.defaultValue));
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

function describeField(view: View, field: Field): FieldDescription {
  const { t } = view;
  const { hint, hide, sorting, filter } = field.definition;
  const { column } = field;
  const readonly = !isWritable(view, field);
  return {
    name: field.name,
    type: field.type,
    caption: t(field.caption),
    hint: hint && t(hint),
    kind: column.kind,
    valueType: JSON_TYPES[column.kind] ?? "string",
    nullable: column.nullable,
    required: field.required && !readonly,
    readonly,
    writeOnly: field.select ? undefined : true,
    automatic: column.autoIncrement || undefined,
    hasDefault: column.hasDefault || undefined,
    default: field.secret ? undefined : defaultOf(field),
    hasLabel: (field.labelOf ?? field.labelSql) && true,
    hasOptions: field.options && (field.isOpenTo?.(view) ?? true),
    hide,
    sorting,
    filter,
    ...field.describe?.(view),
  };
}

function schemaOf(field: FieldDescription): JsonSchema {
  const values = field.options?.map(({ value }) => value);
  return {
    type: field.nullable ? [field.valueType, "null"] : field.valueType,
    format: FORMATS[field.kind],
    title: field.caption,
    description: field.hint,
    enum: values && (field.nullable ? [...values, null] : values),
    maxLength: field.maxChars,
    readOnly: field.readonly || undefined,
    writeOnly: field.writeOnly,
  };
}

export function describeStore(view: View): StoreDescription {
  const { store, caller, t } = view;
  const fields = view.fields.map((field) => describeField(view, field));
  return {
    name: store.id,
    caption: t(store.caption),
    description: store.description && t(store.description),
    key: store.key.map(({ name }) => name),
    fields,
    actions: usableActions(store, caller).map(({ type, caption, handler }) => ({
      type,
      caption: t(caption),
      custom: handler && true,
    })),
    sort: store.defaultSort
      .filter(({ name }) => view.find(name))
      .map(({ name, descending }) => (descending ? `-${name}` : name)),
    rowsForPage: store.rowsForPage,
    emptyMessage: store.emptyMessage && t(store.emptyMessage),
    schema: {
      type: "object",
      properties: Object.fromEntries(fields.map((field) => [field.name, schemaOf(field)])),
      required: fields.filter((field) => field.required && field.default === undefined).map(({ name }) => name),
    },
  };
}

/** Enough for an agent to choose a store, and often to query it without asking for more. */
export function summarize(store: Store, caller: Caller): Values {
  const { t } = caller;
  return {
    name: store.id,
    caption: t(store.caption),
    description: store.description && t(store.description),
    actions: usableActions(store, caller).map(({ type }) => type),
    fields: store.fields.filter((field) => permits(caller, field.readGuard)).map(({ name }) => name),
  };
}
