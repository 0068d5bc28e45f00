// Writes CSV as in RFC 4180, with the byte-order mark without which Excel does not read UTF-8.
import { disarm } from "../formulas.ts";
import { cellText, isPlainNumber, type Writer } from "./writer.ts";

/** Whatever a reader might take for a delimiter or trim. */
const NEEDS_QUOTES = /[",;\t|\r\n]|^\s|\s$/;

export const write: Writer = async function* ({ columns, batches, delimiter = ",", decimal }) {
  const quote = (text: string): string => `"${text.replaceAll('"', '""')}"`;

  function cell(value: unknown, index: number): string {
    const text = cellText(value);
    if (columns[index]?.kind === "number" && isPlainNumber(text)) {
      const number = decimal === "comma" ? text.replace(".", ",") : text;
      return number.includes(delimiter) ? quote(number) : number;
    }
    return safe(text);
  }
  const safe = (text: string): string =>
    NEEDS_QUOTES.test(text) || text.includes(delimiter) ? quote(disarm(text)) : disarm(text);

  yield `\uFEFF${columns.map(({ title }) => safe(title)).join(delimiter)}\r\n`;
  for await (const rows of batches) yield rows.map((row) => `${row.map(cell).join(delimiter)}\r\n`).join("");
};
