// Turns the values that listeners have seen, and perhaps changed, into what is written to each column.
import { ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { Column } from "../../database/catalog.ts";
import { ValueError } from "../../database/errors.ts";
import type { Value } from "../../database/values.ts";
import { parseStorable } from "../../database/writes.ts";
import { suggest } from "../../definitions/suggest.ts";
import type { Field } from "../model.ts";
import type { View } from "../view.ts";

export const fieldOf = ({ store }: View, column: Column): Field | undefined =>
  store.fields.find((field) => field.column === column);

/** Forced values under the names that listeners know them by. */
export function namedValues(view: View, values: ReadonlyMap<Column, Value>): Values {
  return Object.fromEntries(
    [...values].map(([column, value]) => {
      const field = fieldOf(view, column);
      return [field?.name ?? column.name, field && value !== null ? field.read(value) : value];
    }),
  );
}

/** A listener may name a column that is no field, and set a field that the caller may not. */
export async function assignmentsOf(view: View, values: Values): Promise<Map<Column, Value>> {
  const { store, dialect, t } = view;
  const assignments = new Map<Column, Value>();
  for (const [name, input] of Object.entries(values)) {
    if (input === undefined) continue;
    const field = store.fields.find((candidate) => candidate.name === name);
    const column = field?.column ?? store.columnNamed(name);
    if (!column) {
      const cure = suggest(
        name,
        store.table.columns.map((other) => other.name),
      );
      throw new Error(`a listener of ${store.id} set "${name}", which is neither a field nor a column${cure}`);
    }
    try {
      const value = field && input !== null ? field.parse(input) : parseStorable(dialect, column, input);
      assignments.set(column, field?.encode && value !== null ? await field.encode(value) : value);
    } catch (error) {
      throw error instanceof ValueError ? new ValidationError({ [name]: t(error.message, ...error.args) }) : error;
    }
  }
  return assignments;
}
