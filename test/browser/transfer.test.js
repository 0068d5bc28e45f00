// The Export menu and the import page in Chromium.
import { text } from "node:stream/consumers";
import * as assert from "uvu/assert";
import { browserSuite, eventually, PHONE, shows, violationsOf } from "../support/browser.js";
import { namesIn, restock, STOCK } from "../support/stock.js";
import { workbookOf } from "../support/workbooks.js";

const IMPORT = "/items/?action=csvImport";

const choose = (page, content, name = "stock.csv") =>
  page.setInputFiles("[type=file]", { name, mimeType: "text/plain", buffer: Buffer.from(content) });

const files = {
  ...STOCK.files,
  "definitions/Stock/listeners.yaml": "[{ event: store.beforeInsert, handler: Stock.wait }]",
  "handlers/Stock.ts":
    "export const wait = (ctx, { values }) => values.name === 'Slow' && new Promise((go) => setTimeout(go, 100));",
};

browserSuite("import and export in a browser", { ...STOCK, files }, (each) => {
  const test = (name, work) => each(name, (open, site) => restock(site).then(() => work(open, site)));

  test("the Export menu follows the list as it is searched", async (open) => {
    const page = await open("/items/");
    await page.fill("main [name=search]", "desk");
    await shows(page, "#rows tbody td:has-text('Desk')", "=Desk");
    await page.click("#export-button");
    assert.equal(await violationsOf(page), []);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click(".export a >> text=CSV")]);
    assert.match(await text(await download.createReadStream()), /Maker\r\n2,'=Desk,-5.00,,2\r\n$/);
  });

  test("a chosen file is previewed at once, and is mended, checked and imported in place", async (open, site) => {
    const page = await open(IMPORT);
    await choose(page, "ID;Article;Price;Since;Maker\n1;Light;1.200,5;03/04/2026;fjord\n;Rug;9;;\n");
    await shows(page, ".import [role=alert]", "The file has 1 problem.");
    assert.equal(await violationsOf(page), []);
    await page.selectOption("#import-dates", "dmy");
    await shows(page, ".import-columns tr:nth-child(4) td:nth-child(3)", "2026-04-03");

    await page.click("#import-save");
    await shows(page, ".import-problems td", ["3", "Name", "Is required"]);
    await page.getByLabel("Article").selectOption("name");
    await shows(page, ".import-problems td", []);
    await page.click("#import-check");
    await shows(page, ".import-counts dd", ["1", "1", "0"]);
    assert.is((await namesIn(site)).length, 3);

    await page.click("#import-save");
    await shows(page, ".import [role=status]", "The file was imported.");
    assert.equal(await namesIn(site), ["Light", "=Desk", "Lamp shade", "Rug"]);
    await page.click("text=Back to the list");
    await shows(page, "#rows td:has-text('Fjord')", "Fjord");
  });

  test("a workbook's sheet can be chosen, on a phone too", async (open) => {
    const page = await open(IMPORT, PHONE);
    await choose(page, await workbookOf({ March: [["name"], ["Rug"]], April: [["name"], ["Mat"]] }), "stock.xlsx");
    await page.selectOption("#import-sheet", "April");
    await shows(page, ".import-columns td:nth-child(3)", "Mat");
    assert.is(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
  });

  test("progress shows while rows are saved, and leaving the page saves nothing", async (open, site) => {
    const page = await open(IMPORT);
    await choose(page, `name\n${"Slow\n".repeat(2000)}`);
    await page.click("#import-save");
    await eventually(async () => /^\d+ of 2,000 rows$/.test(await page.textContent(".import-count")), true);
    await page.goto("/items/");
    // A write has to wait for the import's transaction to end.
    await site.rpc()("store.insert", { store: "items", values: { name: "After" } });
    assert.equal((await namesIn(site)).slice(3), ["After"]);
  });
});
