// Turns the values that listeners have seen, and perhaps changed, into what is written to each column.
import { ValidationError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { Column } from "../../database/catalog.ts";
import { ValueError } from "../../database/errors.ts";
import type { Value } from "../../database/values.ts";
import { parseStorable } from "../../database/writes.ts";
import { suggest } from "../../definitions/suggest.ts";
import { columnNames, locate } from "../joins.ts";
import type { Field, Join } from "../model.ts";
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

export interface Assignments {
  /** By joined table, and under undefined for the store's own. */
  readonly columns: Map<Join | undefined, Map<Column, Value>>;
  /** By field, for the routers whose handler does the writing. */
  readonly handed: Map<Join, Values>;
  /** The fields that have more to do once the row exists, with their parsed values. */
  readonly unfinished: Map<Field, unknown>;
}

/** Gives a ValueError its field. */
export async function atField<T>({ t }: View, name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof ValueError ? new ValidationError({ [name]: t(error.message, ...error.args) }) : error;
  }
}

/** A listener may name a column that is no field, also as `table.column`, and set a field that the caller may not. */
export async function assignmentsOf(view: View, values: Values): Promise<Assignments> {
  const { store, dialect } = view;
  const { columns, handed, unfinished }: Assignments = { columns: new Map(), handed: new Map(), unfinished: new Map() };
  for (const [name, input] of Object.entries(values)) {
    if (input === undefined) continue;
    const named = store.fields.find((candidate) => candidate.name === name);
    const { column, join } = named ?? locate(store, name) ?? {};
    if (!column) {
      const cure = suggest(name, columnNames(store));
      throw new Error(`a listener of ${store.id} set "${name}", which is neither a field nor a column${cure}`);
    }
    const field = named ?? fieldOf(view, column);
    await atField(view, name, async () => {
      const value = input === null ? null : field ? field.parse(input) : parseStorable(dialect, column, input);
      if (field?.finish) unfinished.set(field, value);
      if (!join?.handler && !(join?.table ?? store.table).columns.includes(column)) return;
      const stored = field?.encode && value !== null ? await field.encode(value) : (value as Value);
      if (join?.handler) handed.set(join, { ...handed.get(join), [field?.name ?? column.name]: stored });
      else columns.set(join, (columns.get(join) ?? new Map()).set(column, stored));
    });
  }
  return { columns, handed, unfinished };
}
