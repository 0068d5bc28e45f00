// Export and import through the panel's pages, without scripts, and for programs.
import * as assert from "uvu/assert";
import { siteSuite } from "../support/site.js";
import { namesIn, restock, STOCK } from "../support/stock.js";

const IMPORT = "/items/?action=csvImport";

/** The page's form, with a newly chosen file if there is one. */
function send(page, changes, content) {
  const data = new FormData();
  const kept = page.entries().filter(([name]) => name !== "file" && !Object.hasOwn(changes, name));
  for (const [name, values] of [...kept, ...Object.entries(changes)])
    for (const value of [values].flat()) data.append(name, value);
  if (content !== undefined) data.append("file", new Blob([content]), "<i>.csv");
  return page.visitor.post(page.attributes("main form", "action")[0], data);
}

siteSuite("import and export on pages", STOCK, (each) => {
  const test = (name, work) => each(name, (site) => restock(site).then(() => work(site)));

  test("an export has the list's filter and sort, and all of its pages", async (site) => {
    const list = await (await site.signedIn("clerk")).get("/items/?filter.name=lamp&sort=price&page=2");
    assert.equal(list.texts(".export a"), ["CSV", "Excel workbook", "JSON"]);
    assert.equal(list.texts(".page-head a.button"), []);
    const { body, headers } = await list.follow(".export a");
    assert.is(body, "ID,Name,Price,Since,Maker\r\n3,Lamp shade,7.50,,\r\n1,Lamp,20.00,2026-01-31,1\r\n");
    assert.match(headers.get("content-disposition"), /^attachment; filename="?items_\d{8}\.csv"?$/);
  });

  test("what is refused is an error page and no file", async (site) => {
    for (const [login, path, status] of [
      ["admin", "/items/?action=csv&filter.price=x", 422],
      ["admin", "/shop/?action=xlsx&branch=north", 403],
      ["clerk", IMPORT, 403],
      [null, "/items/?action=json", 401],
    ]) {
      const page = await site.pages(login).get(path, { follow: false, headers: { Accept: "application/json" } });
      assert.equal([page.status, page.headers.get("content-disposition")], [status, null], path);
    }
  });

  test("a file is chosen once, then previewed, mapped, checked and imported", async (site) => {
    const start = await (await (await site.signedIn()).get("/items/")).follow(".page-head a[href*=csvImport]");
    const preview = await send(
      start,
      { mode: "preview" },
      "ID;<b>What</b>;Since\n1;<b>Light</b>;03/04/2026\n;Rug;1 May 2026\n;A note;\n",
    );
    assert.match(
      preview.text(".import-problems tbody"),
      /^2 Since "03\/04\/2026" does not tell .* Set "Order of dates"$/,
    );
    assert.equal(preview.texts(".import-columns [selected]"), ["ID", "Since"]);
    assert.is(preview.text(".notice.warning"), "1 more row is left out, since it fills no field.");
    assert.equal(preview.texts("main b, main i"), []);

    const refused = await send(preview, { mode: "save", dates: "dmy" });
    assert.equal([refused.status, refused.text(".import-problems tbody")], [422, "3 Name Is required"]);
    const checked = await send(refused, { mode: "check", column: ["id", "name", "since"] });
    assert.equal(checked.texts(".import-counts dd"), ["2", "1", "0"]);
    assert.match(checked.text(".import-columns"), "2026-04-03");
    assert.equal(await namesIn(site), ["Lamp", "=Desk", "Lamp shade"]);

    assert.is((await send(checked, { mode: "save" })).text(".notice"), "The file was imported.");
    assert.equal(await namesIn(site), ["<b>Light</b>", "=Desk", "Lamp shade", "Rug", "A note"]);
  });

  test("another file than the one that was previewed is previewed first, with its own columns", async (site) => {
    const preview = await send(await (await site.signedIn()).get(IMPORT), { mode: "preview" }, "id,name\n1,Light");
    const other = await send(preview, { mode: "save" }, "name,id\nLight,1");
    assert.equal([other.texts(".import-columns [selected]"), (await namesIn(site))[0]], [["Name", "ID"], "Lamp"]);
  });

  test("a missing file, an unreadable one and a missing token each save nothing", async (site) => {
    const start = await (await site.signedIn()).get(IMPORT);
    assert.is((await send(start, { mode: "save" })).text("[role=alert]"), "Choose a file");
    assert.is((await send(start, { mode: "save" }, "")).text(".import-problems tbody"), "The file is empty");
    await send(start, { mode: "save", _csrf: "wrong" }, "name\nRug");
    assert.is((await namesIn(site)).length, 3);
  });

  test("a store's request values go with both", async (site) => {
    const list = await (await site.signedIn()).get("/shop/?branch=north");
    const start = await list.follow(".page-head a[href*=csvImport]");
    assert.is(start.text("h1"), "Deliveries");
    await send(start, { mode: "save" }, "name\nRug");
    assert.is((await list.follow(".export a")).body, "ID,Name\r\n1,Lamp\r\n4,Rug\r\n");
  });

  test("a program posts a file with its token, unless that is read-only", async (site) => {
    async function post(content, token = site.tokens.admin) {
      const data = new FormData();
      data.append("mode", "save");
      data.append("file", new Blob([content]), "a.csv");
      const headers = { Accept: "application/json", Authorization: `Bearer ${token}` };
      return site.pages().post(IMPORT, data, { headers });
    }
    assert.is((await post("name\nRug", await site.token("admin", { readOnly: true }))).status, 403);
    const { status, json } = await post("name,price\nRug,x");
    assert.equal([status, json.isSaved, json.problems[0].row, json.problems[0].column], [422, false, 2, "price"]);
    const counts = { rows: 1, skipped: 0, inserted: 1, updated: 0, unchanged: 0 };
    assert.equal((await post("name\nRug")).json, { ...counts, isSaved: true, problemCount: 0, problems: [] });
  });
});
