// Reads the sheets of an XLSX workbook, one row at a time.
import { later } from "../../core/translator.ts";
import { Doubt } from "../problem.ts";
import { DAYS_TO_1904, fromSerial } from "../serial-dates.ts";
import { damaged, partText, walkPart } from "./archive.ts";
import { type Cell, checkWidth, type InputFile, isEmpty, type Sheet, type SheetRow } from "./sheet.ts";
import { RichText, readWorkbook, unescapeText, type Workbook } from "./workbook.ts";

const MOST_COLUMNS = 16_384;

/** From 0 for A. */
const columnOf = (reference: string): number =>
  [...reference.replace(/\d+$/, "")].reduce((sum, letter) => sum * 26 + (letter.charCodeAt(0) & 31), 0) - 1;

/** The last row of each group of cells that is merged downwards, by `row:column` of its first. */
async function readMerges(file: InputFile, path: string): Promise<Map<string, number>> {
  const merges = new Map<string, number>();
  let tail = "";
  for await (const piece of partText(file, path)) {
    const text = tail + piece;
    for (const [, column = "", top, bottom] of text.matchAll(/mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"/g)) {
      if (top !== bottom) merges.set(`${top}:${columnOf(column)}`, Number(bottom));
    }
    tail = text.slice(-50);
  }
  return merges;
}

function numberCell(text: string, style: number, { formats, startsIn1904 }: Workbook): Cell {
  const [format, value] = [formats[style], Number(text)];
  if (typeof format === "number" && /^\d+$/.test(text)) return text.padStart(format, "0");
  const isClock = typeof format === "string" && value < 1 && (format === "time" || !startsIn1904);
  const moment = typeof format === "string" && fromSerial(value + (startsIn1904 ? DAYS_TO_1904 : 0));
  if (moment) return { kind: "moment", text: isClock ? moment.slice(11) : moment.replace(" 00:00:00", "") };
  return { kind: "number", text };
}

function cellOf(type: string | undefined, text: string, style: number, book: Workbook): Cell {
  if (text === "") return "";
  if (type === "s") return book.strings[Number(text)] ?? "";
  if (type === "str") return unescapeText(text);
  if (type === "b") return text === "1" || text === "true" ? "TRUE" : "FALSE";
  if (type === "e") return { kind: "error", text };
  if (type === "d") return { kind: "moment", text: text.replace("T", " ").replace(/( 00:00:00(\.0+)?)?Z?$/, "") };
  return numberCell(text, style, book);
}

async function* readRows(file: InputFile, path: string, book: Workbook, merges: Map<string, number>) {
  const [ready, rich] = [[] as SheetRow[], new RichText()];
  const merged = new Map<number, { cell: Cell; until: number }>();
  let cells: Cell[] = [];
  let cell: { t?: string; s?: string; value?: string; formula?: string } = {};
  let [number, column, width] = [0, -1, 0];

  function closeCell(): void {
    const { t, s, value, formula } = cell;
    // A program that wrote a formula and never computed it has left no value.
    const isUncomputed = formula !== undefined && (value === undefined || (value === "" && t !== "str"));
    const found = t === "inlineStr" ? rich.take() : cellOf(t, value ?? "", Number(s ?? 0), book);
    if (isUncomputed) cells[column] = { kind: "error", text: `=${formula}` };
    else if (found !== "") cells[column] = found;
    const until = merges.size > 0 && merges.get(`${number}:${column}`);
    if (until) merged.set(column, { cell: found, until });
  }

  function closeRow(): void {
    if (cells.every(isEmpty)) return;
    for (const [index, { cell: above, until }] of merged) if (number <= until) cells[index] ??= above;
    // A workbook does not store empty cells, so one that is missing is empty.
    width = Math.max(width, cells.length);
    checkWidth(width);
    ready.push({ number, cells: Array.from({ length: width }, (_, index) => cells[index] ?? "") });
  }

  const steps = walkPart(file, path, {
    open(name, { r, t, s }) {
      if (name === "row") [number, column, cells] = [r ? Number(r) : number + 1, -1, []];
      else if (name === "c") [column, cell] = [r ? columnOf(r) : column + 1, { t, s }];
      else rich.open(name);
      if (!(column < MOST_COLUMNS && number >= 0 && number < 2 ** 24)) throw damaged(`${path}: ${r}`);
    },
    close(name, text) {
      if (name === "v") cell.value = text;
      else if (name === "f") cell.formula = text;
      else if (name === "c") closeCell();
      else if (name === "row") closeRow();
      else rich.close(name, text);
    },
  });
  for await (const _ of steps) yield* ready.splice(0);
}

export async function readXlsx(
  file: InputFile,
  wanted: string | undefined,
): Promise<{ sheets: Sheet[]; names: string[] }> {
  const book = await readWorkbook(file);
  const sheets = book.sheets.filter(({ name, isHidden }) =>
    wanted === undefined ? !isHidden : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  );
  if (sheets.length === 0) {
    const names = book.sheets.map(({ name }) => name);
    throw new Doubt(
      "sheet",
      later('There is no sheet "%s". The workbook has: %s.'),
      wanted ?? "",
      names.join(", "),
    ).among(names);
  }
  const readers = sheets.map(({ name, path }): Sheet => {
    let merges: Map<string, number> | undefined;
    return {
      name,
      async *rows() {
        merges ??= await readMerges(file, path);
        yield* readRows(file, path, book, merges);
      },
    };
  });
  return { sheets: readers, names: book.sheets.filter(({ isHidden }) => !isHidden).map(({ name }) => name) };
}
