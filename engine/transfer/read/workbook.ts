// What a workbook's sheets share: their list, the strings, the number formats and the calendar (ECMA-376, part 1, §18).
import { posix } from "node:path";
import { ValueError } from "../../database/errors.ts";
import { readPart, type Visitor } from "./archive.ts";
import type { InputFile } from "./sheet.ts";

/** A number gives the digits that zeros pad the value to, as for a postcode. */
export type NumberFormat = "date" | "time" | number | undefined;

export interface Workbook {
  readonly sheets: readonly { readonly name: string; readonly path: string; readonly isHidden: boolean }[];
  readonly strings: readonly string[];
  /** By a cell's style. */
  readonly formats: readonly NumberFormat[];
  readonly startsIn1904: boolean;
}

const DATE_IDS = [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58];
const TIME_IDS = [18, 19, 20, 21, 32, 33, 45, 46, 47];

function formatOf(id: number, code: string | undefined): NumberFormat {
  if (code === undefined) return DATE_IDS.includes(id) ? "date" : TIME_IDS.includes(id) ? "time" : undefined;
  if (/^00+$/.test(code)) return code.length;
  const bare = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  return /[dy]|mmm/i.test(bare) ? "date" : /[hs]/i.test(bare) ? "time" : undefined;
}

/** XML cannot hold most control characters, so a workbook spells them `_x000D_`. */
export const unescapeText = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));

/** Joins the runs of a formatted text, without the reading aids that Japanese text carries. */
export class RichText implements Visitor {
  #text = "";
  #isAid = false;

  open(name: string): void {
    if (name === "rPh") this.#isAid = true;
  }

  close(name: string, text: string): void {
    if (name === "rPh") this.#isAid = false;
    else if (name === "t" && !this.#isAid) this.#text += text;
  }

  take(): string {
    const text = unescapeText(this.#text);
    this.#text = "";
    return text;
  }
}

async function readLinks(file: InputFile, owner: string) {
  const folder = posix.dirname(owner);
  const links: { id: string | undefined; type: string; path: string }[] = [];
  await readPart(file, posix.join(folder, "_rels", `${posix.basename(owner)}.rels`), {
    open(name, { Id: id, Type = "", Target = "" }) {
      const path = posix.resolve("/", folder, Target).slice(1);
      if (name === "Relationship") links.push({ id, type: posix.basename(Type), path });
    },
  });
  return links;
}

async function readStrings(file: InputFile, path: string): Promise<string[]> {
  const [strings, rich] = [[] as string[], new RichText()];
  await readPart(file, path, {
    open: (name) => rich.open(name),
    close: (name, text) => (name === "si" ? strings.push(rich.take()) : rich.close(name, text)),
  });
  return strings;
}

async function readFormats(file: InputFile, path: string): Promise<NumberFormat[]> {
  const [formats, codes] = [[] as NumberFormat[], new Map<number, string | undefined>()];
  let isOfCells = false;
  await readPart(file, path, {
    open(name, { numFmtId, formatCode }) {
      const id = Number(numFmtId);
      if (name === "numFmt") codes.set(id, formatCode);
      else if (name === "cellXfs") isOfCells = true;
      else if (name === "xf" && isOfCells) formats.push(formatOf(id, codes.get(id)));
    },
    close(name) {
      if (name === "cellXfs") isOfCells = false;
    },
  });
  return formats;
}

export async function readWorkbook(file: InputFile): Promise<Workbook> {
  const main = (await readLinks(file, "")).find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const links = await readLinks(file, main);
  const sheets: Workbook["sheets"][number][] = [];
  let startsIn1904 = false;
  await readPart(file, main.endsWith(".xml") ? main : "", {
    open(tag, attributes) {
      const { name = "", state = "visible", date1904 } = attributes;
      if (tag === "workbookPr") startsIn1904 ||= date1904 === "1" || date1904 === "true";
      const id = tag === "sheet" && Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const link = links.find((other) => other.id === id && other.type === "worksheet");
      if (link) sheets.push({ name, path: link.path, isHidden: state !== "visible" });
    },
  });
  if (sheets.length === 0) throw new ValueError("This archive is not an XLSX workbook; save the table as XLSX or CSV");
  const pathOf = (wanted: string): string => links.find(({ type }) => type === wanted)?.path ?? "";
  const strings = await readStrings(file, pathOf("sharedStrings"));
  return { sheets, strings, formats: await readFormats(file, pathOf("styles")), startsIn1904 };
}
