// The types whose value comes from elsewhere than an input: `sql`, `virtual`, `readonly` and `handler`.
import type { FieldType } from "./field-type.ts";
import { text } from "./text.ts";

export const sqlField: FieldType = {
  keys: ["query"],
  needs: ["query"],
  kind: "other",
  fits: () => true,
  compile: () => ({}),
};

export const virtual: FieldType = {
  keys: ["handler"],
  kind: "other",
  fits: () => true,
  compile: () => ({ readonly: true }),
};

export const readonly: FieldType = {
  ...text,
  keys: [],
  compile: (source) => ({ ...text.compile(source), readonly: true }),
};

export const handler: FieldType = {
  ...text,
  keys: ["handler"],
  needs: ["handler"],
  // With no column to hold it to, the value is whatever the function makes of it.
  compile: (source) => (source.isStored ? text.compile(source) : { parse: (input) => input }),
};
