// A file on its way into a field: from a form as bytes, from JSON as `{ name, content }` in base64.
import { isObject, type JsonSchema } from "../core/cast.ts";
import { ValueError } from "../database/errors.ts";

export const UPLOAD_SCHEMA: JsonSchema = {
  type: "object",
  properties: { name: { type: "string" }, content: { type: "string", contentEncoding: "base64" } },
  required: ["name", "content"],
};

export class Upload {
  /** As the sender called it, so never a path to trust. */
  readonly name: string;
  readonly bytes: Buffer;

  constructor(name: string, bytes: Uint8Array) {
    this.name = name;
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  static parse(input: unknown): Upload {
    if (input instanceof Upload) return input;
    const { name = "file", content } = isObject(input) ? input : {};
    if (typeof name === "string" && content instanceof Uint8Array) return new Upload(name, content);
    const bytes = typeof content === "string" ? Buffer.from(content, "base64") : undefined;
    // Node.js skips what is not base64, and would store the rest.
    const isWhole = bytes?.toString("base64").replace(/=+$/, "") === String(content).replace(/\s+|={1,2}\s*$/g, "");
    if (typeof name !== "string" || !bytes || !isWhole)
      throw new ValueError("Must be a file: { name, content }, with the content in base64");
    return new Upload(name, bytes);
  }

  /** Keeps the bytes out of logs and comparisons. */
  toJSON(): object {
    return { name: this.name, size: this.bytes.length };
  }
}

const SIGNATURES: readonly (readonly [RegExp, type: string, extension: string])[] = [
  [/^.PNG\r\n/s, "image/png", "png"],
  [/^\xff\xd8\xff/, "image/jpeg", "jpg"],
  [/^GIF8[79]a/, "image/gif", "gif"],
  [/^RIFF.{4}WEBP/s, "image/webp", "webp"],
  [/^.{4}ftypavif/s, "image/avif", "avif"],
  [/^%PDF-/, "application/pdf", "pdf"],
];

/** By the bytes and never by the name. No type that a browser would run is among them. */
export function sniff(bytes: Buffer): { readonly contentType: string; readonly extension?: string } {
  const start = bytes.toString("latin1", 0, 16);
  const [, contentType = "application/octet-stream", extension] = SIGNATURES.find(([mark]) => mark.test(start)) ?? [];
  return { contentType, extension };
}
