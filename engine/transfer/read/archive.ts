// The XML parts of a workbook's zip archive, read as they are unpacked.
import { SaxesParser } from "saxes";
import { type Entry, fromBuffer, open, type ZipFile } from "yauzl";
import { ValueError } from "../../database/errors.ts";
import { DEFAULT_LIMITS } from "../../definitions/limits.ts";
import type { InputFile } from "./sheet.ts";

/** A part that is kept in memory may have a tenth of what one that streams past may. */
const HELD_SHARE = 10;

const mostOf = (file: InputFile): number => file.mostUnpackedMb ?? DEFAULT_LIMITS.workbookMegabytes;

/** Names come without their namespace's prefix, which programs choose as they like. */
export interface Visitor {
  open?(name: string, attributes: Readonly<Record<string, string>>): void;
  /** `text` is what stood directly before the closing tag. */
  close?(name: string, text: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export const damaged = (cause: string): ValueError => new ValueError("The workbook is damaged: %s", cause);

function openZip({ content }: InputFile): Promise<ZipFile> {
  return new Promise((resolve, reject) => {
    const options = { lazyEntries: true, autoClose: false };
    const done = (error: Error | null, zip: ZipFile) => (error ? reject(error) : resolve(zip));
    if (typeof content === "string") open(content, options, done);
    else fromBuffer(content, options, done);
  });
}

/** Gives nothing for a part that is not there. */
export async function* partText(file: InputFile, path: string, mostMb = mostOf(file)): AsyncGenerator<string> {
  let zip: ZipFile | undefined;
  try {
    zip = await openZip(file);
    let part: Entry | undefined;
    for await (const entry of zip.eachEntry()) if (entry.fileName.toLowerCase() === path.toLowerCase()) part = entry;
    if (!part) return;
    if (part.uncompressedSize > mostMb * 2 ** 20)
      throw new ValueError("The workbook unpacks to more than %s MB; save it as CSV", mostMb);
    const decoder = new TextDecoder();
    for await (const chunk of await zip.openReadStreamPromise(part)) yield decoder.decode(chunk, { stream: true });
  } catch (error) {
    throw error instanceof ValueError ? error : damaged((error as Error).message);
  } finally {
    zip?.close();
  }
}

/** Pauses after each piece, so that what the visitor has gathered can be taken away. */
export async function* walkPart(
  file: InputFile,
  path: string,
  visitor: Visitor,
  mostMb?: number,
): AsyncGenerator<void> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let [text, isThere] = ["", false];
  const gather = (more: string): void => {
    text += more;
    if (text.length > 2 ** 25) throw damaged(path);
  };
  parser.on("error", ({ message }) => {
    throw damaged(`${path}: ${message}`);
  });
  parser.on("text", gather);
  parser.on("cdata", gather);
  parser.on("opentag", ({ name, attributes }) => {
    text = "";
    visitor.open?.(localName(name), attributes);
  });
  parser.on("closetag", ({ name }) => visitor.close?.(localName(name), text));
  for await (const piece of partText(file, path, mostMb)) {
    isThere = true;
    parser.write(piece);
    yield;
  }
  if (isThere) parser.close();
}

/** For a part whose content is kept in memory. */
export async function readPart(file: InputFile, path: string, visitor: Visitor): Promise<void> {
  for await (const _ of walkPart(file, path, visitor, mostOf(file) / HELD_SHARE));
}
