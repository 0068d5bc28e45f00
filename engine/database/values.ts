// Converts between what a driver returns, what callers see and what callers send, for each kind of column.
import type { ColumnKind, ColumnType } from "./catalog.ts";
import { parseDate, parseDatetime, parseInstant, parseTime } from "./dates.ts";
import { ValueError } from "./errors.ts";
import { parseDecimal, parseFloating, parseInteger, readDecimal } from "./numbers.ts";

/** A column's value as callers see it. Bytes are hexadecimal text. */
export type Value = string | number | boolean | null;

const BOOLEANS = new Map<unknown, boolean>([
  ...[true, 1, "1", "true"].map((spelling) => [spelling, true] as const),
  ...[false, 0, "0", "false"].map((spelling) => [spelling, false] as const),
]);

function parseText(input: unknown, { length }: ColumnType): string {
  if (typeof input !== "string" && typeof input !== "number") throw new ValueError("Must be text");
  const text = typeof input === "number" ? parseDecimal(input, { kind: "decimal" }) : input;
  // PostgreSQL refuses a NUL, the SQLite driver cuts the text there, and half a surrogate pair is not UTF-8.
  if (/[\0\p{Surrogate}]/u.test(text)) throw new ValueError("Holds a character that cannot be stored");
  if (length !== undefined && text.length > length && [...text].length > length) {
    throw new ValueError("Must have at most %s characters", length);
  }
  return text;
}

function parseBoolean(input: unknown): boolean {
  const value = BOOLEANS.get(input);
  if (value === undefined) throw new ValueError("Must be true or false");
  return value;
}

function parseJson(input: unknown): string {
  if (typeof input !== "string") return JSON.stringify(input);
  try {
    JSON.parse(input);
  } catch {
    throw new ValueError("Must be valid JSON");
  }
  return input;
}

function parseOption(input: unknown, type: ColumnType): string {
  const text = parseText(input, type);
  if (!type.options?.includes(text)) throw new ValueError("Must be one of: %s", type.options?.join(", "));
  return text;
}

const matching =
  (pattern: RegExp, message: string) =>
  (input: unknown): string => {
    if (typeof input !== "string" || !pattern.test(input.trim())) throw new ValueError(message);
    return input.trim().toLowerCase();
  };

const PARSERS: Readonly<Record<ColumnKind, (input: unknown, type: ColumnType) => Value>> = {
  integer: parseInteger,
  decimal: parseDecimal,
  float: parseFloating,
  boolean: parseBoolean,
  text: parseText,
  uuid: matching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, "Must be a UUID"),
  enum: parseOption,
  date: parseDate,
  time: parseTime,
  datetime: parseDatetime,
  instant: parseInstant,
  json: parseJson,
  binary: matching(/^([\da-f]{2})*$/i, "Must be bytes in hexadecimal, such as 0a1f"),
  other: (input, type) => (typeof input === "number" ? parseFloating(input) : parseText(input, type)),
};

/** The one spelling of a value that a caller sent. Throws a ValueError where the column could not keep it whole. */
export const parseValue = (input: unknown, type: ColumnType): Value =>
  input === null ? null : PARSERS[type.kind](input, type);

/** What does not fit its column's kind, as happens in SQLite, is returned as it is stored. */
export function readValue(stored: unknown, type: ColumnType): Value {
  if (stored instanceof Uint8Array) return Buffer.from(stored).toString("hex");
  if (type.kind === "boolean") return BOOLEANS.get(stored) ?? (stored as Value);
  if (type.kind === "decimal" && stored !== null) return readDecimal(stored as number | string, type);
  return typeof stored === "number" && !Number.isFinite(stored) ? String(stored) : (stored as Value);
}

export const isNumeric = ({ kind }: ColumnType): boolean =>
  kind === "integer" || kind === "decimal" || kind === "float";

export const isTemporal = ({ kind }: ColumnType): boolean =>
  kind === "date" || kind === "time" || kind === "datetime" || kind === "instant";
