// Forms in Chromium: their inputs, tabs and wizards.
import * as assert from "uvu/assert";
import { browserSuite, eventually, save, shows, violationsOf } from "../support/browser.js";
import { adding, editing, named, picture, rowIn, WORKSHOP } from "../support/workshop.js";

browserSuite("inputs", WORKSHOP, (test) => {
  test("no widget alters a value that the user leaves alone", async (open, site) => {
    const page = await open(editing("people", 1));
    assert.equal(await violationsOf(page), []);
    await page.click(".editor .rich");
    await page.click("[name=phone]");
    await page.fill("[name=name]", "Ada L");
    await save(page, "Saved");
    const { entries } = await site.rpc()("store.history", { store: "people", key: 1 });
    assert.equal(Object.keys(entries[0].changes), ["name"]);
  });

  test("a mask, rich text, a searchable list of links and options' boxes save what they show", async (open, site) => {
    const page = await open(adding("people"));
    await page.fill("[name=name]", "Eve");
    await page.locator("[name=phone]").pressSequentially("12x5");
    await page.click(".editor .rich");
    await page.keyboard.type("Plain ");
    await page.click("[aria-label=Bold]");
    await page.keyboard.type("<bold>");
    await page.click('[data-name="kit"] .ts-control');
    await page.keyboard.type("lat");
    await shows(page, '[data-name="kit"] .option', "Lathe");
    await page.keyboard.press("Enter");
    await page.check('[name="_bits.skills"][value="4:2"]');
    assert.is(await page.isChecked('[name=skills][value="2"]'), true);
    await save(page, "Added");
    const { phone, bio, kit, skills } = await rowIn(site, "people", (await named(site, "Eve"))[0].id);
    assert.equal([phone, kit, skills], ["(12) x-5", [3], { 2: 4 }]);
    assert.match(bio, /^<p>Plain(&nbsp;| )<b>&lt;bold&gt;<\/b>(<br>)?<\/p>$/);
  });

  test("a dependent select follows its parent, and searches on the server under it", async (open, site) => {
    const page = await open(editing("people", 2));
    await page.selectOption("[name=land_id]", "1");
    await shows(page, "[name=town_id] option", ["", "Bergen", "Oslo"]);
    assert.is(await page.inputValue("[name=town_id]"), "");
    await page.selectOption("[name=land_id]", "3");
    await page.click('[data-name="town_id"] .ts-control');
    await page.keyboard.type("159");
    await shows(page, '[data-name="town_id"] .option', "Town 159");
    await page.keyboard.press("Enter");
    await save(page, "Saved");
    assert.is((await rowIn(site, "people", 2)).town_id, 159);
  });

  test("an upload has a preview and a progress bar, and is still there after an error elsewhere", async (open) => {
    const page = await open(editing("people", 3));
    await page.setInputFiles("[name=photo]", { name: "me.png", mimeType: "image/png", buffer: await picture(40) });
    await eventually(() => page.locator(".is-new img").evaluate((image) => image.naturalWidth), 40);
    await page.fill("[name=extra]", "{not json");
    await page.route("**/*action=edit*", (route) => page.waitForSelector("progress").then(() => route.continue()), {
      times: 1,
    });
    await page.click("[data-save]");
    await page.waitForSelector("[name=extra][aria-invalid]:focus");
    await shows(page, ".is-new .file", "me.png");
    await page.fill("[name=extra]", "");
    await save(page, "Saved");
    await eventually(() => page.locator("tbody img").evaluate((image) => image.naturalWidth), 8);
  });

  test("a wizard checks each step, tells the server and the plugin's script of it, and opens where an error is", async (open, site) => {
    const page = await open(adding("signup"), { refusals: [422] });
    const step = (caption) => shows(page, "[role=tab][aria-selected=true]", caption);
    await page.click("text=Next");
    await page.waitForSelector("[name=name]:focus");
    await page.keyboard.type("Nobody");
    await page.keyboard.press("Enter");
    await shows(page, ".error", "Not at step 1");
    await step("Who");
    assert.is(await page.isVisible("[data-save]"), false);
    await page.fill("[name=name]", "Fay");
    await page.keyboard.press("Enter");
    await step("Where");
    await shows(page, "h1, .toast", ['{"twice":4,"key":null}', "Doubled"]);
    assert.equal(await violationsOf(page), []);

    await page.keyboard.type("lim");
    await shows(page, ".option", "Lima (lim)");
    await page.keyboard.press("Enter");
    await page.click("text=Next");
    await page.locator("[name=phone]").pressSequentially("as");
    await shows(page, "datalist option", "ask first");
    await page.fill("[name=phone]", "1");
    await page.click("[data-save]");
    await page.waitForSelector("[name=phone][aria-invalid]:focus");
    await step("Finish");
    await page.fill("[name=phone]", "");
    await page.click("[data-save]");
    await eventually(async () => (await named(site, "Fay")).map(({ town_id }) => town_id), [3]);
  });

  test("an address of the plugin's own gives a select its options, within the field's limits", async (open) => {
    const page = await open(editing("signup", 1));
    await page.click("#tab-2");
    await shows(page, "h1", '{"twice":4,"key":"1"}');
    const asked = [];
    page.on("request", (request) => request.url().includes("towns.json") && asked.push(new URL(request.url()).search));
    await page.click(".ts-control");
    await page.keyboard.type("zz");
    await page.waitForTimeout(400);
    await page.keyboard.type("z");
    await shows(page, ".option", "Lima (zzz)");
    assert.equal(asked, ["?term=zzz"]);
  });

  test("tabs switch by arrow keys, and open on a required input that is empty", async (open) => {
    const page = await open(adding("tabbed"));
    await page.focus("#tab-1");
    await page.keyboard.press("ArrowRight");
    await page.waitForSelector("[name=name]");
    await page.keyboard.press("ArrowLeft");
    await page.waitForSelector("[name=phone]");
    await page.click("[data-save]");
    await page.waitForSelector("[name=name]:focus");
  });
});
