// Results as JSON, for every face.
import { exactInteger } from "../database/numbers.ts";

/** A handler may return a BigInt, which JSON.stringify refuses. The slower way is taken only then. */
export function toJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, undefined, indent) ?? "null";
  } catch {
    return JSON.stringify(value, (_key, inner) => (typeof inner === "bigint" ? exactInteger(inner) : inner), indent);
  }
}
