// Reads delimited text. Each delimiter that the file might use gives one sheet to choose from.
import { CsvError, Parser } from "csv-parse";
import { ValueError } from "../../database/errors.ts";
import { restore } from "../formulas.ts";
import { decode } from "./encoding.ts";
import { firstOf, type InputFile, isEmpty, type Sheet, type SheetRow } from "./sheet.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const MOST_ROW_MB = 32;
/** Excel's way to name the delimiter. */
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t ]*(?:\r|\n|$)/i;
/** The end-of-file character of DOS, and the fence around text that was copied from a chat. */
const DEBRIS = /^(?:\cZ|```\w*)$/;

async function* readRows(texts: AsyncIterable<string>, delimiter: string, skipped: number): AsyncGenerator<SheetRow> {
  const ready: SheetRow[] = [];
  let number = 0;
  function take(record: string[]): null {
    number++;
    const isDebris = record.length === 1 && DEBRIS.test(record[0] ?? "");
    if (number > skipped && !isDebris && !record.every(isEmpty)) ready.push({ number, cells: record.map(restore) });
    return null;
  }
  const parser = new Parser({
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    // A quotation mark inside a cell is text, as in 5" nails.
    relax_quotes: true,
    trim: true,
    max_record_size: MOST_ROW_MB * 2 ** 20,
    on_record: take,
  }).on("error", () => {});

  async function* pass(step: (done: (error?: unknown) => void) => void): AsyncGenerator<SheetRow> {
    const error = await new Promise(step);
    yield* ready.splice(0);
    if (!error) return;
    if (!(error instanceof CsvError)) throw error;
    throw error.code === "CSV_MAX_RECORD_SIZE"
      ? new ValueError("Row %s has more than %s MB; a quotation mark may be left open", number + 1, MOST_ROW_MB)
      : new ValueError("A cell in row %s starts with a quotation mark and does not end with one", number + 1);
  }
  for await (const text of texts) yield* pass((done) => parser.write(text, done));
  yield* pass((done) => parser.end(done));
}

export async function readCsv(file: InputFile, encoding: string, given: string | undefined): Promise<Sheet[]> {
  const head = (await firstOf(decode(file, encoding))) ?? "";
  const named = SEP_LINE.exec(head)?.[1];
  const told = named ?? given;
  const present = DELIMITERS.filter((delimiter) => delimiter === "," || head.includes(delimiter));
  return (told === undefined ? present : [told]).map((delimiter) => ({
    delimiter,
    rows: () => readRows(decode(file, encoding), delimiter, named === undefined ? 0 : 1),
  }));
}
