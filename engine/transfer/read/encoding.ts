// Finds how a text file is encoded, and decodes it piece by piece.
import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { later } from "../../core/translator.ts";
import { ValueError } from "../../database/errors.ts";
import { Doubt, excerpt } from "../problem.ts";
import { guessCodePage } from "./code-pages.ts";
import { chunksOf, firstOf, type InputFile } from "./sheet.ts";

const MOST_WORDS = 2000;
const MOST_CARRIED = 2 ** 16;

const MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;

function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** Delimiters and line ends are ASCII, so in UTF-16 their zero bytes fall on one side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zerosAt = (side: number): number => head.filter((byte, index) => byte === 0 && index % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(odd, even) < Math.max(head.length / 20, Math.min(odd, even) * 4)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Pieces that end between two words, and so never inside a character. */
async function* wholePieces(file: InputFile): AsyncGenerator<Buffer> {
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of chunksOf(file)) {
    const bytes = Buffer.concat([carried, chunk]);
    let end = bytes.findLastIndex((byte) => byte < 0x40) + 1;
    if (bytes.length - end > MOST_CARRIED) end = bytes.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
    if (end <= 0 && bytes.length > MOST_CARRIED) end = bytes.length;
    carried = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  yield carried;
}

async function isAllUtf8(file: InputFile): Promise<boolean> {
  for await (const piece of wholePieces(file)) if (!isUtf8(piece)) return false;
  return true;
}

/** The different words with bytes beyond ASCII, one character a byte. */
async function sampleWords(file: InputFile): Promise<string[]> {
  const words = new Set<string>();
  for await (const piece of wholePieces(file)) {
    for (const word of isAscii(piece) ? [] : piece.toString("latin1").split(/[\0-?]+/)) {
      if (/[\x80-\xff]/.test(word)) words.add(word.slice(0, 200));
    }
    if (words.size >= MOST_WORDS) break;
  }
  return [...words];
}

const countLines = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

async function strayByte(file: InputFile, encoding: string): Promise<ValueError> {
  let line = 1;
  for await (const text of decode(file, encoding)) {
    const at = text.indexOf("\uFFFD");
    line += countLines(at < 0 ? text : text.slice(0, at));
    if (at < 0) continue;
    const near = /[^\r\n]*\uFFFD[^\r\n]*/.exec(text.slice(Math.max(at - 15, 0), at + 15))?.[0];
    const message = later('Line %s is not valid %s text, near "%s". Type that again, or name the right encoding.');
    return new Doubt("encoding", message, line, encoding.toUpperCase(), near);
  }
  return new ValueError("The file has changed while it was being read");
}

async function confirm(file: InputFile, encoding: string): Promise<string> {
  // In Unicode the replacement character may be the file's own.
  if (/^utf-?8$/i.test(encoding) && !(await isAllUtf8(file))) throw await strayByte(file, encoding);
  if (/^utf/i.test(encoding)) return encoding;
  for await (const text of decode(file, encoding)) if (text.includes("\uFFFD")) throw await strayByte(file, encoding);
  return encoding;
}

/** A byte-order mark outranks `given`, since it cannot be there by chance. */
export async function findEncoding(file: InputFile, given: string | undefined): Promise<string> {
  const isKnown = (name: string): boolean => iconv.encodingExists(name) && !/^(hex|base64)$/i.test(name);
  if (given !== undefined && !isKnown(given)) throw new Doubt("encoding", later('There is no encoding "%s".'), given);
  const head = ((await firstOf(chunksOf(file))) ?? Buffer.alloc(0)).subarray(0, 1024);
  const told = markedEncoding(head) ?? given ?? (head.length > 0 ? unmarkedUtf16(head) : undefined);
  if (told) return confirm(file, told);
  if (await isAllUtf8(file)) return "utf-8";
  if (head.some((byte) => byte < 9 && byte > 0)) throw new ValueError("This is not a CSV, TSV, XLSX or JSON file");

  const words = await sampleWords(file);
  const valid = words.filter((word) => isUtf8(Buffer.from(word, "latin1")));
  if (valid.length * 2 >= words.length) throw await strayByte(file, "utf-8");
  const { sure, likely } = guessCodePage(Buffer.from(words.join(" "), "latin1"));
  if (sure) return confirm(file, sure);
  const differs = (index: number): boolean => likely[0]?.words[index] !== likely[1]?.words[index];
  const at = Math.max(likely[0]?.words.findIndex((_, index) => differs(index)) ?? 0, 0);
  const readings = likely.slice(0, 3).map(({ encoding, words }) => `"${excerpt(words[at] ?? "")}" (${encoding})`);
  const message = later("The file is not UTF-8, and its text fits more than one encoding: %s.");
  throw new Doubt("encoding", message, readings.join(", "));
}

/** Without byte-order marks, of which a file that was converted twice has two. */
export async function* decode(file: InputFile, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  let isFirst = true;
  for await (const chunk of chunksOf(file)) {
    const text = decoder.write(chunk);
    yield isFirst ? text.replace(/^\uFEFF+/, "") : text;
    isFirst = false;
  }
  yield decoder.end() ?? "";
}
