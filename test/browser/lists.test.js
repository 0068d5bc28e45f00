// Lists in Chromium: they change in place, their address holds their state, and they act on cells and selections.
import * as assert from "uvu/assert";
import { browserSuite, eventually, settled, shows, violationsOf } from "../support/browser.js";
import { rowIn, WORKSHOP } from "../support/workshop.js";

const STAFF = "/festi/staff/App/";
const NAMES = "tbody .pick + td";

const queryOf = (page) => decodeURIComponent(new URL(page.url()).search);

browserSuite("lists", WORKSHOP, (test) => {
  test("search, filters, sorting and columns change the list without a reload, and the back button undoes them", async (open) => {
    const page = await open(STAFF);
    await page.evaluate(() => Object.assign(globalThis, { isSamePage: true }));
    await page.keyboard.press("/");
    await page.keyboard.type("cy");
    await shows(page, NAMES, "Cy");
    await page.click(".chips >> text=Clear");
    await shows(page, NAMES, ["Ada", "Bo", "Cy"]);
    assert.is(await page.inputValue("#search"), "");

    await page.click("#filter-button");
    await page.click(".filter-panel .ts-control");
    await page.click(".ts-dropdown >> text=Ready");
    assert.equal(await violationsOf(page), []);
    await page.click(".filter-panel >> text=Apply");
    await shows(page, ".chip", "State is Ready");
    await page.click("#sort-1");
    await page.waitForSelector("[aria-sort=ascending] #sort-1");
    await page.keyboard.press("Enter");
    await shows(page, NAMES, ["Cy", "Bo"]);
    await page.click("#columns-button");
    await page.uncheck("[name=column][value=phone]");
    await shows(page, "th.is-text", "Name");
    assert.is(queryOf(page), "?filter.state=ready&sort=-name&column=name&column=state");

    await page.goBack();
    await page.goBack();
    await shows(page, NAMES, ["Bo", "Cy"]);
    assert.is(await page.evaluate(() => globalThis.isSamePage), true);
    await shows(await open(`${STAFF}?filter.state=ready&sort=-name`), NAMES, ["Cy", "Bo"]);
  });

  test("the pager and the page size work in place, under a header that stays", async (open) => {
    const page = await open("/festi/towns/App/");
    await page.click("#page-next");
    await shows(page, ".pager .count", "51–100 of 153");
    await page.click("#size-100");
    await shows(page, ".pager .count", "1–100 of 153");
    const topOf = async () => (await page.locator("thead th").first().boundingBox()).y;
    const before = await topOf();
    await page.locator("tbody tr").last().scrollIntoViewIfNeeded();
    assert.is(await topOf(), before);
  });

  test("a cell is edited in place, by keyboard alone", async (open, site) => {
    const page = await open(STAFF);
    await page.focus("#cell-1-3");
    await page.keyboard.press("Enter");
    await page.waitForSelector("dialog.in-place");
    assert.equal(await violationsOf(page), []);
    await page.keyboard.type("12345");
    await page.keyboard.press("Enter");
    await shows(page, "tbody tr:first-child td.editable", ["New", "12345"]);
    assert.is((await rowIn(site, "staff", 1)).phone, "12345");
    assert.is(await page.evaluate(() => document.activeElement.id), "cell-1-3");
  });

  test("a selection is offered only the actions that fit all its rows, and they act on those rows", async (open, site) => {
    const page = await open(STAFF);
    await page.check("#pick-all");
    await shows(page, "#selection strong", "Selected: 3");
    assert.is(await page.isDisabled("#selection >> text=Retire"), true);
    assert.equal(await violationsOf(page), []);
    await page.uncheck("tbody tr:first-child [name=_row]");
    await page.click("#selection >> text=Edit");
    await page.fill("dialog [name=phone]", "shared");
    await page.click("dialog [data-save]");
    await shows(page, ".toast", "2 rows were changed");
    await shows(page, "tbody tr:nth-child(n+2) td:nth-child(4)", ["shared", "shared"]);
    assert.is((await rowIn(site, "staff", 2)).name, "Bo");

    await settled(page);
    await page.check("tbody tr:nth-child(2) [name=_row]");
    await page.click("tbody tr:nth-child(3) [name=_row]", { modifiers: ["Shift"] });
    await page.click("#selection >> text=Retire");
    await shows(page, "tbody .badge", ["New", "Gone", "Gone"]);
  });

  test("a row is added and removed in dialogs, and the list stays as it was narrowed", async (open) => {
    const page = await open("/festi/towns/App/?search=Berg");
    await page.click(".page-head .primary");
    await page.waitForSelector("dialog form");
    await page.keyboard.type("Bergby");
    await page.keyboard.press("Enter");
    await shows(page, "td.is-text", ["Bergen", "Bergby"]);
    await page.click('[aria-label="Remove: Bergby"]');
    await page.click("dialog .primary");
    await shows(page, "td.is-text", "Bergen");
    assert.is(queryOf(page), "?search=Berg");
    await page.click("td.is-text");
    await eventually(() => page.textContent("h1"), "Bergen");
  });

  test("list, insert, edit, remove and a selection work without JavaScript", async (open) => {
    const page = await open(STAFF, { javaScriptEnabled: false });
    await page.click(".page-head .primary");
    await page.fill("[name=name]", "Dee");
    await page.click("[data-save]");
    await page.fill("#search", "dee");
    await page.press("#search", "Enter");
    await shows(page, NAMES, "Dee");
    await page.click("[title=Edit]");
    await page.fill("[name=name]", "Deedee");
    await page.click("[data-save]");
    await shows(page, NAMES, "Deedee");
    await page.check("[name=_row]");
    await page.click("#selection >> text=Remove");
    await shows(page, "h1", "Remove: 1 row");
    await page.click("text=Cancel");
    await page.click("[title=Remove]");
    await page.click("form .primary");
    await shows(page, ".empty p", "No rows match.");
  });
});
