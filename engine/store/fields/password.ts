// `password`: written as a salted hash and never read back.
import { hashPassword } from "../../accounts/passwords.ts";
import { parseValue } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

const HASH_LENGTH = 90;

export const password: FieldType = {
  keys: [],
  kind: "text",
  newColumn: () => ({ type: "string" }),
  fits: ({ kind, length = HASH_LENGTH }) => kind === "text" && length >= HASH_LENGTH,
  compile: () => ({
    ref: undefined,
    select: undefined,
    secret: true,
    parse: (input) => parseValue(input, { kind: "text", length: 1000 }),
    encode: (value) => hashPassword(String(value)),
  }),
};
