// What every writer is given, and how a value reads as the text of a cell.
import type { DecimalMark } from "../spellings/numbers.ts";

export interface OutputColumn {
  readonly name: string;
  readonly title: string;
  /** What its values are meant to be. One that is not, as SQLite allows, is written as text. */
  readonly kind: "number" | "moment" | "text";
}

export interface Output {
  readonly title: string;
  readonly columns: readonly OutputColumn[];
  /** Rows of values, some at a time. */
  readonly batches: AsyncIterable<readonly (readonly unknown[])[]>;
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
}

export type Writer = (output: Output) => AsyncIterable<string | Uint8Array>;

export const isPlainNumber = (text: string): boolean => /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/.test(text);

const isSimple = (item: unknown): boolean =>
  typeof item === "number" || (typeof item === "string" && /^[^\s,;[](?:[^,;\n]*[^\s,;])?$/.test(item));

/** A list is its items with commas between them, or JSON where that could not be taken apart again. */
export function cellText(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value ?? "");
  return Array.isArray(value) && value.every(isSimple) ? value.join(", ") : JSON.stringify(value);
}
