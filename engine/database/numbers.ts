// Integers and decimals as exact text: no digit passes through a float on its way in or out.
import type { ColumnType } from "./catalog.ts";
import { ValueError } from "./errors.ts";

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
/** Finds the numbers in JSON text, and its strings so that digits inside them are passed over. */
export const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/** The decimal digits that any double keeps. */
const DOUBLE_DIGITS = 15;

interface Digits {
  readonly sign: string;
  readonly whole: string;
  readonly fraction: string;
}

function digitsOf(text: string): Digits | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] = NUMBER.exec(text) ?? [];
  if (whole + fraction === "" || text.length > 1000) return undefined;
  const point = whole.length + Number(exponent);
  const all = "0".repeat(Math.max(-point, 0)) + (whole + fraction).padEnd(point, "0");
  const split = Math.max(point, 0);
  return {
    sign: sign === "-" && /[1-9]/.test(all) ? "-" : "",
    whole: all.slice(0, split).replace(/^0+/, ""),
    fraction: all.slice(split).replace(/0+$/, ""),
  };
}

function write({ sign, whole, fraction }: Digits, scale = 0): string {
  const padded = fraction.padEnd(scale, "0");
  return `${sign}${whole || "0"}${padded ? `.${padded}` : ""}`;
}

function digitsOfInput(input: unknown): Digits | undefined {
  if (typeof input === "string" || typeof input === "bigint") {
    const digits = digitsOf(String(input).trim());
    // An exponent must not make more digits than could have been written out.
    return digits && digitsOf(write(digits));
  }
  if (typeof input !== "number") return undefined;
  const digits = digitsOf(String(input));
  const count = digits ? (digits.whole + digits.fraction).replace(/^0+/, "").length : 0;
  // JSON.parse has already rounded such a number, perhaps to another row's key.
  if (count > DOUBLE_DIGITS && !Number.isSafeInteger(input)) {
    throw new ValueError("Has too many digits for a JSON number; send it as a string");
  }
  return digits;
}

/** A number while that is exact, and its digits beyond. */
export function exactInteger(value: bigint | string): number | string {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : String(value);
}

function wholeNumberIn(input: unknown): bigint {
  const digits = digitsOfInput(input);
  if (!digits || digits.fraction) throw new ValueError("Must be a whole number");
  return BigInt(write(digits));
}

export function parseInteger(input: unknown, { range }: ColumnType): number | string {
  const value = Number.isSafeInteger(input) ? BigInt(input as number) : wholeNumberIn(input);
  if (range && (value < range[0] || value > range[1])) throw new ValueError("Must be between %s and %s", ...range);
  return exactInteger(value);
}

export function parseDecimal(input: unknown, { precision, scale }: ColumnType): string {
  const digits = digitsOfInput(input);
  if (!digits) throw new ValueError("Must be a number, such as 1234.5");
  if (scale !== undefined && digits.fraction.length > scale) {
    throw new ValueError("Must have at most %s digits after the point", scale);
  }
  if (precision !== undefined && digits.whole.length > precision - (scale ?? 0)) {
    throw new ValueError("Must have at most %s digits before the point", precision - (scale ?? 0));
  }
  return write(digits, scale);
}

export function parseFloating(input: unknown): number {
  const value = typeof input === "string" && NUMBER.test(input.trim()) && /\d/.test(input) ? Number(input) : input;
  if (typeof value !== "number" || !Number.isFinite(value)) throw new ValueError("Must be a number, such as 1234.5");
  return value;
}

/** A decimal at its column's scale. A float that stands in for one loses its binary noise, and nothing else. */
export function readDecimal(stored: number | string, { scale }: ColumnType): string {
  // As a database server sends it.
  if (typeof stored === "string" && stored.at(-1 - (scale ?? 0)) === "." && /^-?[1-9]\d*\.\d+$/.test(stored))
    return stored;
  let digits = digitsOf(String(stored));
  if (typeof stored === "number" && digits && digits.fraction.length > (scale ?? 0)) {
    digits = digitsOf(stored.toPrecision(DOUBLE_DIGITS));
  }
  if (!digits || (typeof stored === "string" && scale === undefined)) return String(stored);
  return write(digits, scale);
}

/** Whether a database that keeps decimals as integers or floats gives this one back unchanged. */
export function survivesAsFloat(decimal: string, type: ColumnType): boolean {
  const isInteger = /^-?\d{1,18}$/.test(decimal);
  return isInteger || readDecimal(Number(decimal), type) === decimal;
}

/** Whether a JSON number, read as a double, prints with the same value. */
export function survivesAsDouble(number: string): boolean {
  const short = String(Number(number));
  if (short === number) return true;
  const [given, kept] = [digitsOf(number), digitsOf(short)];
  return given !== undefined && kept !== undefined && write(given) === write(kept);
}

const isSixtyFourBitInteger = (number: string): boolean =>
  /^-?\d{1,20}$/.test(number) && BigInt(number) >= -(2n ** 63n) && BigInt(number) < 2n ** 64n;

/** Whether each number in this JSON is a 64-bit integer or a double. */
export function survivesAsBinaryJson(json: string): boolean {
  const tokens = json.match(STRING_OR_NUMBER) ?? [];
  return tokens.every((token) => token.startsWith('"') || isSixtyFourBitInteger(token) || survivesAsDouble(token));
}
