// What a field type supplies. Adding one takes a file here, a line in index.ts, its schema and its template.
import type { Column } from "../../database/catalog.ts";
import type { ColumnRef } from "../../database/conditions.ts";
import type { Value } from "../../database/values.ts";
import type { Place } from "../../definitions/place.ts";
import type { ColumnDefinition, FieldDefinition } from "../../definitions/types.ts";
import type { Linker } from "../compile/linker.ts";
import type { Behaviour, Join, StoreHead } from "../model.ts";

export interface FieldSource {
  readonly definition: FieldDefinition;
  readonly place: Place;
  readonly column: Column;
  readonly ref: ColumnRef;
  /** Set where the column is a joined table's. */
  readonly join: Join | undefined;
  /** False where the column is only imagined. */
  readonly isStored: boolean;
  readonly store: StoreHead;
  readonly linker: Linker;
  /** Reports a problem at one of the field's keys. */
  refuse(key: keyof FieldDefinition, message: string): void;
  /** Checks a value against the column alone. */
  storable(input: unknown): Value;
}

export interface FieldType {
  /** The keys that mean something for this type and not for all. */
  readonly keys: readonly (keyof FieldDefinition)[];
  /** Those of them that it cannot do without. */
  readonly needs?: readonly (keyof FieldDefinition)[];
  /** The column that a store without a table gives a field of this type. */
  readonly kind: Column["kind"];
  /** The column that `festi migrate --generate` writes for it. A type without this has no column. */
  newColumn?(definition: FieldDefinition): ColumnDefinition;
  fits(column: Column): boolean;
  compile(source: FieldSource): Partial<Behaviour>;
}
