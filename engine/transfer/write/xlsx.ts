// Writes an XLSX workbook of one sheet as its rows arrive. Text is stored in its cell, where it is never a formula.
import { Readable } from "node:stream";
import { ZipFile } from "yazl";
import { columnLetters } from "../column-letters.ts";
import { toSerial } from "../serial-dates.ts";
import { cellText, isPlainNumber, type Output, type OutputColumn, type Writer } from "./writer.ts";

const HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/** Places in `cellXfs`. `whole` keeps a spreadsheet from showing twelve digits or more as 1.2E+11. */
const STYLE = { title: 1, text: 2, date: 3, datetime: 4, whole: 5 };

const style = (format: number, font = 0): string =>
  `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;

const STYLES = `<styleSheet xmlns="${MAIN}">
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="6">${style(0)}${style(49, 1)}${style(49)}${style(164)}${style(165)}${style(1)}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

const CONTENT_TYPES = `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="${TYPES}.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPES}.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="${TYPES}.styles+xml"/>
</Types>`;

function links(targets: Readonly<Record<string, string>>): string {
  const items = Object.entries(targets).map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${LINKS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

/** What XML cannot hold is spelt `_x000D_`, and so is the underscore of text that looks like that already. */
const escapeText = (text: string): string =>
  text
    .replace(/_(?=x[\da-f]{4})|[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/giu, (character) => {
      return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
    })
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function workbook(title: string): string {
  const name = title
    .replace(/[\p{C}\\/?*:[\]']/gu, " ")
    .slice(0, 31)
    .trim();
  const sheet = `<sheet name="${escapeText(name || "Sheet1")}" sheetId="1" r:id="rId1"/>`;
  return `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><sheets>${sheet}</sheets></workbook>`;
}

const textCell = (at: string, text: string, look: number): string =>
  `<c r="${at}" s="${look}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;

/** A spreadsheet keeps fifteen digits of a number, and no zeros in front of it. */
const fitsNumber = (text: string): boolean =>
  isPlainNumber(text) &&
  !/^-?0\d/.test(text) &&
  Math.abs(Number(text)) < 1e15 &&
  text.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "").length <= 15;

function cell(at: string, value: unknown, { kind }: OutputColumn): string {
  const text = cellText(value);
  if (text === "") return "";
  if (typeof value === "boolean") return `<c r="${at}" t="b"><v>${Number(value)}</v></c>`;
  if (kind === "number" && fitsNumber(text))
    return `<c r="${at}"${/^-?\d{12,}$/.test(text) ? ` s="${STYLE.whole}"` : ""}><v>${text}</v></c>`;
  const serial = kind === "moment" ? toSerial(text) : undefined;
  if (serial === undefined) return textCell(at, text, STYLE.text);
  return `<c r="${at}" s="${text.includes(" ") ? STYLE.datetime : STYLE.date}"><v>${serial}</v></c>`;
}

async function* sheet({ columns, batches }: Output): AsyncGenerator<Buffer> {
  const letters = columns.map((_, index) => columnLetters(index));
  const widths = columns.map(({ title, kind }, index) => {
    const width = Math.min(Math.max(title.length + 2, kind === "number" ? 14 : 20), 50);
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const titles = columns.map(({ title }, index) => textCell(`${letters[index]}1`, title, STYLE.title));
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  yield Buffer.from(
    `${HEAD}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">${frozen}</sheetView></sheetViews>` +
      `<cols>${widths.join("")}</cols><sheetData><row r="1">${titles.join("")}</row>`,
  );
  let number = 1;
  for await (const rows of batches) {
    const lines = rows.map((row) => {
      number++;
      const cells = columns.map((column, index) => cell(`${letters[index]}${number}`, row[index], column));
      return `<row r="${number}">${cells.join("")}</row>`;
    });
    yield Buffer.from(lines.join(""));
  }
  yield Buffer.from("</sheetData></worksheet>");
}

export const write: Writer = async function* (output) {
  const zip = new ZipFile();
  const parts = {
    "[Content_Types].xml": CONTENT_TYPES,
    "_rels/.rels": links({ officeDocument: "xl/workbook.xml" }),
    "xl/workbook.xml": workbook(output.title),
    "xl/_rels/workbook.xml.rels": links({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
    "xl/styles.xml": STYLES,
  };
  for (const [path, xml] of Object.entries(parts)) zip.addBuffer(Buffer.from(HEAD + xml), path);
  const archive = zip.outputStream as Readable;
  const rows = Readable.from(sheet(output), { objectMode: false }).on("error", (error) => archive.destroy(error));
  zip.on("error", (error) => archive.destroy(error));
  zip.addReadStream(rows, "xl/worksheets/sheet1.xml");
  zip.end();
  try {
    yield* archive;
  } finally {
    rows.destroy();
  }
};
