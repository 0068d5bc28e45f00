// Saving in Chromium: what was typed survives a conflict, a double click, the end of a session and a slip of the hand.
import * as assert from "uvu/assert";
import { browserSuite, eventually, save, shows, textsOf, violationsOf } from "../support/browser.js";
import { PASSWORD } from "../support/site.js";
import { adding, editing, named, rowIn, WORKSHOP } from "../support/workshop.js";

browserSuite("input is kept", { ...WORKSHOP, accounts: { pat: { role: "admin", password: PASSWORD } } }, (test) => {
  test("a conflict shows both values and keeps the input, and either can be chosen", async (open, site) => {
    const page = await open(editing("staff", 1));
    await page.fill("[name=name]", "Mine");
    await page.fill("[name=phone]", "my phone");
    await site.rpc()("store.update", {
      store: "staff",
      key: 1,
      values: { name: "Theirs", phone: "their phone", state: "gone" },
    });
    await page.click("[data-save]");
    await shows(page, ".theirs", ["Theirs", "their phone"]);
    assert.is(await page.inputValue("[name=name]"), "Mine");
    assert.equal(await violationsOf(page), []);
    await page.click('[data-name="phone"] [data-theirs]');
    await eventually(() => page.inputValue("[name=phone]"), "their phone");
    await save(page, "Saved");
    const { name, phone, state } = await rowIn(site, "staff", 1);
    assert.equal([name, phone, state], ["Mine", "their phone", "gone"]);
  });

  test("a double click saves once", async (open, site) => {
    const page = await open(adding("staff"));
    await page.fill("[name=name]", "Twin");
    await page.dblclick("[data-save]");
    await shows(page, ".toast", "Added");
    assert.is((await named(site, "Twin")).length, 1);
  });

  test("a session that has ended is mended over the form, which is then saved", async (open, site) => {
    const page = await open(editing("staff", 2), { refusals: [401, 403] });
    await page.fill("[name=name]", "Patient");
    await page.context().clearCookies();
    await page.click("[data-save]");
    await page.fill("dialog [name=login]", "pat");
    await page.fill("dialog [name=password]", PASSWORD);
    await page.keyboard.press("Enter");
    await shows(page, ".toast", "Saved");
    assert.is((await rowIn(site, "staff", 2)).name, "Patient");
  });

  test("leaving unsaved input asks first, in a dialog and on a page, and leaving none does not", async (open) => {
    const page = await open("/festi/staff/App/");
    const asked = [];
    page.on("dialog", (dialog) => asked.push(dialog.type()) && dialog.dismiss());
    await page.click(".page-head .primary");
    await page.waitForSelector("dialog form");
    await page.keyboard.press("Escape");
    await eventually(() => textsOf(page, "dialog"), []);
    await page.click(".page-head .primary");
    await page.waitForSelector("dialog form");
    await page.keyboard.type("Half");
    await page.keyboard.press("Escape");
    await eventually(() => asked, ["confirm"]);
    assert.is(await page.inputValue("dialog [name=name]"), "Half");
    await page.evaluate(() => void setTimeout(() => location.assign("/")));
    await eventually(() => asked, ["confirm", "beforeunload"]);
  });
});
