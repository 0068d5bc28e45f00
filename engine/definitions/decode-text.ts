// Reads the bytes of a text file as editors save them: UTF-8 or UTF-16, with or without a byte-order mark.

export class EncodingError extends Error {
  readonly line: number;
  readonly column: number;

  constructor(encoding: string, before: string) {
    super(`this is not valid ${encoding.toUpperCase()} text; save the file as UTF-8`);
    const lines = before.split("\n");
    this.line = lines.length;
    this.column = (lines.at(-1)?.length ?? 0) + 1;
  }
}

/** YAML 1.2 §5.2: without a mark, the first character is ASCII, so its zero byte tells the byte order. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return "utf-8";
}

export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new EncodingError(encoding, new TextDecoder(encoding).decode(bytes).split("\uFFFD")[0] ?? "");
  }
  // UTF-32 decodes as UTF-16 with a NUL after each character.
  if (text.includes("\0")) throw new EncodingError("utf-8", "");
  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}
