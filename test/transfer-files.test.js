// Files as people save them read the same as clean ones, and what Festi writes reads back exactly.
import { buffer } from "node:stream/consumers";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Matcher } from "../engine/transfer/columns.ts";
import { textOf } from "../engine/transfer/read/sheet.ts";
import { openTable } from "../engine/transfer/read/table.ts";
import { write as writeCsv } from "../engine/transfer/write/csv.ts";
import { write as writeJson } from "../engine/transfer/write/json.ts";
import { write as writeXlsx } from "../engine/transfer/write/xlsx.ts";
import { partOf, workbookOf, zipOf } from "./support/workbooks.js";

const matcher = new Matcher(["id", "name", "price"].map((name) => ({ name, aliases: [] })));

async function open(content, layout = {}, name = "file.csv") {
  const table = await openTable({ name, content: Buffer.from(await content) }, layout, matcher.count);
  const rows = [];
  for await (const row of table.rows()) rows.push(row);
  return { ...table, rows, texts: [table.header, ...rows.map(({ cells }) => cells.map(textOf))] };
}

const read = async (...args) => (await open(...args)).texts;

const refusal = (...args) =>
  open(...args).then(
    ({ texts }) => `read as ${JSON.stringify(texts)}`,
    (error) => `${error.text ?? error.stack}${error.setting ? ` [${error.setting}]` : ""}`,
  );

const CLEAN = 'id,name,price\n1,José,2.5\n2,"Ann, B; C",3\n';
const TABLE = [
  ["id", "name", "price"],
  ["1", "José", "2.5"],
  ["2", "Ann, B; C", "3"],
];
const joined = (delimiter) => TABLE.map((row) => row.map((cell) => `"${cell}"`).join(delimiter)).join("\r\n");

for (const [how, content] of Object.entries({
  "a byte-order mark": `\uFEFF${CLEAN}`,
  "two byte-order marks": `\uFEFF\uFEFF${CLEAN}`,
  ...Object.fromEntries(
    ["utf-16le", "utf-16be", "utf-32le"].map((name) => [name, iconv.encode(CLEAN, name, { addBOM: true })]),
  ),
  "UTF-16 without a mark": iconv.encode(CLEAN, "utf-16le"),
  "a Windows code page": iconv.encode(CLEAN, "windows-1252"),
  "old Mac line ends": CLEAN.replaceAll("\n", "\r"),
  "mixed line ends": CLEAN.replace("\n", "\r\n"),
  semicolons: joined(";"),
  tabs: joined("\t"),
  bars: joined("|"),
  "spaces around delimiters": joined(" , "),
  "a sep= line": `sep=~\r\n${joined("~")}`,
  "a title": `Prices; March, 2026\n\n${CLEAN}`,
  "details that name a field": `Name,Stock list\nBy,Ann\n${CLEAN}`,
  "empty rows": `\n${CLEAN.replace("\n2", "\n\n   \n,,\n2")},,\n\x1a`,
  "a fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
})) {
  test(`CSV with ${how} reads as the clean file`, async () => assert.equal(await read(content), TABLE));
}

test("rows keep the numbers that a spreadsheet gives them", async () => {
  const { rows, headerRow } = await open('Title\n\nid,name\n1,"two\nlines"\n\n2,b\n');
  assert.equal([headerRow, ...rows.map(({ number }) => number)], [3, 4, 6]);
});

test("empty cells between tabs keep their places, and only unquoted cells are trimmed", async () => {
  assert.equal((await read('id\tname\tprice\n\t\t3\n"1"\t\t\n 1 \t" a "\t="007"\n')).slice(1), [
    ["", "", "3"],
    ["1", "", ""],
    ["1", " a ", "007"],
  ]);
});

test("a stray quotation mark is text, unless it swallows other rows", async () => {
  assert.equal((await read('id,name\n1,5" nails\n2,"""a""\nb"\n')).slice(1).flat(), ["1", '5" nails', "2", '"a"\nb']);
  assert.match(await refusal('id,name\n1,a\n2,"b\n3,c\n'), "row 3 starts with a quotation mark");
  assert.is(
    await refusal('id,name\n1,"a\n2,"b"\n3,c\n'),
    "A cell in row 2 starts with a quotation mark and does not end with one",
  );
});

test("the header can be named, or said to be missing", async () => {
  assert.equal(await read("id,name\na,b\n1,2", { headerRow: 2 }), [
    ["a", "b"],
    ["1", "2"],
  ]);
  assert.equal(await read("1;2", { headerRow: 0 }), [
    ["A", "B"],
    ["1", "2"],
  ]);
  assert.equal((await read("Звіт\nКод;Назва\n1;2"))[0], ["Код", "Назва"]);
  assert.is(await refusal("id\n\n1", { headerRow: 2 }), "Row 2 is empty. [headerRow]");
});

const TEXTS = {
  "windows-1252": ["José", "Muñoz", "Crème brûlée", "Größe 5 €", "São João", "Søren Ærø", "“Café” – 20 °C", "Città"],
  "windows-1250": ["Jiří Dvořák Plzeň", "Łódź Gdańsk", "Kőszeg Győr Hűvös"],
  "windows-1251": ["Київ Львів Одеса", "Иван Петров", "ООО «Ромашка» №5", "Тарас Шевченко"],
  "windows-1253": ["Αθήνα Θεσσαλονίκη Πάτρα"],
  "windows-1254": ["İstanbul Yılmaz Çağrı"],
  "windows-1255": ["שלום ירושלים תל אביב"],
  "windows-1257": ["Rīga Liepāja Ķekava"],
  gbk: ["北京市 上海市 中华人民"],
  shift_jis: ["東京都 さくら カタログ"],
};

for (const [encoding, texts] of Object.entries(TEXTS)) {
  test(`text in ${encoding} is recognized`, async () => {
    for (const text of texts) {
      const content = iconv.encode(`id;name\n1;${text}\n`, encoding);
      assert.is(await refusal(content), `read as [["id","name"],["1","${text}"]]`);
    }
  });
}

test("an unusual Western word is read rightly or asked about, and never as another language", async () => {
  for (const text of ["José Ñ", "poème", "Sigurður", "Pâques", "Thaïs Zoë", "Nië Rômé-Façgävä", "Peñíscola", "Nº 5"]) {
    const outcome = await refusal(iconv.encode(`name\n${text}\n`, "windows-1252"));
    assert.ok(outcome === `read as [["name"],["${text}"]]` || outcome.endsWith("[encoding]"), outcome);
  }
});

test("text that fits two code pages is shown both ways, and the option settles it", async () => {
  const content = iconv.encode("id,name\n1,서울 부산\n", "euc-kr");
  assert.match(await refusal(content), /more than one encoding: .*"서울" \(euc-kr\).* \[encoding\]$/);
  assert.is((await read(content, { encoding: "cp949" }))[1][1], "서울 부산");
  assert.match(await refusal(content, { encoding: "utf-8" }), "Line 2 is not valid UTF-8");
  assert.is(await refusal(content, { encoding: "klingon" }), 'There is no encoding "klingon". [encoding]');
});

test("a code page's byte far down a file is found, in ASCII and in UTF-8", async () => {
  const ending = iconv.encode("2,José\n", "windows-1252");
  const padded = (name) => Buffer.concat([Buffer.from(`id,name\n${`1,${name}\n`.repeat(20_000)}`), ending]);
  assert.equal((await read(padded("Ann"))).at(-1), ["2", "José"]);
  assert.match(await refusal(padded("Жанна")), 'Line 20002 is not valid UTF-8 text, near "2,Jos\uFFFD"');
  assert.is((await read(`id,name\n1,${"Ж☃".repeat(90_000)}`))[1][1].length, 180_000);
});

test("JSON is a list, a list under rows, or an object a line, and its numbers keep their digits", async () => {
  const objects = ['{"id":9007199254740993,"name":{"a":[1.10]}}', '{"__proto__":"x","id":2,"_labels":{}}'];
  for (const content of [`[${objects}]`, `{"rows":[${objects}],"total":2}`, `\uFEFF${objects.join("\r\n")}\n`]) {
    assert.equal(await read(content, {}, "no extension"), [
      ["id", "name", "__proto__"],
      ["9007199254740993", '{"a":[1.10]}', ""],
      ["2", "", "x"],
    ]);
  }
});

test("what is no table is refused with the cause", async () => {
  const sheet = await workbookOf({ a: [["id"], [1]] });
  for (const [content, message, name] of [
    ["", "The file is empty"],
    ["\uFEFF \n,,\n", "The file is empty"],
    ["%PDF-1.7", "not a CSV"],
    ["<html><table>", "not a CSV"],
    [Buffer.from("89504e470d0a1a0a0000000d4948445200000001", "hex"), "not a CSV"],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), "old XLS"],
    [zipOf({ "content.xml": "<a/>" }), "not an XLSX workbook"],
    [sheet.subarray(0, 300), "damaged"],
    [workbookOf({ a: [["id"], ["<c><v>1</c>"]] }), "damaged"],
    [workbookOf({ a: [["id"], ['<c r="ZZZZZZ2"><v>1</v></c>']] }), "damaged"],
    ['[\n{"id":1},\n{"id":2,}\n]', "Line 3 is not valid JSON"],
    ['[\n{"id":1},\n{"id"', "breaks off at line 3"],
    ['{"id":1}\n{"id":2', "breaks off at line 2"],
    ['[{"id":1}] [{"id":2}]', "Line 1 is not valid JSON"],
    [`[{"id":${"[".repeat(9999)}${"]".repeat(9999)}}]`, "nested too deeply"],
    [`id${",a".repeat(2000)}`, "more than 2000 columns"],
    [workbookOf({ a: [["id"], ['<c r="XFD2"><v>1</v></c>']] }), "more than 2000 columns"],
    ["[[1,2]]", "Item 1 of the list is not an object", "a.JSON"],
  ]) {
    assert.match(await refusal(content, {}, name), message);
  }
});

test("a workbook's cells are read by their type and format", async () => {
  const cells = [
    ['<c t="s"><v>0</v></c>', "bold\rplain"],
    ['<c s="1"><v>46112</v></c>', "moment 2026-03-31"],
    ['<c s="2"><v>46112.604166666664</v></c>', "moment 2026-03-31 14:30:00"],
    ['<c s="3"><v>0.5</v></c>', "moment 12:00:00"],
    ['<c t="d"><v>2026-03-31T00:00:00Z</v></c>', "moment 2026-03-31"],
    ['<c s="4"><v>501</v></c>', "00501"],
    ['<c s="5"><v>2.5</v></c>', "number 2.5"],
    ['<c t="b"><v>1</v></c>', "TRUE"],
    ["<c><f>1+1</f><v>2</v></c>", "number 2"],
    ["<c><f>1+1</f><v></v></c>", "error =1+1"],
    ['<c t="e"><v>#N/A</v></c>', "error #N/A"],
    ['<c r="C13"><v>7</v></c>', ""],
  ];
  const strings = ["<r><t>bold</t></r><r><t>_x000D_plain</t></r><rPh><t>aid</t></rPh>"];
  const { rows } = await open(workbookOf({ a: [["id"], ...cells.map(([xml]) => [xml])] }, { strings }));
  assert.equal(
    rows.map(({ cells: [cell] }) => (cell.kind ? `${cell.kind} ${cell.text}` : cell)),
    cells.map(([, expected]) => expected),
  );
  const mac = workbookOf({ a: [["id"], ['<c s="1"><v>44650</v></c>']] }, { properties: 'date1904="1"' });
  assert.is((await read(mac))[1][0], "2026-03-31");
});

test("merged cells give their value to each of their rows", async () => {
  const rows = [["id", "name"], [1, "a"], [2], [3]];
  assert.equal((await read(workbookOf({ a: rows }, { merges: ["B2:B3"] }))).map(String), [
    "id,name",
    "1,a",
    "2,a",
    "3,",
  ]);
});

test("the sheet with the store's columns is chosen, and two such are not guessed between", async () => {
  const sheets = { Notes: [["Read me", "first"]], March: [["id"], [3]], April: [["id"], [4]] };
  assert.is((await open(workbookOf(sheets, { hidden: ["March"] }))).sheet, "April");
  assert.is(await refusal(workbookOf(sheets)), "More than one sheet has these columns: March, April. [sheet]");
  assert.equal(await read(workbookOf(sheets), { sheet: "march" }), [["id"], ["3"]]);
  assert.match(await refusal(workbookOf(sheets), { sheet: "May" }), "has: Notes, March, April. [sheet]");
});

const written = (write, columns, rows, more = {}) => {
  const described = Object.entries(columns).map(([name, kind]) => ({ name, title: name, kind }));
  return buffer(write({ title: "A/B: <c>", columns: described, batches: [rows], ...more }));
};

test("any text comes back from each format exactly", async () => {
  const pieces = [..."'\"=+-@,;|\t\r\n &<>_a1é\u00a0\u0001\uFFFE😀", "_x000D_", "```", "sep=", '="1"', "\r\n"];
  let seed = 7;
  const next = (most) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % most;
  };
  const text = () => Array.from({ length: next(6) }, () => pieces[next(pieces.length)]).join("");
  const rows = Array.from({ length: 2000 }, (_, index) => [String(index), text(), text()]);
  const columns = { id: "number", name: "text", price: "number" };
  for (const [write, more] of [[writeCsv], [writeCsv, { delimiter: "\t" }], [writeXlsx], [writeJson]]) {
    assert.equal((await read(written(write, columns, rows, more))).slice(1), rows);
  }
});

test("no CSV cell starts a formula, and numbers stay numbers", async () => {
  const rows = [
    ["=1+1", -5],
    ["@a", "-1.50"],
    [" +1", "-1+1"],
    ["\tx", null],
    ["'tis", 1e-7],
  ];
  const columns = { "=name": "text", price: "number" };
  assert.is(
    String(await written(writeCsv, columns, rows)),
    `\uFEFF'=name,price\r\n'=1+1,-5\r\n'@a,-1.50\r\n"' +1",'-1+1\r\n"'\tx",\r\n'tis,1e-7\r\n`,
  );
  assert.match(String(await written(writeCsv, columns, rows, { delimiter: ";", decimal: "comma" })), "'@a;-1,50\r\n");
});

test("a workbook holds as text what a spreadsheet would change", async () => {
  const typed = ["123456789012345", "-0.5", "2026-03-31", "2026-03-31 14:30:59"];
  const exact = ["9007199254740993", "123456789123456.12345", "1899-12-31", "2026-03-31 14:30:00.123456"];
  const bytes = await written(writeXlsx, { id: "number", price: "number", a: "moment", b: "moment" }, [typed, exact]);
  const { rows, sheet } = await open(bytes);
  assert.equal(rows[0].cells.map(textOf), typed);
  assert.equal(
    rows[0].cells.map(({ kind }) => kind),
    ["number", "number", "moment", "moment"],
  );
  assert.equal(rows[1].cells, exact);
  assert.is(sheet, "A B  <c>");
  assert.not.match(await partOf(await written(writeXlsx, { a: "text" }, [["=1+1"]]), "xl/worksheets/sheet1.xml"), "<f");
});

test("a failure while rows are read ends every writer with that failure", async () => {
  async function* batches() {
    yield [["a"]];
    throw new Error("gone");
  }
  for (const write of [writeCsv, writeXlsx, writeJson]) {
    assert.is(await written(write, { a: "text" }, [], { batches: batches() }).catch(({ message }) => message), "gone");
  }
});

test.run();
