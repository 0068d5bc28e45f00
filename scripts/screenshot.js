// Takes the README's screenshot: the demo shop, with the store that stands beside the picture. Run it with `node --import tsx`.
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import sharp from "sharp";
import { executablePath } from "../test/support/browser.js";
import { copyDemo } from "../test/support/files.js";
import { codeBlocks } from "../test/support/markdown.js";
import { withSite } from "../test/support/site.js";

const [{ path, text }] = codeBlocks(readFileSync("README.md", "utf8"));

await withSite({ prepare: copyDemo }, async (site) => {
  site.write({ [path]: text });
  if (!(await site.app.reload())) throw new Error(site.logged.join("\n"));
  const browser = await chromium.launch({ executablePath });
  const page = await browser.newPage({ viewport: { width: 1220, height: 733 }, deviceScaleFactor: 1.5 });
  const [[name, value]] = (await site.signedIn()).cookies;
  await page.context().addCookies([{ name, value, url: site.url }]);
  await page.goto(`${site.url}/festi/products/Shop/?from.price=10&sort=name`, { waitUntil: "networkidle" });
  await sharp(await page.screenshot())
    .png({ palette: true })
    .toFile("docs/panel.png");
  await browser.close();
});
