// What an import found in its file, and what it did or would do.
import type { Problem } from "../problem.ts";
import type { Table } from "../read/table.ts";

export type Outcome = "inserted" | "updated" | "unchanged";

export interface ColumnReport {
  readonly title: string;
  /** Undefined for a column that names no field, or that was told to be left out. */
  readonly field: string | undefined;
  /** Whether its cells are saved or find the row. A computed field's are not. */
  readonly isUsed: boolean;
  /** Its first cells, as they are read. */
  readonly samples: readonly string[];
}

export interface Report extends Record<Outcome, number> {
  /** Undefined where the file could not be opened. */
  layout?: Omit<Table, "header" | "rows">;
  columns: readonly ColumnReport[];
  /** The fields that a column can be given to. */
  fields: readonly { readonly name: string; readonly caption: string; readonly canFind: boolean }[];
  rows: number;
  /** Further rows, which have something only in columns that are left out. */
  skipped: number;
  /** The first of them, by row. */
  problems: Problem[];
  problemCount: number;
  isSaved: boolean;
}

export const byRow = (a: Problem, b: Problem): number => (a.row ?? 0) - (b.row ?? 0);
