// The pages on which to browse and try the RPC methods.
import express from "express";
import * as assert from "uvu/assert";
import { browserSuite, PHONE, shows, violationsOf } from "./support/browser.js";
import { bearer } from "./support/clients.js";
import { DESK } from "./support/desk.js";
import { listenOn, siteSuite } from "./support/site.js";
import { Visitor } from "./support/visitor.js";

const pathOf = (method) => `/festi/api/methods/${method}/`;

siteSuite("the API's pages", DESK, (test) => {
  test("a call from the form gives the answer, and the same call for curl", async (site) => {
    const form = await (await site.signedIn()).get(pathOf("store.insert"));
    const page = await form.submit({ "param.store": "notes", "param.values": `{"body":"<i>it's</i>"}` });
    assert.is(JSON.parse(page.text("#answer > pre")).row.body, "<i>it's</i>");
    assert.match(page.text("#answer .secret"), `"values":{"body":"<i>it'\\''s</i>"}}}'`);
  });

  test("a refusal stands beside its parameter, and the input is kept", async (site) => {
    const form = await (await site.signedIn()).get(pathOf("store.list"));
    for (const [name, text, words] of [
      ["limit", "many", "Must be a whole number"],
      ["filter", "{", "Must be JSON"],
    ]) {
      const page = await form.submit({ "param.store": "notes", [`param.${name}`]: text });
      assert.equal([page.text(`#param-${name}-note`), page.attributes("#param-store", "value")], [words, ["notes"]]);
    }
  });

  test("they are closed until a role is granted them, and then show only its own methods", async (site) => {
    assert.is((await site.pages("clerk").get("/festi/api/")).status, 403);
    await site.rpc()("store.update", {
      store: "festi_grants",
      key: { role: "clerk", section: "festi_api" },
      values: { mask: "read" },
    });
    const page = await site.pages("clerk").get("/festi/api/");
    assert.equal(
      ["a.shout", "add"].map((name) => page.texts("tbody a").includes(name)),
      [true, false],
    );
    assert.not.match(page.text(), site.dir);
    assert.is((await site.pages("clerk").post(pathOf("add"), { "param.terms": "[1]" })).status, 404);
  });

  test("the clients' configuration holds this site's address, with its mount point", async (site) => {
    const outer = await listenOn(express().use("/org/3", site.app));
    const page = await new Visitor(outer.url, bearer(site.tokens.admin)).get("/org/3/festi/api/").finally(outer.close);
    const [cursor, , local] = page
      .texts("details pre")
      .slice(1)
      .map((text) => JSON.parse(text).mcpServers?.desk);
    assert.equal([cursor.url, local.args], [`${outer.url}/org/3/mcp`, ["mcp", "--dir", site.dir]]);
  });
});

browserSuite("the API's pages in a browser", DESK, (test) => {
  test("a method is found, tried and read, on a phone too", async (open) => {
    const page = await open("/festi/api/", PHONE);
    assert.equal(await violationsOf(page), []);
    await page.getByRole("link", { name: "a.shout" }).click();
    await page.getByLabel("word").fill("hi");
    await page.getByRole("button", { name: "Call" }).click();
    await shows(page, "#answer > pre", '"HI"');
    assert.equal(await violationsOf(page), []);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  });
});
