// What a definition says about how lists and records look, and the filters that a list offers.
import * as assert from "uvu/assert";
import { storeUrl } from "../support/faces.js";
import { onEveryDatabase, siteSuite } from "../support/site.js";

const LONG = "Tom & Jerry run <fast> around the house";
const sql = `
  CREATE TABLE colours (id INTEGER PRIMARY KEY, name VARCHAR(20));
  CREATE TABLE items (id INTEGER PRIMARY KEY, name VARCHAR(60), amount DECIMAL(20,5), made DATE, site VARCHAR(90),
    state VARCHAR(8), is_new BOOLEAN, colour_id INTEGER, body TEXT);
  CREATE TABLE item_colours (item_id INTEGER, colour_id INTEGER, PRIMARY KEY (item_id, colour_id));
  INSERT INTO colours VALUES (1, 'Red'), (2, 'Blue');
  INSERT INTO items VALUES
    (1, '${LONG}', 1234.5, '2026-03-07', 'https://example.com/a/rather/long/path/to/a/page', 'open', TRUE, 1,
      '<p onclick="x()">Hi <b>there</b></p><script>x()</script>'),
    (2, 'a/b c', -5, '2026-03-08', 'javascript:x()', 'done', FALSE, NULL, NULL),
    (3, NULL, NULL, NULL, NULL, 'lost', NULL, 2, NULL);
  INSERT INTO item_colours VALUES (1, 1), (1, 2), (3, 2)`;

const COLOURS = "linkTable: item_colours, linkField: item_id, linkForeignField: colour_id, foreignStore: colours";

/** A field's keys, and the text of its three cells. */
const CELLS = [
  ["name: amount, type: number, format: number", "1,234.5", "-5", "–"],
  ["name: amount, type: number, decimals: 2", "1,234.50", "-5.00", "–"],
  ["name: amount, type: number, format: percent, decimals: 0", "1,235%", "-5%", "–"],
  ["name: amount, type: number, format: price", "1,234.50", "-5.00", "–"],
  ['name: amount, type: number, format: "%08.2f kg"', "01234.50 kg", "-0005.00 kg", "–"],
  ["name: amount, currency: EUR, locale: de_DE", "1.234,50 €", "-5,00 €", "–"],
  ["name: amount, currency: USD, decimals: 0, value: free", "$1,235", "-$5", "free"],
  ['name: made, format: "%a, %e %B %y (%m/%d)"', "Sat, 7 March 26 (03/07)", "Sun, 8 March 26 (03/08)", "–"],
  ['name: state, format: "[%s]"', "[open]", "[done]", "[lost]"],
  ["name: name, trim: 7", "Tom & J…", "a/b c", "–"],
  ["name: name, trim: 7, trimMode: popup", `Tom & J… MoreName${LONG}`, "a/b c", "–"],
  ["name: name, trim: button", `ShowName${LONG}`, "ShowNamea/b c", "–"],
  ["name: site, trim: link", "https://example.com/a/rather/long/pa…", "javascript:x()", "–"],
  ["name: body, type: wysiwyg", "Hi there", "–", "–"],
  [`name: colours, ${COLOURS}`, "Blue Red", "–", "Blue"],
  ["name: name, cellViewHandler: App.shout", "<1>", "2", "–"],
  ["name: extra, type: virtual, handler: App.stateOf", "cell open", "cell done", "cell lost"],
  ["name: state, type: shouted", "OPEN!", "DONE!", "LOST!"],
];

const files = {
  "definitions/App/plugin.yaml": `
fieldTypes: [{ name: shouted, type: textarea }]
stores:
  colours: {}
${CELLS.map(([keys], index) => `  cell${index}: { table: items, actions: [list], fields: [{ ${keys} }${keys.includes("stateOf") ? ", { name: state, hide: true }" : ""}] }`).join("\n")}
  linked:
    table: items
    fields:
      - { name: state, url: "/find/%name%/?s=%state%", width: 10em, containerCss: hidden-xs wide }
      - { name: site, url: "%site%", width: 15% }
      - { name: amount, type: price, sensitive: true, clicable: info }
      - { name: name, hide: true }
      - { name: body, type: wysiwyg, hide: true }
  items:
    emptyMessage: Nothing here
    fields:
      - { name: id }
      - { name: name, filter: text }
      - { name: amount, currency: EUR, filter: range }
      - { name: made, filter: datetime }
      - { name: site, filter: checkbox }
      - { name: state, options: { open: Open, done: Done, lost: Lost }, filter: multiple }
      - { name: is_new, type: checkbox, filter: checkbox }
      - { name: colour_id, foreignStore: colours, filter: select }
      - { name: colours, ${COLOURS}, filter: multiple }
    aggregations: [{ field: amount }, { field: id, type: avg }, { field: name, type: count }]
    highlights: [{ cssClass: danger, fields: { amount: { lt: 0 } } }]
  given:
    table: items
    search: { state: "G%state%" }
    fields: [{ name: id, sorting: true }]`,
  "definitions/App/templates/fields/shouted.njk": "{% macro cell(cell) %}{{ cell.text | upper }}!{% endmacro %}",
  "handlers/App.ts": `
    import { html } from "festi";
    export const shout = (ctx, { value, row }) => (value === null ? undefined : row.id === 1 ? "<1>" : html\`<i>\${row.id}</i>\`);
    export const stateOf = (ctx, { step, row }) => \`\${step} \${row.state}\`;`,
};

siteSuite("cells", { sql, files }, (test) => {
  CELLS.forEach(([keys, ...expected], index) => {
    test(keys, async (site) => {
      assert.equal((await site.pages().get(storeUrl(`App.cell${index}`))).texts("tbody td"), expected);
    });
  });

  test("a cell links where its field says, with the row's values encoded, and never to a script", async (site) => {
    const page = await site.pages().get(storeUrl("App.linked"));
    assert.is(page.attributes("tbody td:nth-child(1) a", "href")[1], "/find/a%2Fb%20c/?s=done");
    assert.equal(page.attributes("tbody td:nth-child(2) a", "href"), [
      "https://example.com/a/rather/long/path/to/a/page",
    ]);
    assert.is((await page.follow("td.sensitive a")).text("h1"), LONG);
  });

  test("a column has its width and classes, and numbers stand right", async (site) => {
    const page = await site.pages().get(storeUrl("App.linked"));
    assert.equal(page.attributes("th[width]", "width"), ["140", "15%"]);
    assert.is(page.texts(".hidden-xs.wide").length, 4);
    assert.equal(page.texts("td.numeric"), ["1,234.50", "-5.00", "–"]);
  });

  test("rich text that another program stored is shown without what could run", async (site) => {
    const page = await site.pages().get(storeUrl("App.linked", { action: "info" }, 1));
    assert.is(page.root.querySelector(".rich").innerHTML, "<p>Hi <b>there</b></p>");
  });

  test("a request value narrows the list, and stays in every link and form", async (site) => {
    const page = await site.pages().get(storeUrl("App.given", { state: "done" }));
    assert.equal(page.texts("td.numeric"), ["2"]);
    assert.equal((await page.follow("#sort-1")).texts("td.numeric"), ["2"]);
    assert.is((await page.follow(".row-actions a")).text("h1"), "#2");
    assert.equal(page.entries("form.filters"), [
      ["search", ""],
      ["state", "done"],
    ]);
  });
});

onEveryDatabase("lists", { sql, files }, (test) => {
  const FILTERS = [
    ["filter.name=JERRY", "1", "Name contains JERRY"],
    ["from.amount=-5&to.amount=0", "2", "Amount ≥ -5,Amount ≤ 0"],
    ["filter.made=2026-03-08", "2", "Made is 2026-03-08"],
    ["filter.site=true", "1,2", "Site is Yes"],
    ["filter.site=false", "3", "Site is No"],
    ["filter.is_new=false", "2", "Is new is No"],
    ["filter.state=open&filter.state=lost", "1,3", "State is Open, Lost"],
    ["filter.colour_id=2", "3", "Colour is Blue"],
    ["filter.colours=1&filter.colours=2", "1,3", "Colours is Red, Blue"],
  ];

  test("each kind of filter finds its rows, shows as a chip, and comes back in its input", async (site) => {
    for (const [query, ids, chips] of FILTERS) {
      const page = await site.pages().get(`/festi/items/App/?${query}`);
      assert.is(page.texts("tbody td:first-child").join(), ids, query);
      assert.is(page.texts(".chip").join(), chips);
      const sent = page.entries("form.filters").filter(([, value]) => value !== "");
      assert.equal(sent.sort(), [...new URLSearchParams(query)].sort());
    }
  });

  test("totals cover the filtered rows of every page, and a highlight marks its row", async (site) => {
    const page = await site.pages().get("/festi/items/App/?limit=2");
    assert.equal(page.texts("tfoot td").filter(Boolean), ["Average 2.00", "Count 2", "Sum €1,229.50"]);
    assert.equal(page.texts("tr.danger td:first-child"), ["2"]);
    assert.match((await site.pages().get("/festi/items/App/?filter.state=done")).text("tfoot"), "Sum -€5.00");
  });
});
