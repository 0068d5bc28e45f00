// `festi import` and `festi export`.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import * as assert from "uvu/assert";
import { festi, mustRun } from "./support/command.js";
import { temporaryFolder } from "./support/files.js";
import { siteSuite } from "./support/site.js";
import { namesIn, restock, STOCK } from "./support/stock.js";
import { workbookOf } from "./support/workbooks.js";

siteSuite("the commands for data", STOCK, (each) => {
  const test = (name, work) =>
    each(name, async (site) => {
      await restock(site);
      const options = { cwd: site.dir, env: { FESTI_DATABASE_URL: site.db.url } };
      return work((line, input) => festi(line.split(" "), { ...options, input }), site);
    });

  test("export writes only the file to stdout, as its options say", async (run) => {
    const options = '--filter {"id":{"lt":3}} --sort price --fields name,price,maker_id --labels --delimiter tab';
    assert.equal(await run(`export items ${options} --decimal comma`), {
      code: 0,
      stdout: "\uFEFFName\tPrice\tMaker\tMaker (label)\r\n'=Desk\t-5,00\t2\tFjord\r\nLamp\t20,00\t1\tOak & Ash\r\n",
      stderr: "",
    });
    const { stdout } = await run('export shop --format json --search lamp --request {"branch":"south"}');
    assert.equal(JSON.parse(stdout), [{ id: 3, name: "Lamp shade" }]);
  });

  test("a file's ending chooses its format, and a failed export leaves the old file", async (run, site) => {
    await run("export items --output out.xlsx");
    const before = readFileSync(join(site.dir, "out.xlsx"));
    assert.is(before.toString("latin1", 0, 2), "PK");
    assert.match((await run("export items --output out.xlsx --sort nope")).stderr, 'no field "nope"');
    assert.equal(readFileSync(join(site.dir, "out.xlsx")), before);
    assert.match((await run("export items --output no/out.csv")).stderr, "cannot write no/out.csv");
    assert.is((await run("import items out.xlsx")).stdout, "0 inserted, 0 updated, 3 unchanged\n");
  });

  test("import names each problem's row, column and cure, and the options settle them", async (run, site) => {
    const text = "Прайс\nname;Товар;since;price;Note\nLamp;Настільна лампа;03/04/26;1.200;x\nНовий стілець;;;;\n";
    site.write({ "in.csv": iconv.encode(text, "windows-1251") });
    assert.equal(await run("import items in.csv"), {
      code: 1,
      stdout: "",
      stderr: [
        'in.csv: row 3, column "since": "03/04/26" does not tell which number is the day and which the month. Use --dates dmy, --dates mdy or --dates ymd.',
        'in.csv: row 3, column "price": "1.200" can mean 1.200 or 1200. Use --decimal point or --decimal comma.',
        "Read as windows-1251.",
        "The header is row 2.",
        'Left out, as they fill no field: "Товар", "Note".',
        "2 problems. Nothing was imported.\n",
      ].join("\n"),
    });
    const settled = "import items in.csv --dates mdy --years-from 1950 --decimal comma --key name --encoding cp1251";
    assert.is(
      (await run(`${settled} --dry-run`)).stdout,
      "Dry run, nothing was saved: 1 inserted, 1 updated, 0 unchanged\n",
    );
    assert.is((await namesIn(site)).length, 3);
    assert.is((await run(settled)).stdout, "1 inserted, 1 updated, 0 unchanged\n");
    assert.equal(await site.db.rows("SELECT since, price FROM items WHERE id = 1"), [
      { since: "2026-03-04", price: 1200 },
    ]);
  });

  test("a large job shows its progress", async (run) => {
    const { stdout, stderr } = await run("import items -", `id\n${"1\n".repeat(10_000)}`);
    assert.is(stdout, "0 inserted, 0 updated, 10000 unchanged\n");
    assert.match(stderr, /^([\d,]+ of 10,000 rows \(\d+%\)\n)*10,000 of 10,000 rows \(100%\)\n$/);
  });

  test("import reads a pipe", async (run, site) => {
    const book = await workbookOf({ One: [["x"]], Two: [[2, "Table"]] });
    const { stdout } = await run("import items - --sheet two --header-row 0 --map A=id --map B=name", book);
    assert.equal([stdout, (await namesIn(site))[1]], ["0 inserted, 1 updated, 0 unchanged\n", "Table"]);
  });

  test("an account needs the action, and the command line itself only a list or a form", async (run) => {
    assert.is((await run("export makers")).code, 0);
    assert.match((await run("export makers --as admin")).stderr, /^forbidden: .*no action "csv"/);
    assert.is((await run("import makers -", "name\nElm")).code, 0);
    assert.match((await run("import items - --as clerk", "name\nElm")).stderr, /^forbidden/);
  });

  test("wrong usage is 2, and a missing file is 1", async (run) => {
    for (const [line, code, message] of [
      ["export items --format xls", 2, 'did you mean "xlsx"'],
      ["export items --filter {", 2, "--filter is not JSON"],
      ["import items - --map name", 2, "--map takes COLUMN=FIELD"],
      ["import items - --header-row one", 2, "takes a whole number"],
      ["import items nope.csv", 1, "there is no file nope.csv"],
      ["import items definitions", 1, "cannot read definitions"],
    ]) {
      const result = await run(line);
      assert.equal([result.code, result.stderr.includes(message)], [code, true], result.stderr);
    }
  });

  test("scaffolded stores offer both", async (_, { db }) => {
    const dir = temporaryFolder();
    await mustRun(["init", dir, "--database", db.url]);
    const folder = join(dir, "definitions/App/stores");
    assert.equal(readdirSync(folder), ["items.yaml", "makers.yaml"]);
    assert.match(readFileSync(join(folder, "items.yaml"), "utf8"), "csvImport, csv, xlsx, json");
  });
});
