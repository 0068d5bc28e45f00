// What every reader makes of its format: numbered rows of cells, which can be gone through more than once.
import { createReadStream } from "node:fs";
import { ValueError } from "../../database/errors.ts";

export interface InputFile {
  readonly name: string;
  /** The bytes, or the path of a file that stays as it is while it is read. */
  readonly content: Buffer | string;
  /** A small workbook can unpack to any size. */
  readonly mostUnpackedMb?: number;
}

/** A cell whose file says what it is, so that no spelling is in doubt. */
export type TypedCell =
  | { readonly kind: "number" | "moment" | "error"; readonly text: string }
  | { readonly kind: "json"; readonly text: string; readonly value: unknown };

/** Undefined where a row does not mention the column, which is not the same as leaving it empty. */
export type Cell = string | TypedCell | undefined;

export interface SheetRow {
  readonly number: number;
  readonly cells: readonly Cell[];
}

export interface Sheet {
  readonly name?: string;
  readonly delimiter?: string;
  /** Set where the format names the columns itself. */
  readonly header?: readonly string[];
  /** Without the empty ones. */
  rows(): AsyncIterable<SheetRow>;
}

export const textOf = (cell: Cell): string => (typeof cell === "object" ? cell.text : (cell ?? ""));

export const isEmpty = (cell: Cell): boolean => textOf(cell).trim() === "";

const MOST_COLUMNS = 2000;

export function checkWidth(columns: number): void {
  if (columns > MOST_COLUMNS) throw new ValueError("The file has more than %s columns", MOST_COLUMNS);
}

const CHUNK = 2 ** 16;

export async function* chunksOf({ content }: InputFile): AsyncGenerator<Buffer> {
  if (typeof content === "string") yield* createReadStream(content, { highWaterMark: CHUNK });
  else for (let start = 0; start < content.length; start += CHUNK) yield content.subarray(start, start + CHUNK);
}

export async function firstOf<Item>(items: AsyncIterable<Item>): Promise<Item | undefined> {
  for await (const item of items) return item;
  return undefined;
}
