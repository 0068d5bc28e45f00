// Checks the values that a caller sent, all of them before any is refused.
import { ForbiddenError, ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import { ValueError } from "../../database/errors.ts";
import type { Value } from "../../database/values.ts";
import type { Field } from "../model.ts";
import { forcedColumns } from "../rules.ts";
import type { View } from "../view.ts";

export const isForced = (view: View, field: Field): boolean =>
  forcedColumns(view.store, view.caller).includes(field.column);

/** Whether a form offers the caller this field. */
export const isWritable = (view: View, field: Field): boolean =>
  !field.readonly &&
  permits(view.caller, field.writeGuard) &&
  (field.isOpenTo?.(view) ?? true) &&
  !isForced(view, field);

export const isSame = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);

const isBlank = (input: unknown): boolean => input === null || (typeof input === "string" && input.trim() === "");

/** Returns undefined for a value that changes nothing. */
async function check(
  view: View,
  field: Field,
  input: unknown,
  current: Values | undefined,
): Promise<Value | undefined> {
  const isUnchanged = (value: unknown): boolean =>
    current !== undefined && field.select !== undefined && isSame(value, current[field.name]);
  // What is already stored passes, even if it would be refused today.
  if (isUnchanged(input) || isForced(view, field)) return undefined;
  if (input === null && !current && (!isWritable(view, field) || (!field.column.nullable && !field.required)))
    return undefined;
  if (field.required && isBlank(input)) throw new ValueError("Is required");
  if (input === null && !field.column.nullable) throw new ValueError("Is required");

  const value = input === null ? null : field.parse(input);
  if (isUnchanged(value)) return undefined;
  if (!permits(view.caller, field.writeGuard))
    throw new ForbiddenError(view.t('You may not change "%s"', view.t(field.caption)));
  if (field.readonly) throw new ValueError("Is read-only");
  if (current && view.store.key.includes(field)) throw new ValueError("Is part of the key, which cannot be changed");
  if (value !== null) await field.verify?.(view, value);
  return value;
}

/** Returns the parsed values that differ from `current`; for a new row, those given and the defaults. */
export async function validate(view: View, given: Values, current?: Values): Promise<Values> {
  const values: Values = {};
  const problems = new Map<string, string>();
  for (const [name, input] of Object.entries(given)) {
    // A row that was read may be sent back whole.
    if (name === "_labels" || input === undefined) continue;
    const field = view.find(name);
    try {
      const value = field && (await check(view, field, input, current));
      if (value !== undefined) values[name] = value;
      if (!field) problems.set(name, view.unknown(name));
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      problems.set(name, view.t(error.message, ...error.args));
    }
  }
  for (const field of current ? [] : view.store.fields) {
    const { name, column } = field;
    if (Object.hasOwn(values, name) || problems.has(name)) continue;
    if (field.default !== undefined) values[name] = field.default;
    else if (field.required) {
      // One that the caller cannot give may still come from a listener; the database has the last word.
      if (view.find(name) && isWritable(view, field)) problems.set(name, view.t("Is required"));
    } else if (field.blank !== undefined && !column.nullable && !column.hasDefault) values[name] = field.blank;
  }
  if (problems.size > 0) throw new ValidationError(Object.fromEntries(problems));
  return values;
}
