// The demo shop in Chromium: it is accessible in both colour schemes, fits a phone, and is light to load.
import * as assert from "uvu/assert";
import { browserSuite, eventually, PHONE, settled, shows, textsOf, violationsOf } from "../support/browser.js";
import { copyDemo } from "../support/files.js";

const SCREENS = {
  dashboard: "/",
  list: "/festi/products/Shop/?limit=20&sort=stock",
  totals: "/festi/orders/Shop/?limit=20&filter.status=cancelled&filter.status=paid",
  form: "/festi/products/Shop/?action=edit&key=1",
  record: "/festi/orders/Shop/?action=info&key=896",
};
const accounts = { ann: { role: "agent", attributes: { region: "north" } } };

browserSuite("the demo", { prepare: copyDemo, accounts }, (test) => {
  for (const colorScheme of ["light", "dark"]) {
    test(`axe finds nothing serious in the ${colorScheme} scheme`, async (open) => {
      const page = await open("/", { colorScheme });
      for (const [name, path] of Object.entries(SCREENS)) {
        await page.goto(path);
        assert.equal(await violationsOf(page), [], name);
      }
    });
  }

  test("no screen is wider than a phone", async (open) => {
    const page = await open("/", PHONE);
    for (const [name, path] of Object.entries(SCREENS)) {
      await page.goto(path);
      await settled(page);
      assert.is(await page.evaluate(() => document.documentElement.scrollWidth), 375, name);
    }
  });

  test("a list loads under 100 KB of compressed script and style", async (open) => {
    const page = await open(SCREENS.totals);
    const loaded = await page.evaluate(() =>
      performance.getEntriesByType("resource").map(({ name, encodedBodySize }) => [name, encodedBodySize]),
    );
    const assets = loaded.filter(([name]) => /\.(js|css)$/.test(name));
    const bytes = assets.reduce((sum, [, size]) => sum + size, 0);
    console.log(`script and style of a list: ${bytes} bytes in ${assets.length} files`);
    assert.ok(assets.some(([name]) => name.includes("tom-select")));
    assert.ok(bytes > 20_000 && bytes < 100_000, String(bytes));
  });

  test("the charts are drawn, and the agent sees one region and no finance", async (open) => {
    const page = await open("/", { login: "ann" });
    const isPainted = (canvases) =>
      canvases.map((canvas) =>
        canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean),
      );
    await eventually(() => page.locator("canvas").evaluateAll(isPainted), [true, true]);
    await page.goto("/festi/customers/Shop/");
    assert.equal([...new Set(await textsOf(page, "td.is-foreignKey"))], ["North"]);
    await shows(page, ".is-price", []);
  });

  test("an item that is added to an order gets its amount from the server, and the order its total", async (open, site) => {
    const order = {
      region: "north",
      customer_id: (await site.rpc("ann")("store.list", { store: "customers" })).rows[0].id,
    };
    const { key } = await site.rpc()("store.insert", { store: "orders", values: order });
    const [product] = (await site.rpc()("store.list", { store: "products", search: "Sencha 100" })).rows;
    const page = await open(`/festi/orders/Shop/?action=info&key=${key}`);
    await page.click(".children >> text=Add");
    await page.click('[data-name="product_id"] .ts-control');
    await page.click(`.option >> text=${product.name}`);
    await eventually(() => page.inputValue("[name=amount]"), product.price);
    await page.click("[data-save]");
    await shows(page, '.values div:has(dt:text-is("Total")) dd', `€${product.price}`);
  });
});
