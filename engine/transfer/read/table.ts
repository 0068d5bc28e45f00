// Finds the table in a file: its format, its encoding, its delimiter or sheet, and the row that names its columns.
import { extname } from "node:path";
import { later } from "../../core/translator.ts";
import { ValueError } from "../../database/errors.ts";
import { columnLetters } from "../column-letters.ts";
import { Doubt } from "../problem.ts";
import { decode, findEncoding } from "./encoding.ts";
import { checkWidth, chunksOf, firstOf, type InputFile, isEmpty, type Sheet, type SheetRow, textOf } from "./sheet.ts";

const ROWS_TO_SEARCH = 50;

export interface Layout {
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
  /** 0 for a file without a header. */
  readonly headerRow?: number;
}

export interface Table extends Layout {
  readonly format: "csv" | "xlsx" | "json";
  /** A workbook's visible sheets. */
  readonly sheets: readonly string[];
  /** Without a header, the columns' letters. */
  readonly header: readonly string[];
  rows(): AsyncIterable<SheetRow>;
}

/** How many of a row's cells name a field. */
export type Recognize = (names: readonly string[]) => number;

interface Candidate {
  readonly sheet: Sheet;
  readonly row: SheetRow | undefined;
  readonly known: number;
  readonly filled: number;
  readonly failure: unknown;
}

interface Opened extends Pick<Table, "format" | "encoding"> {
  readonly sheets: readonly Sheet[];
  readonly names?: readonly string[];
}

async function openSheets(file: InputFile, layout: Layout): Promise<Opened> {
  const start = (await firstOf(chunksOf(file)))?.toString("hex", 0, 4);
  if (start === "d0cf11e0")
    throw new ValueError("This is an old XLS workbook, or one with a password; save it as plain XLSX or as CSV");
  if (start === "504b0304")
    return { format: "xlsx", ...(await (await import("./xlsx.ts")).readXlsx(file, layout.sheet)) };

  const encoding = await findEncoding(file, layout.encoding);
  const head = ((await firstOf(decode(file, encoding))) ?? "").trim();
  if (head === "") throw new ValueError("The file is empty");
  if (/^(%PDF-|<(\?xml|!doctype|html|table))/i.test(head))
    throw new ValueError("This is not a CSV, TSV, XLSX or JSON file");
  if (/^\.(jsonl?|ndjson)$/i.test(extname(file.name)) || /^(\[\s*[{\]]|\{\s*")/.test(head))
    return { format: "json", encoding, sheets: await (await import("./json.ts")).readJson(file, encoding) };
  const sheets = await (await import("./csv.ts")).readCsv(file, encoding, layout.delimiter);
  return { format: "csv", encoding, sheets };
}

const namesOf = (row: SheetRow | undefined): string[] => row?.cells.map((cell) => textOf(cell).trim()) ?? [];

/** The header is the first of the rows that name the most fields. Where none names any, it is the first full row. */
async function findHeader(sheet: Sheet, wanted: number | undefined, recognize: Recognize): Promise<Candidate> {
  const rows: SheetRow[] = [];
  let failure: unknown;
  try {
    for await (const row of sheet.rows()) {
      if (row.number >= (wanted ?? 0)) rows.push(row);
      if (rows.length >= (wanted === undefined ? ROWS_TO_SEARCH : 1)) break;
    }
  } catch (error) {
    // With the wrong delimiter, quotation marks seem out of place.
    failure = error;
  }
  const candidates = rows
    .filter(({ number }) => !wanted || number === wanted)
    .map((row) => ({ row, known: recognize(namesOf(row)), filled: row.cells.filter((cell) => !isEmpty(cell)).length }));
  const [known, filled] = [Math.max(...candidates.map((c) => c.known)), Math.max(...candidates.map((c) => c.filled))];
  // A title such as "Name: stock" may name one field too, but is narrower than the table.
  const named = candidates.filter((candidate) => candidate.known === known);
  const best = named.find((candidate) => candidate.filled * 2 > filled) ?? named[0];
  return { sheet, failure, row: best?.row, known: best?.known ?? 0, filled: best?.filled ?? 0 };
}

/** Throws a ValueError for a file that holds no table. */
export async function openTable(file: InputFile, layout: Layout, recognize: Recognize): Promise<Table> {
  const { sheets, names = [], ...found } = await openSheets(file, layout);
  if (sheets[0]?.header) return { ...found, sheets: names, header: sheets[0].header, rows: sheets[0].rows };

  const candidates: Candidate[] = [];
  for (const sheet of sheets) candidates.push(await findHeader(sheet, layout.headerRow, recognize));
  const [best, rival] = candidates.sort((a, b) => b.known - a.known || b.filled - a.filled) as [Candidate, Candidate?];
  const { sheet, row, failure } = best;
  if (!row && failure) throw failure;
  if (!row && layout.headerRow) throw new Doubt("headerRow", later("Row %s is empty."), layout.headerRow);
  if (!row) throw new ValueError("The file is empty");
  checkWidth(row.cells.length);
  if (sheet.name !== undefined && best.known > 0 && rival?.known === best.known) {
    const alike = candidates.filter(({ known }) => known === best.known).map((other) => other.sheet.name);
    throw new Doubt("sheet", later("More than one sheet has these columns: %s."), alike.join(", ")).among(names);
  }
  const headerRow = layout.headerRow === 0 ? 0 : row.number;
  return {
    ...found,
    delimiter: sheet.delimiter,
    sheet: sheet.name,
    sheets: names,
    headerRow,
    header: headerRow === 0 ? row.cells.map((_, index) => columnLetters(index)) : namesOf(row),
    async *rows() {
      for await (const other of sheet.rows()) if (other.number > headerRow) yield other;
    },
  };
}
