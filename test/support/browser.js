// Real Chromium on a test's site. A console error, or a request to another host, fails the test that caused it.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { chromium } from "playwright-core";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { leaveOut } from "./files.js";
import { startSite } from "./site.js";

const PATIENCE_MS = 30_000;
const PLACES = [process.env.FESTI_CHROMIUM, "/usr/bin/chromium", "/usr/bin/chromium-browser", "/usr/bin/google-chrome"];
export const executablePath = PLACES.find((path) => path && existsSync(path));

export const PHONE = { viewport: { width: 375, height: 740 }, hasTouch: true };

/** Waits until `read` gives `expected`, since a page changes some time after the click. */
export async function eventually(read, expected) {
  for (const end = Date.now() + PATIENCE_MS; ; await new Promise((resolve) => setTimeout(resolve, 40))) {
    try {
      return assert.equal(await read(), expected);
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

export const textsOf = async (page, selector) =>
  (await page.locator(selector).allTextContents()).map((text) => text.replace(/\s+/g, " ").trim());

export const shows = (page, selector, expected) => eventually(() => textsOf(page, selector), [expected].flat());

export async function save(page, notice) {
  await page.click("[data-save]");
  await shows(page, ".toast", notice);
}

/** Until the widgets that the page asks for have started. */
export const settled = (page) =>
  page.evaluate(async () => {
    const script = document.querySelector('script[src$="/panel.js"]').src;
    await (await import(new URL("core/widgets.js", script))).widgetsStarted();
  });

/** What axe-core finds serious or critical. */
export async function violationsOf(page) {
  await settled(page);
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  const { violations } = await page.evaluate(() => globalThis.axe.run({ resultTypes: ["violations"], preload: false }));
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

/**
 * Each test gets `open(path, { login, refusals, ...contextOptions })` and the site.
 * `refusals` are the HTTP statuses that the test brings about, which Chromium logs as errors.
 */
export function browserSuite(title, options, define) {
  if (!executablePath) return leaveOut("the tests in a browser; install Chromium, or set FESTI_CHROMIUM to its path");
  const test = suite(title);
  let started;
  test.after(async () => {
    for (const { value } of await Promise.allSettled(started ?? [])) await value?.close();
  });

  async function run(work) {
    started ??= [chromium.launch({ executablePath }), startSite(options)];
    const [browser, site] = await Promise.all(started);
    const faults = [];

    async function open(path, { login = "admin", refusals = [], ...more } = {}) {
      const context = await browser.newContext({ baseURL: site.url, reducedMotion: "reduce", ...more });
      context.setDefaultTimeout(PATIENCE_MS);
      const cookies = login ? [...(await site.signedIn(login)).cookies] : [];
      await context.addCookies(cookies.map(([name, value]) => ({ name, value, url: site.url })));
      context.on("weberror", (event) => faults.push(event.error().stack));
      context.on("request", (request) => {
        if (/^http/.test(request.url()) && !request.url().startsWith(site.url)) faults.push(request.url());
      });
      context.on("console", (message) => {
        const status = Number(/responded with a status of (\d+)/.exec(message.text())?.[1]);
        if (message.type() === "error" && !refusals.includes(status)) faults.push(message.text());
      });
      const page = await context.newPage();
      await page.goto(path);
      if (more.javaScriptEnabled !== false) await settled(page);
      return page;
    }

    try {
      await work(open, site);
    } finally {
      for (const context of browser.contexts()) await context.close();
      if (faults.length > 0) console.log(faults.join("\n"));
    }
    assert.equal(faults, []);
  }

  define((name, work) => test(name, () => run(work)));
  test.run();
}
