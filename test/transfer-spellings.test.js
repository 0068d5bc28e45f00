// Numbers, dates and column names in the ways that people write them.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Matcher } from "../engine/transfer/columns.ts";
import { orderShownBy, readMoment } from "../engine/transfer/spellings/dates.ts";
import { markShownBy, readNumber, refuseShortened, spreadsheetNumber } from "../engine/transfer/spellings/numbers.ts";

/** The result, or `?setting` for a doubt, or `!` for any other refusal. */
function outcome(work) {
  try {
    return work();
  } catch (error) {
    if (!error.text) throw error;
    return error.setting ? `?${error.setting}` : "!";
  }
}

function table(title, read, cases) {
  test(title, () => {
    const results = cases.map(([text, , habits = {}]) => `${text} -> ${outcome(() => read(text, habits))}`);
    assert.equal(
      results,
      cases.map(([text, expected]) => `${text} -> ${expected}`),
    );
  });
}

table("a number that has one meaning is read so", readNumber, [
  ...["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1’234.5", "１２３４．５", "+1234.5"].map(
    (text) => [text, "1234.5"],
  ),
  ...["-5.25", "−5,25", "(5.25)", "5.25-", "-$5.25", "$-5.25", "($5.25)", "-5,25 €"].map((text) => [text, "-5.25"]),
  ["1,234,567", "1234567"],
  ["1.234.567", "1234567"],
  ["12,34,567.8", "1234567.8"],
  ["0,125", "0.125"],
  ["1234.567", "1234.567"],
  [",5", "0.5"],
  ["1,234E+03", "1.234E+03"],
  ["123 456 789 123 456,12345", "123456789123456.12345"],
]);

table(
  "what is no number is left for the field to refuse",
  readNumber,
  ["1,2,3", "12 34", "1.2.3", "5 kg", "n/a", "-", "5%", "1,23.4", "--5", "about 5"].map((text) => [text, text]),
);

table("a number with two meanings needs other cells or the option", readNumber, [
  ["1,234", "?decimal"],
  ["1.234", "?decimal"],
  ["1,234", "1234", { seen: "point" }],
  ["1,234", "1.234", { seen: "comma" }],
  ["1.234", "1234", { told: "comma", seen: "point" }],
  ["12,000", "12000", { isWhole: true, usual: "point" }],
  ["12.000", "12000", { isWhole: true, usual: "comma" }],
  ["12.000", "?decimal", { isWhole: true, usual: "point" }],
  ["1.234", "1.234", { usual: "point" }],
  ["1,234", "?decimal", { usual: "point" }],
  ["1,234", "?decimal", { usual: "comma" }],
  ["1,5", "1.5", { seen: "point" }],
  ["1,5", "?decimal", { told: "point" }],
]);

table("only a number with one meaning shows the file's mark", markShownBy, [
  ["1,5", "comma"],
  ["1.234.567", "comma"],
  ["0.125", "point"],
  ["1,234", undefined],
  ["1 234", undefined],
]);

table("digits that a spreadsheet has cut off are not made up", refuseShortened, [
  ["1.23457E+15", "!"],
  ["1.23456789012E+11", "1.23456789012E+11"],
  ["1.2E+03", "1.2E+03"],
]);

table("a workbook's numbers lose their binary noise and nothing else", spreadsheetNumber, [
  ["0.30000000000000004", "0.3"],
  ["1.1000000000000001", "1.1"],
  ["9007199254740993", "9007199254740993"],
  ["9007199254740990", "!"],
  ["1.23456789012346E+17", "!"],
]);

table("a date that has one meaning is read so", readMoment, [
  ...[
    ...["31/03/2026", "3/31/2026", "31.03.2026", "31. 3. 2026", "31-3-2026", "2026/3/31", "20260331", "2026年3月31日"],
    ...["31 Mar 2026", "March 31st, 2026", "Tuesday, 31 March 2026", "31-MAR-2026", "31. März 2026", "2026 Mar 31"],
    ...["31 березня 2026 р.", "31 de marzo de 2026"],
  ].map((text) => [text, "2026-03-31"]),
  ["4/4/2026", "2026-04-04"],
  ["03.04.2026", "2026-04-03"],
  ["3/31/2026 2:05 PM", "2026-03-31 14:05:00"],
  ["31.03.2026, 0:05:09,25", "2026-03-31 00:05:09.25"],
  ["2026-03-31T14:30:00+02:00", "2026-03-31 14:30:00+02:00"],
  ["Tue, 31 Mar 2026 14:30:00 GMT", "2026-03-31 14:30:00Z"],
  ["12:30 am", "00:30:00"],
  ["9 p.m.", "21:00:00"],
]);

table(
  "what is no date is left for the field to refuse",
  readMoment,
  ["31/02/2026", "13/13/2026", "2026-31-03", "March 2026", "soon", "13:00 PM", "31 Mar 2026 9:00 EST"].map((text) => [
    text,
    text,
  ]),
);

table("a date with two meanings needs other cells or the option", readMoment, [
  ["03/04/2026", "?dates"],
  ["03/04/2026", "2026-04-03", { seen: "dmy" }],
  ["03/04/2026", "2026-03-04", { told: "mdy", seen: "dmy" }],
  ["03.04.2026", "2026-03-04", { seen: "mdy" }],
  ["31/03/2026", "?dates", { told: "mdy" }],
  ["2026/03/04", "2026-03-04", { told: "dmy" }],
  ["3/31/26", "?yearsFrom"],
  ["31-Mar-49", "2049-03-31", { yearsFrom: 1950 }],
  ["31-Mar-50", "1950-03-31", { yearsFrom: 1950 }],
  ["26/03/31", "?dates", { yearsFrom: 2000 }],
  ["26/03/31", "2026-03-31", { yearsFrom: 2000, told: "ymd" }],
  ["46112", "!"],
]);

table("only a date with one meaning shows the file's order", orderShownBy, [
  ["31/03/2026 10:00", "dmy"],
  ["3/31/2026", "mdy"],
  ["03/04/2026", undefined],
  ["2026-03-31", undefined],
]);

test("a title names the field that it fits most exactly", () => {
  const fields = [
    { name: "unit_price", aliases: ["Ціна, грн"] },
    { name: "title", aliases: ["Name"] },
    { name: "name", aliases: ["Login"] },
    { name: "a_b", aliases: ["#"] },
    { name: "ab", aliases: [] },
  ];
  const matcher = new Matcher(fields);
  const titles = ["UNIT  PRICE", "unitPrice", "ціна (грн)", "Name", "NAME", "#", "%", "", "A B"];
  assert.equal(titles.map((title) => matcher.candidates(title).map(({ name }) => name)).map(String), [
    "unit_price",
    "unit_price",
    "unit_price",
    "title",
    "name",
    "a_b",
    "",
    "",
    "a_b,ab",
  ]);
  assert.equal(
    ["unit prise", "tilte", "note"].map((title) => matcher.misspelt(title, fields)?.name),
    ["unit_price", "title", undefined],
  );
});

test.run();
