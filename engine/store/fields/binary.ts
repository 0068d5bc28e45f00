// `binary`: shown as its length, so that a list never carries the bytes.
import type { FieldType } from "./field-type.ts";

export const binary: FieldType = {
  keys: [],
  kind: "binary",
  newColumn: () => ({ type: "binary" }),
  fits: ({ kind }) => kind === "binary" || kind === "other",
  compile: ({ ref, linker }) => ({
    ref: undefined,
    select: linker.dialect.byteLength(ref.sql),
    read: (bytes) => ({ bytes }),
    readonly: true,
    describe: () => ({ valueType: "object" }),
  }),
};
