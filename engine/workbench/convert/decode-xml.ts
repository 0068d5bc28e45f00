// The text of an XML file, in the encoding that it declares.
import iconv from "iconv-lite";
import { decodeText, EncodingError } from "../../definitions/decode-text.ts";
import { quote } from "../../definitions/suggest.ts";
import { XmlError } from "./xml-template.ts";

/** Throws an XmlError. */
export function decodeXml(bytes: Buffer): string {
  const ascii = bytes.toString("latin1");
  const declared = [/<\?xml[^>]*encoding\s*=\s*["']([^"']+)/i, /<table[^>]*\scharset\s*=\s*["']([^"']+)/i]
    .map((pattern) => pattern.exec(ascii)?.[1]?.trim())
    .find((name) => name !== undefined && !/^utf-?(8|16)/i.test(name));
  try {
    // Text in another encoding is as good as never valid UTF-8, while a declaration often outlives a re-saving.
    return decodeText(bytes);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    if (declared === undefined)
      throw new XmlError(error.line, 'this is not UTF-8; declare its encoding, as in <?xml encoding="windows-1251"?>');
    if (!iconv.encodingExists(declared)) throw new XmlError(1, `there is no encoding ${quote(declared)}`);
    return iconv.decode(bytes, declared).replaceAll(/\r\n?/g, "\n");
  }
}
