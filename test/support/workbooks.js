// Workbooks as other programs write them, and the parts of one that Festi wrote.
import { buffer, text } from "node:stream/consumers";
import { fromBufferPromise } from "yauzl";
import { ZipFile } from "yazl";

const LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

export function zipOf(parts) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(parts)) zip.addBuffer(Buffer.from(content), path);
  zip.end();
  return buffer(zip.outputStream);
}

/** Cells that start with `<` are XML already. The styles are: 1 a date, 2 a date and time, 3 a time, 4 `00000`, 5 money. */
export function workbookOf(sheets, { strings = [], properties = "", hidden = [], merges = [] } = {}) {
  const names = Object.keys(sheets);
  const cell = (value) => {
    if (typeof value === "number") return `<c><v>${value}</v></c>`;
    return value.startsWith("<") ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const link = (id, type, target) => `<Relationship Id="${id}" Type="${LINKS}/${type}" Target="${target}"/>`;
  const sheet = (rows) =>
    `<worksheet><sheetData>${rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join("")}</sheetData>
    <mergeCells>${merges.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells></worksheet>`;
  const listed = names.map(
    (name, index) => `<x:sheet name="${name}" r:id="s${index}" ${hidden.includes(name) ? 'state="hidden"' : ""}/>`,
  );
  return zipOf({
    "_rels/.rels": `<Relationships>${link("a", "officeDocument", "/xl/book.xml")}</Relationships>`,
    "xl/book.xml": `<x:workbook><x:workbookPr ${properties}/><x:sheets>${listed.join("")}</x:sheets></x:workbook>`,
    "xl/_rels/book.xml.rels": `<Relationships>${link("t", "sharedStrings", "t.xml")}${link("f", "styles", "f.xml")}
      ${names.map((_, index) => link(`s${index}`, "worksheet", `sheets/${index}.xml`)).join("")}</Relationships>`,
    "xl/t.xml": `<sst>${strings.map((xml) => `<si>${xml}</si>`).join("")}</sst>`,
    "xl/f.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\\ h:mm"/>
      <numFmt numFmtId="165" formatCode="00000"/><numFmt numFmtId="166" formatCode="[Red]0.00 &quot;days&quot;"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 21, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, index) => [`xl/sheets/${index}.xml`, sheet(sheets[name])])),
  });
}

export async function partOf(bytes, path) {
  const zip = await fromBufferPromise(bytes);
  for await (const entry of zip.eachEntry()) {
    if (entry.fileName === path) return await text(await zip.openReadStreamPromise(entry));
  }
  throw new Error(`the archive has no ${path}`);
}
