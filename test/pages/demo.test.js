// The demo shop fills itself on every database, and each of its pages opens for both of its roles.
import * as assert from "uvu/assert";
import { copyDemo } from "../support/files.js";
import { onEveryDatabase } from "../support/site.js";

const accounts = { ann: { role: "agent", attributes: { region: "north" } } };

/** Pages that differ only in their rows' keys, order or filters count as one. */
const kindOf = ({ pathname, searchParams }) =>
  [pathname, searchParams.get("action"), [...searchParams.keys()].some((name) => name.startsWith("parent."))].join();

onEveryDatabase("the demo", { prepare: copyDemo, accounts }, (test) => {
  for (const [login, least] of [
    ["admin", 35],
    ["ann", 15],
  ]) {
    test(`every kind of page that ${login} is offered opens`, async (site) => {
      const found = new Map([["home", new URL("/", site.url)]]);
      for (const url of found.values()) {
        const page = await site.pages(login).get(url);
        assert.is(page.status, 200, url.href);
        if (!page.headers.get("content-type").includes("html")) continue;
        for (const link of page.attributes('a[href*="/Shop/"]', "href").map((href) => new URL(href, url)))
          if (!found.has(kindOf(link))) found.set(kindOf(link), link);
      }
      assert.ok(found.size > least, String(found.size));
    });
  }
});
