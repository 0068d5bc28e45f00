// Checks the values that a caller sent, all of them before any is refused.

import { isObject } from "../../core/cast.ts";
import { ForbiddenError, ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import { ValueError } from "../../database/errors.ts";
import { noSuchField } from "../filter.ts";
import type { Field } from "../model.ts";
import { forcedColumns, forcedValues } from "../rules.ts";
import { Upload } from "../upload.ts";
import type { View } from "../view.ts";
import { namedValues } from "./assignments.ts";
import { isSame, isWriteOnly } from "./snapshot.ts";
import { refuseCycle } from "./tree.ts";

export interface Form {
  /** An action's own fields, in place of the store's. */
  readonly fields?: readonly Field[];
  /** The row until now. Undefined for a new one. */
  readonly current?: Values;
  /** The only fields that may be set. */
  readonly only?: readonly string[];
}

export const isForced = (view: View, field: Field): boolean =>
  forcedColumns(view.store, view.caller).includes(field.column);

/** Whether a form offers the caller this field. */
export const isWritable = (view: View, field: Field, only?: readonly string[]): boolean =>
  !field.readonly &&
  permits(view.caller, field.writeGuard) &&
  (field.isOpenTo?.(view) ?? true) &&
  (only?.includes(field.name) ?? true) &&
  !isForced(view, field);

export const defaultOf = (field: Field): unknown => field.freshDefault?.() ?? field.default;

function isBlank(field: Field, input: unknown): boolean {
  if (input === null || typeof input === "string") return !input?.trim();
  const isSeveral = field.holds !== "json" && (Array.isArray(input) || (isObject(input) && !(input instanceof Upload)));
  return isSeveral && Object.keys(input).length === 0;
}

function emptied({ definition: { isnull }, column }: Field, input: unknown): unknown {
  if (isnull && input === "") return null;
  return isnull === false && input === null && column.kind === "text" ? "" : input;
}

/** Returns undefined for a value that changes nothing. */
async function parse(
  view: View,
  field: Field,
  sent: unknown,
  given: Values,
  { current, only }: Form,
): Promise<unknown> {
  const { name, handlers, column } = field;
  // Only listeners know what such a field holds.
  const isKnown = field.slot !== undefined || column.generated;
  const isUnchanged = (value: unknown): boolean =>
    current !== undefined && isKnown && !isWriteOnly(field) && isSame(value, current[name]);
  // What is already stored passes, even if it would be refused today.
  if (isUnchanged(sent) || isForced(view, field) || (!isKnown && field.readonly)) return undefined;
  const isOpen = isWritable(view, field, only);
  if (sent === null && !current && (!isOpen || ((!column.nullable || field.join) && !field.required))) return undefined;

  const step = { store: view.store.id, step: "value", field: name, value: sent, row: { ...current, ...given } };
  const handled = isOpen ? await handlers.handler?.(view.caller, step) : undefined;
  const input = emptied(field, handled === undefined ? sent : handled);
  if (field.required ? isBlank(field, input) : input === null && !column.nullable) throw new ValueError("Is required");
  const value = input === null ? null : field.parse(input);
  if (isUnchanged(value)) return undefined;
  if (!permits(view.caller, field.writeGuard))
    throw new ForbiddenError(view.t('You may not change "%s"', view.t(field.caption)));
  if (field.readonly || only?.includes(name) === false) throw new ValueError("Is read-only");
  if (current && view.store.key.includes(field)) throw new ValueError("Is part of the key, which cannot be changed");
  if (field.required && isBlank(field, value)) throw new ValueError("Is required");
  if (value !== null) field.check(value);
  return value;
}

/** The checks that look at other fields, or at other rows. */
async function verify(view: View, field: Field, values: Values, current: Values | undefined): Promise<void> {
  const { name } = field;
  const value = values[name];
  if (value !== null) await field.verify?.(view, value, { values, before: current?.[name] });
  if (value !== null && current) await refuseCycle(view, field, value, current);
  const verdict = await field.handlers.onValidateValue?.(view.caller, {
    store: view.store.id,
    field: name,
    value,
    values,
  });
  if (typeof verdict === "string") throw new ValueError(verdict);
  if (verdict === false) throw new ValueError("Is not valid");
}

/** A joined row that exists already keeps its values, whatever a new row's defaults are. */
const isElsewhere = ({ store }: View, { join }: Field, values: Values): boolean =>
  join?.link?.isDependent === false &&
  store.fields.some(({ column, name }) => column === join.link?.own && (values[name] ?? null) !== null);

/** Returns the parsed values that differ from `current`; for a new row, those given and the defaults. */
export async function validate(view: View, given: Values, form: Form = {}): Promise<Values> {
  const { store, caller, t } = view;
  const { fields = store.fields, current, only } = form;
  const readable = form.fields?.filter(({ readGuard }) => permits(caller, readGuard)) ?? view.fields;
  const readableNames = readable.map(({ name }) => name);
  const values: Values = {};
  const problems = new Map<string, string>();
  const noteFor = (name: string) => (error: unknown) => {
    if (!(error instanceof ValueError)) throw error;
    problems.set(name, t(error.message, ...error.args));
  };

  for (const [name, input] of Object.entries(given)) {
    // A row that was read may be sent back whole.
    if (name === "_labels" || name === "_meta" || input === undefined) continue;
    const field = readable.find((other) => other.name === name);
    const value = field && (await parse(view, field, input, given, form).catch(noteFor(name)));
    if (value !== undefined) values[name] = value;
    if (!field) problems.set(name, noSuchField(t, name, readableNames));
  }
  const changed = Object.keys(values);

  for (const field of current ? [] : fields) {
    const { name, column } = field;
    if (Object.hasOwn(values, name) || problems.has(name) || isElsewhere(view, field, values)) continue;
    const fallback = defaultOf(field);
    if (fallback !== undefined) values[name] = fallback;
    else if (field.required) {
      // One that the caller cannot give may still come from a listener; the database has the last word.
      if (readable.includes(field) && isWritable(view, field, only)) problems.set(name, t("Is required"));
    } else if (field.blank !== undefined && !column.nullable && !column.hasDefault) values[name] = field.blank;
  }

  const forced = form.fields || changed.length === 0 ? {} : namedValues(view, forcedValues(view));
  const whole = { ...current, ...values, ...forced };
  for (const field of fields) {
    const { name, dependsOn = [] } = field;
    if (dependsOn.some((parent) => problems.has(parent))) continue;
    if (changed.includes(name)) await verify(view, field, whole, current).catch(noteFor(name));
    // A value that stays must still be an option once what it depends on has changed.
    if (!current || problems.has(name) || !dependsOn.some((parent) => changed.includes(parent))) continue;
    if (whole[name] !== null && readable.includes(field) && isWritable(view, field))
      await field.verify?.(view, whole[name], { values: whole, before: undefined }).catch(noteFor(name));
  }
  if (problems.size > 0) throw new ValidationError(Object.fromEntries(problems));
  return values;
}
