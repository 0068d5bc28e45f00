// Results as JSON, for every face.
import { exactInteger, STRING_OR_NUMBER } from "../database/numbers.ts";

/** A handler may return a BigInt, which JSON.stringify refuses. The slower way is taken only then. */
export function toJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, undefined, indent) ?? "null";
  } catch {
    return JSON.stringify(value, (_key, inner) => (typeof inner === "bigint" ? exactInteger(inner) : inner), indent);
  }
}

/** Both as its value and as it prints. */
const isHeld = (digits: string): boolean =>
  String(Number(digits)) === digits && BigInt(Number(digits)) === BigInt(digits);

/** Undefined for what is not JSON. An integer that a number cannot hold comes as its digits, and so is never another one. */
export function parseJson(text: string): unknown {
  const keepDigits = (token: string): string => (/^-?\d{16,}$/.test(token) && !isHeld(token) ? `"${token}"` : token);
  try {
    const value: unknown = JSON.parse(text);
    return /[:,[]\s*-?\d{16}/.test(text) ? JSON.parse(text.replace(STRING_OR_NUMBER, keepDigits)) : value;
  } catch {
    return undefined;
  }
}
