// Random and damaged files against import and convert: a report or a refusal, and never a fault or half an import.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test as plain } from "uvu";
import * as assert from "uvu/assert";
import { FestiError } from "../../engine/core/errors.ts";
import { parse } from "../../engine/definitions/parse.ts";
import { formatProblem, Problems } from "../../engine/definitions/problems.ts";
import { validate } from "../../engine/definitions/validate.ts";
import { convert } from "../../engine/workbench/convert/convert.ts";
import { ROOT, temporaryFolder, writeFiles } from "../support/files.js";
import { forAll } from "../support/random.js";
import { onEveryDatabase } from "../support/site.js";
import { exportFrom, importInto } from "../support/transfer.js";
import { workbookOf } from "../support/workbooks.js";

const options = {
  sql: "CREATE TABLE things (id COUNTER, word VARCHAR(200), price DECIMAL(8,2), day DATE, flag BOOLEAN)",
  files: { "definitions/A.yaml": "stores: { things: { actions: [list, insert, edit, csv, xlsx, json, csvImport] } }" },
};
const ROWS = [
  ["word", "price", "day", "flag"],
  ["tea", "1234.50", "31/03/2026", "yes"],
  ["café", "7", "2026-04-01", "0"],
];
const CSV = ROWS.map((row) => row.join(";")).join("\r\n");
const JSON_ROWS = JSON.stringify([{ word: "tea", price: 1.5, day: "2026-03-31", flag: true }, { word: "b" }]);

onEveryDatabase("random files", options, (test) => {
  const count = (site) => site.db.value("SELECT COUNT(*) FROM things");

  test("a damaged file is imported whole or not at all, and is never a fault", async (site) => {
    const workbook = await workbookOf({ Sheet: ROWS });
    await forAll(
      40,
      ({ pick, mutate, below }) =>
        pick([
          { text: mutate(CSV), encoding: pick(["utf8", "utf8", "latin1", "utf16le"]) },
          { text: mutate(JSON_ROWS), encoding: "utf8" },
          {
            cells: ROWS.map((row) =>
              row.map((cell) => (below(6) === 0 ? mutate(`<c t="n" s="1"><v>${cell}</v></c>`) : cell)),
            ),
          },
          { at: below(workbook.length), byte: below(256) },
        ]),
      async ({ text, encoding, cells, at, byte }) => {
        const bytes = cells ? await workbookOf({ Sheet: cells }) : Buffer.from(text ?? workbook, encoding);
        if (at !== undefined) bytes[at] = byte;
        const before = await count(site);
        const { isSaved, inserted, lines } = await importInto(site, "things", bytes);
        assert.is(await count(site), before + (isSaved ? inserted : 0));
        assert.is(isSaved, lines.length === 0);
      },
    );
  });

  test("whatever text is exported, importing the file changes nothing", (site) =>
    forAll(
      6,
      ({ several, text, pick }) => ({
        words: several(12, () => text().toWellFormed().replaceAll("\0", "")),
        format: pick(["csv", "xlsx", "json"]),
      }),
      async ({ words, format }) => {
        await site.db.run("DELETE FROM things");
        await site.rpc()("store.insert", ["things", { word: "plain" }]);
        for (const word of words) await site.rpc()("store.insert", ["things", { word }]);
        const { bytes } = await exportFrom(site, "things", { format });
        assert.is((await importInto(site, "things", bytes)).counts, `0/0/${words.length + 1}`);
      },
    ));
});

plain("a damaged tblDefs file is refused or noted, and what is written is a valid store", () => {
  const folder = join(ROOT, "test/fixtures/php-festi");
  const samples = readdirSync(folder, { recursive: true })
    .filter((name) => /tblDefs.*\.xml$/.test(name))
    .sort()
    .map((name) => readFileSync(join(folder, name), "utf8"));
  return forAll(
    120,
    ({ pick, mutate, below, text }) => {
      const sample = pick(samples);
      const escaped = text().replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
      const chosen = below(sample.split('="').length - 1);
      let seen = 0;
      return pick([
        mutate(sample),
        sample.replace(/="[^"]*"/g, (value) => (seen++ === chosen ? `="${escaped}"` : value)),
      ]);
    },
    (xml) => {
      const dir = writeFiles(temporaryFolder(), { "things.xml": Buffer.from(xml) });
      try {
        const { written, notes } = convert({ dir, path: join(dir, "things.xml") });
        assert.ok(written.length + notes.length > 0);
        const problems = new Problems();
        for (const file of written.filter((name) => name.includes("/stores/")))
          validate(parse(readFileSync(join(dir, file), "utf8"), file, {}, problems), "store", problems);
        assert.equal(problems.all.map(formatProblem), []);
      } catch (error) {
        if (!(error instanceof FestiError)) throw error;
      }
    },
  );
});

plain.run();
