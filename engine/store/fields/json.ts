// `json`: an object or a list as itself. What JavaScript would alter, such as a long number, stays the text that it is.
import { ValueError } from "../../database/errors.ts";
import { STRING_OR_NUMBER, survivesAsDouble } from "../../database/numbers.ts";
import { parseValue } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

const TOKENS = new RegExp(`${STRING_OR_NUMBER.source}|\\s+`, "g");

function respelled(token: string): string {
  if (token.startsWith('"')) return JSON.stringify(JSON.parse(token));
  if (token.trim() === "") return "";
  return survivesAsDouble(token) ? String(Number(token)) : token;
}

function read(stored: unknown): unknown {
  const text = String(stored);
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null && JSON.stringify(value) === text.replace(TOKENS, respelled)
      ? value
      : text;
  } catch {
    return text;
  }
}

const textOf = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

export const json: FieldType = {
  keys: [],
  kind: "json",
  newColumn: () => ({ type: "text" }),
  fits: ({ kind }) => ["json", "text", "other"].includes(kind),
  compile: ({ storable }) => ({
    holds: "json",
    searchable: true,
    schema: { type: ["object", "array", "string"] },
    read,
    parse(input) {
      const text = String(parseValue(parseValue(input, { kind: "json" }), { kind: "text" }));
      // PostgreSQL refuses this one escape.
      if (/(?<!\\)(\\\\)*\\u0000/.test(text)) throw new ValueError("Holds a character that cannot be stored");
      return read(storable(text));
    },
    encode: async (value) => textOf(value),
    describe: () => ({ valueType: "object" }),
  }),
};
