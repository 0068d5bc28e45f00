// Dashboards, and the periods of `store.aggregate` that their charts stand on.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { onEveryDatabase, problemsOf } from "./support/site.js";

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

const sql = `
  CREATE TABLE sales (id INTEGER PRIMARY KEY, seller VARCHAR(20), region VARCHAR(8), amount DECIMAL(10,2),
    margin INTEGER, sold DATE, due DATE);
  INSERT INTO sales VALUES
    (1, 'Ada', 'north', 1000.50, 1, '2025-11-30', '${daysAgo(12)}'), (2, '<b>Bo</b>', 'south', 20.25, 2, '2026-01-01', '${daysAgo(3)}'),
    (3, 'Ada', 'north', 5.00, 3, '2026-01-31', '${daysAgo(2)}'), (4, NULL, 'south', 1.00, 4, NULL, '${daysAgo(40)}')`;

const STORES = `
sections: { sales: { grants: { agent: read } }, finance: {} }
stores:
  sales:
    permission: sales
    fields: [{ name: seller }, { name: region }, { name: amount, currency: EUR }, { name: margin, permission: finance }, { name: sold }, { name: due }]
    rowRules: [{ userType: agent, filters: { region: north } }]
  secrets: { table: sales }`;

const files = {
  "definitions/festi.yaml": "roles: { agent: Agent }",
  "definitions/App/plugin.yaml": STORES,
  "definitions/App/dashboards.yaml": `
    - path: /
      caption: Board
      access: user
      widgets:
        - { type: number, store: sales, caption: Sum, measure: { sum: amount }, width: 3 }
        - { type: number, store: sales, caption: Lately, dateField: due, days: 10 }
        - { type: number, store: sales, caption: None, measure: { avg: amount }, filter: { seller: nobody } }
        - { type: number, store: sales, caption: Margin, measure: { max: margin } }
        - { type: number, store: sales, caption: Thin, filter: { margin: { lt: 3 } } }
        - { type: number, store: secrets }
        - { type: number, store: sales, caption: Mine, filter: { id: { gte: "S%first%" } } }
        - { type: line, store: sales, caption: Months, groupBy: sold, interval: month, measure: { sum: amount } }
        - { type: bar, store: sales, caption: Sellers, groupBy: seller, measure: { sum: amount }, limit: 2 }
        - { type: list, store: sales, caption: Top, fields: [seller, margin], sort: -amount, limit: 2 }
    - { path: /closed/, caption: Closed, widgets: [{ type: list, store: sales }] }
    - { path: /finance/, caption: Finance, section: finance|read, widgets: [{ type: list, store: sales }] }
    - { path: /agents/, caption: Agents, userType: agent, widgets: [{ type: list, store: sales }] }`,
};

onEveryDatabase(
  "dashboards",
  { sql, files, accounts: { ann: { role: "agent", attributes: { first: "2" } } } },
  (test) => {
    test("numbers, charts and lists show what the store holds", async (site) => {
      const page = await site.pages().get("/");
      assert.equal(page.texts(".figure"), ["€1,026.75", "2", "–", "4", "2", "4", "0"]);
      assert.equal(page.texts(".trend"), ["+100% in 10 days"]);
      assert.equal(page.texts(".span-3 h2"), ["Sum"]);
      assert.equal(page.texts(".is-line tr > *"), ["Nov 2025", "€1,000.50", "Dec 2025", "€0.00", "Jan 2026", "€25.25"]);
      assert.equal(page.texts(".is-bar tr > *"), ["Ada", "€1,005.50", "<b>Bo</b>", "€20.25"]);
      assert.equal(page.texts(".is-list td:not(.row-actions)"), ["Ada", "1", "<b>Bo</b>", "2"]);
    });

    test("a viewer gets their own rows, and no widget or column that they may not read", async (site) => {
      const page = await site.pages("ann").get("/");
      assert.equal(page.texts(".widget h2"), ["Sum", "Lately", "None", "Mine", "Months", "Sellers", "Top"]);
      assert.equal(page.texts(".figure"), ["€1,005.50", "1", "–", "1"]);
      assert.equal(page.texts(".is-list td:not(.row-actions)"), ["Ada", "Ada"]);
    });

    test("a dashboard is closed unless it names who may see it, and the menu follows", async (site) => {
      const agent = site.pages("ann");
      const statuses = await Promise.all(["/closed/", "/finance/", "/agents/"].map((path) => agent.get(path)));
      assert.equal(
        statuses.map(({ status }) => status),
        [403, 403, 200],
      );
      assert.equal(statuses[2].texts(".menu a"), ["Board", "Agents", "Sales"]);
    });

    test("store.aggregate groups dates by day, month and year", async (site) => {
      const by = (interval, groupBy = "sold") =>
        site.rpc()("store.aggregate", {
          ...{ store: "sales", measures: { n: { count: "*" } }, groupBy, interval },
          filter: { sold: { isNull: false } },
        });
      const pairs = async (interval) => (await by(interval)).rows.map(({ sold, n }) => `${sold} ${n}`);
      assert.equal(await pairs("year"), ["2025 1", "2026 2"]);
      assert.equal(await pairs("month"), ["2025-11 1", "2026-01 2"]);
      assert.equal(await pairs("day"), ["2025-11-30 1", "2026-01-01 1", "2026-01-31 1"]);
      assert.match((await by("month", "seller").catch((error) => error)).message, "Needs a date");
    });
  },
);

test("a widget that could not be drawn is reported at its line", async () => {
  const cases = [
    ["{ type: number, store: sale }", 'did you mean "sales"'],
    ["{ type: bar, store: sales }", 'this needs "groupBy"'],
    ["{ type: bar, store: sales, groupBy: seler }", 'There is no field "seler"'],
    ["{ type: line, store: sales, groupBy: seller, interval: day }", '"seller" is not a date'],
    ["{ type: number, store: sales, days: 3 }", 'this needs "dateField"'],
    ["{ type: number, store: sales, dateField: amount, days: 3 }", '"amount" is not a date'],
    ["{ type: number, store: sales, measure: { sum: seller } }", '"sum" cannot be taken of "seller"'],
    ["{ type: number, store: sales, sort: seller }", '"sort" has no meaning for a number widget'],
    ["{ type: list, store: sales, fields: [nope] }", 'There is no field "nope"'],
    ["{ type: list, store: sales, filter: { amount: { over: 1 } } }", 'There is no operator "over"'],
  ];
  const dashboard = `- path: /\n  caption: Board\n  widgets:\n${cases.map(([widget]) => `    - ${widget}\n`).join("")}`;
  const problems = await problemsOf({ ...files, "definitions/App/dashboards.yaml": dashboard }, { sql });
  cases.forEach(([, message], index) => {
    assert.match(problems.find((line) => line.includes(`dashboards.yaml:${index + 4}:`)) ?? "", message);
  });
});

test.run();
