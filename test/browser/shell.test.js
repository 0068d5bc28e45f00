// The frame around every page, in Chromium: signing in, the palette, colours, a phone, and the refresh under --watch.
import * as assert from "uvu/assert";
import { browserSuite, eventually, PHONE, settled, shows, violationsOf } from "../support/browser.js";
import { PASSWORD } from "../support/site.js";

const sql = "CREATE TABLE notes (id INTEGER PRIMARY KEY, title TEXT); INSERT INTO notes VALUES (1, 'First')";
const plugin = (caption) => `
menu:
  - { caption: Desk, icon: lamp, items: [{ store: notes }] }
stores:
  notes: { caption: ${caption}, access: user, actions: [list, info, insert, edit] }
  archive: { table: notes }`;
const files = {
  "definitions/festi.yaml": '{ name: Office, logo: logo.svg, accent: "#ffd400", roles: { clerk: Clerk } }',
  "logo.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24"><circle r="9"/></svg>',
  "definitions/App.yaml": plugin("Notes"),
};
const accounts = { cleo: { role: "clerk", password: PASSWORD } };
const NOTES = "/festi/notes/App/";

const styleOf = (page, selector, property) =>
  page.locator(selector).evaluate((node, name) => getComputedStyle(node)[name], property);

browserSuite("the shell", { sql, files, accounts }, (test) => {
  test("signing in by keyboard leads to the page that was asked for, and signing out ends it", async (open) => {
    const page = await open(NOTES, { login: null });
    assert.equal(await violationsOf(page), []);
    await page.keyboard.type("cleo");
    await page.keyboard.press("Tab");
    await page.keyboard.type(PASSWORD);
    await page.keyboard.press("Enter");
    await shows(page, ".breadcrumbs li", ["Home", "Notes"]);
    await shows(page, ".menu details[open] [aria-current]", "Notes");
    await page.click(".user-menu summary");
    await page.click("text=Sign out");
    await shows(page, "h1", "Sign in");
  });

  test("the palette jumps to any store that the user may open, also one that no menu lists", async (open) => {
    const page = await open("/");
    await page.keyboard.press("Control+k");
    await page.keyboard.type("arch");
    await shows(page, ".palette [role=option]", "ArchiveApp");
    assert.equal(await violationsOf(page), []);
    await page.keyboard.press("Enter");
    await shows(page, "h1", "Archive");

    const limited = await open("/", { login: "cleo" });
    await limited.keyboard.press("Control+k");
    await shows(limited, ".palette [role=option]", "NotesDesk");
  });

  test("the project's logo and accent show, and text on a light accent stays readable", async (open) => {
    const page = await open(NOTES);
    assert.is(await page.locator(".brand img").evaluate((image) => image.naturalWidth), 24);
    assert.is(await styleOf(page, ".page-head .primary", "backgroundColor"), "rgb(255, 212, 0)");
    assert.equal(await violationsOf(page), []);
  });

  test("the chosen colours override the system's, and last", async (open) => {
    const page = await open("/", { colorScheme: "light" });
    const light = await styleOf(page, "body", "backgroundColor");
    await page.click(".user-menu summary");
    await page.click("[aria-label=Dark]");
    const dark = await styleOf(page, "body", "backgroundColor");
    assert.is.not(dark, light);
    await page.goto(NOTES);
    assert.is(await styleOf(page, "body", "backgroundColor"), dark);
  });

  test("on a phone the menu opens from its button", async (open) => {
    const page = await open("/", PHONE);
    assert.is(await page.isVisible(".menu"), false);
    await page.tap(".menu-button");
    await page.tap("text=Desk");
    await page.tap(".menu >> text=Notes");
    await shows(page, "h1", "Notes");
  });
});

browserSuite("under --watch", { sql, files, watch: true }, (test) => {
  test("a page refreshes after an edit, and shows a broken one with its lines", async (open, site) => {
    const page = await open(NOTES);
    site.write({ "definitions/App.yaml": plugin("Memos") });
    await shows(page, "h1", "Memos");
    site.write({ "definitions/App.yaml": plugin("Broken, sortng: 1") });
    await eventually(async () => /App\.yaml:4:\d+ .*sortng/.test(await page.textContent(".failure pre")), true);
    assert.match(await page.textContent(".failure .at-fault"), "caption: Broken, sortng: 1");
    await shows(page, "h1", "Memos");
    site.write({ "definitions/App.yaml": plugin("Mended") });
    await shows(page, "h1, .failure", "Mended");
  });

  test("a refresh waits while a form holds unsaved input", async (open, site) => {
    const page = await open(`${NOTES}?action=insert`);
    await settled(page);
    await page.fill("[name=title]", "Half a thought");
    site.write({ "definitions/App.yaml": plugin("Later") });
    await page.waitForSelector(".toast >> text=The definitions have changed");
    assert.is(await page.inputValue("[name=title]"), "Half a thought");
  });
});
