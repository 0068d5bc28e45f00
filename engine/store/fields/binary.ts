// `binary`: read as its length, so that a list never carries the bytes. They go in as an upload and out as a download.
import { ValueError } from "../../database/errors.ts";
import { fetchOne } from "../rows.ts";
import { sniff, UPLOAD_SCHEMA, Upload } from "../upload.ts";
import type { FieldType } from "./field-type.ts";

export const binary: FieldType = {
  keys: [],
  kind: "binary",
  newColumn: () => ({ type: "binary" }),
  fits: ({ kind }) => kind === "binary" || kind === "other",
  compile: ({ ref, column, definition, isStored, linker }) => ({
    holds: "bytes",
    ref: undefined,
    select: isStored ? linker.dialect.byteLength(ref.sql) : ref.sql,
    read: (bytes) => ({ bytes }),
    takesFile: true,
    schema: UPLOAD_SCHEMA,
    ...(column.kind !== "binary" && { readonly: true }),
    parse(input) {
      const upload = Upload.parse(input);
      if (upload.bytes.length > (column.length ?? Infinity))
        throw new ValueError("Must have at most %s bytes", column.length);
      return upload;
    },
    encode: async (upload) => (upload as Upload).bytes.toString("hex"),
    async download(view, key, _value, { index }) {
      const [stored = null] = (await fetchOne(view, [ref.sql], key, view.reach)) ?? [];
      if (stored === null || index > 0) return undefined;
      const bytes = Buffer.from(stored instanceof Uint8Array ? stored : String(stored));
      return { name: `${definition.name}-${key.join("-")}.${sniff(bytes).extension ?? "bin"}`, bytes };
    },
    describe: () => ({ valueType: "object" }),
  }),
};
