// `festi convert`: tblDefs files become stores that serve, and whatever stays behind is listed.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { BUILT_IN_EVENTS } from "../engine/core/events.ts";
import { parse as parseDefinition } from "../engine/definitions/parse.ts";
import { formatProblem, Problems } from "../engine/definitions/problems.ts";
import { validate } from "../engine/definitions/validate.ts";
import { convert } from "../engine/workbench/convert/convert.ts";
import { evaluate, UNKNOWN } from "../engine/workbench/convert/php-expression.ts";
import { eventFromPhp } from "../engine/workbench/php-names.ts";
import { festi } from "./support/command.js";
import { ROOT, temporaryFolder, writeFiles } from "./support/files.js";
import { onEveryDatabase, problemsOf } from "./support/site.js";

const OLD = join(ROOT, "test/fixtures/php-festi");
const TABLES = readFileSync(join(OLD, "tables.sql"), "utf8");
const read = (dir, name) => readFileSync(join(dir, name), "utf8");

/** Converts one file, `books.xml`. Notes are given as `line message`. */
function converted(xml) {
  const dir = writeFiles(temporaryFolder(), { "books.xml": xml });
  const { notes, written } = convert({ dir, path: join(dir, "books.xml") });
  const file = "definitions/App/stores/books.yaml";
  return {
    store: existsSync(join(dir, file)) ? parse(read(dir, file)) : undefined,
    notes: notes.map(({ where, message }) => `${where.split(":").at(-1)} ${message}`),
    files: Object.fromEntries(written.map((name) => [name, read(dir, name)])),
  };
}

const table = (inner, more = "") =>
  `<table name="books" primaryKey="id" permission="library" ${more}>\n${inner}\n</table>`;
const field = (attributes, inner = "") => table(`<fields><field ${attributes}>${inner}</field></fields>`);

onEveryDatabase("a converted project", { sql: TABLES, prepare: (dir) => convert({ dir, path: OLD }) }, (test) => {
  test("lists every kind of field under the old conditions and order", async (site) => {
    const { rows } = await site.rpc()("store.list", { store: "books" });
    assert.equal(
      rows.map(({ title }) => title),
      ["Tides", "Coasts"],
    );
    const [{ lent, slug, hours, tags, people, _labels }] = rows;
    assert.equal([Number(lent), slug, Number(hours), tags], [2, "tides", 10, [1]]);
    assert.equal([_labels.id_donor, _labels.state, Object.keys(people).length], ["FROST", "On <its> shelf", 1]);
    for (const path of ["books/Library", "loans/Library", "shelves/App", "fees/App"])
      assert.is((await site.pages().get(`/festi/${path}/`)).status, 200, path);
  });

  test("keeps joins, groups, dependent options, forced values and cascades", async (site) => {
    const call = site.rpc();
    const loans = await call("store.list", { store: "loans" });
    const [{ reader, card, title }] = loans.rows;
    assert.equal([loans.total, reader, card, title], [2, "Frost, Ida", "Ida\nida@example.com", "South"]);
    assert.equal(
      (await call("store.list", { store: "fees" })).rows.map(({ total }) => Number(total)),
      [9, 7],
    );
    const labels = async (store, name, values) =>
      (await call("store.options", { store, field: name, values })).options.map(({ label }) => label);
    assert.equal(await labels("books", "id_branch", { id_region: 2 }), ["Orchard"]);
    assert.equal(await labels("books", "id_depot", { kind: "novel" }), ["Harbour"]);
    assert.equal(
      [await labels("loans", "id_person", { id_book: 1 }), await labels("loans", "id_person", { id_book: 2 })],
      [["Frost"], []],
    );
    const { key } = await call("store.insert", { store: "books", values: { title: "New", pages: 1, id_region: 1 } });
    assert.is(await site.db.value(`SELECT origin FROM books WHERE id = ${key}`), "gift");
    assert.is((await call("store.list", { store: "shelves" })).rows[1].b_title, "Harbour");
    await call("store.remove", { store: "shelves", key: 1 });
    assert.equal(await site.db.rows("SELECT id FROM shelves"), []);
  });

  test("refuses what a PHP method would have checked, until that is ported", async (site) => {
    const values = { isbn: "123-4567" };
    const error = await site
      .rpc()("store.update", { store: "books", key: 1, values })
      .catch((thrown) => thrown);
    assert.equal([error.code, await site.db.value("SELECT isbn FROM books WHERE id = 1")], ["internal", null]);
    assert.match(site.logged.join("\n"), "Catalogue::onValidateIsbn is not ported");
  });
});

test("attributes get YAML's types, whatever their case, spaces and spelling", () => {
  const { store, notes } = converted(
    field(
      `TYPE=" DateTime " name = 'bought' orting="yes" inull="1" hide="no" clickable="info" width="120" caption="A &amp; B & C"`,
    ),
  );
  const keys = { sorting: true, isnull: true, hide: false, clicable: "info", width: "120px", caption: "A & B & C" };
  assert.equal([store.fields, notes], [[{ name: "bought", type: "datetime", ...keys }], []]);
  const options = '<option id="10">Ten</option><option id="007">${X}</option><option id="2"/>';
  assert.match(
    Object.values(converted(field('type="select" name="a"', options)).files)[0],
    '{ "10": Ten, "007": "$${X}", "2": "2" }',
  );
  const names = converted(
    '<field type="text" name="a"/><field type="text" name="a"/><field type="sql" query="1" caption="Ціна"/><field name="or"/>',
  );
  assert.equal(names.store.fields, [
    { name: "a", type: "text" },
    { name: "a_2", type: "text", expression: "books.a" },
    { name: "sql", type: "sql", caption: "Ціна", query: "1" },
    { name: "or_2", column: "or" },
  ]);
});

test("every store event has its PHP constant, and the sample project loses nothing but its code", () => {
  for (const event of BUILT_IN_EVENTS.filter((name) => name.startsWith("store."))) {
    const constant = event.slice("store.".length).replace(/[A-Z]/g, "_$&").toUpperCase();
    assert.equal([`Store::EVENT_${constant}`, `Store::EVENT_ON_${constant}`].map(eventFromPhp), [event, event]);
  }
  const { notes } = convert({ dir: temporaryFolder(), path: OLD });
  assert.equal(
    notes.filter(({ message }) => /left out|not run|not converted/.test(message)),
    [],
  );
});

test("a wrong value among choices that are not all text is a problem like any other", async () => {
  const files = { "definitions/A.yaml": "sections: { a: { grants: { admin: wrte } } }" };
  assert.match((await problemsOf(files))[0], 'did you mean "write"?');
});

test("the usual PHP is worked out, and any other is unknown", () => {
  const cases = {
    '__(\'It\\\'s\') . " " . __l("a\\"b")': "It's a\"b",
    "__('%2$s of %1$d, 100%%', 3, 'x')": "x of 3, 100%",
    "__('100%% of %s')": "100%% of %s",
    "$this->core->getUrl('/a/%s/%%id%%/', $id)": "/a/7/%id%/",
    '"/a/{$id}/$id"': "/a/7/7",
    "\\core\\Store::ACTION_CSV_IMPORT": "csvImport",
    "Core::getInstance()->user->getID()": "S%auth_id%",
    "User::STATUS_ACTIVE": UNKNOWN,
    "$id ? 'a' : 'b'": UNKNOWN,
    "__('n: %s', count($rows) + 1)": `n: ${UNKNOWN}`,
    "system('date')": UNKNOWN,
    "'a' ) 'b'": `a${UNKNOWN}`,
  };
  for (const [code, value] of Object.entries(cases)) assert.is(evaluate(code, new Map([["$id", "7"]])), value, code);
});

test("search keys with operators become the filter language", () => {
  const cases = [
    ["pages&amp;&gt;=", "10", { pages: { gte: 10 } }],
    ["books.isbn", "007", { isbn: "007" }],
    ["state&NOT IN", "a, b", { state: { notIn: ["a", "b"] } }],
    ["bought&IS NOT", "NULL", { bought: { isNull: false } }],
    ["bought", "NULL", { bought: { isNull: true } }],
    ["title&LIKE", "%sea%", { title: { contains: "sea" } }],
    ["pages&BETWEEN", "1,5", { pages: { gte: 1, lte: 5 } }],
  ];
  for (const [key, value, search] of cases)
    assert.equal(converted(table(`<search><filter field="${key}">${value}</filter></search>`)).store.search, search);
  const filters = '<filter field="a">1,2</filter><filter field="b">NULL</filter><filter field="c">S%auth_id%</filter>';
  assert.equal(converted(table(`<filters>${filters}</filters>`)).store.filters, {
    a: [1, 2],
    b: null,
    c: "S%auth_id%",
  });
});

test("whatever is left out is listed with its line, and the rest still loads", async () => {
  const lines = [
    ['<table name="books" primaryKey="id" fastAdd="true"', 'fastAdd="true" is left out'],
    ['  mode="api"', 'mode="api" is left out'],
    ['  rowsForPage="5000"><fields>', 'rowsForPage="5000" is left out'],
    ['<field type="text" name="title" requird="true"/>', 'did you mean "required"?'],
    ['<field type="text" name="isbn" caption="<?php echo $x ?>"/>', 'caption="<?php echo $x ?>" is left out'],
    ['<field type="text" name="site" currency="EUR"/>', "it is for price fields"],
    ['<field type="text" name="spot" filter="fuzzy"/>', 'filter="fuzzy" is left out'],
    ['<field type="text" name="notes" mask="\'alias\': \'date\'"/>', "a mask here is one fixed shape"],
    ['<field type="text" name="mood" isCustom="true" sorting="true"/>', "no query can read"],
    ['<field type="text" name="blurb" clicable="true"/>', "no child relation"],
    ['<field type="text" name="cover" ajaxChild="gone"/>', 'without "gone"'],
    ['<field type="datetime" name="bought" default="+1 week"/>', 'default="+1 week" is left out'],
    ['<field type="md5" name="contact"/>', "hash is another"],
    ['<field type="sql" name="none"/>', 'lacks its "query"'],
    ['<field type="select" name="state"><option id="in">In</option>'],
    ['<option id="<?= Book::LOST ?>">Lost</option></field>', "only PHP could tell its id"],
    ['<field type="composite" name="who"><option store="people">given</option></field>'],
    ['<field type="foreignKey" name="id_donor" foreignTable="people" foreignKeyField="id"/>'],
    ["stray words</fields>", 'the text "stray words"'],
    ['<extras><a b="c"/></extras>', '<extras><a b="c"/></extras> is left out'],
    [
      '<routers><route store="books" joinStore="tags" type="inner" on="1"/></routers>',
      "no field or condition needs it",
    ],
    ['<actions><action type="list"/><action type="edit" js="go()"/>', 'js="go()" is left out'],
    ['<action type="print" js="print()"/>', "no script or markup"],
    ['<action type="info" src="eye.png"/>', "Lucide"],
    ['<action type="child" relation="gone"/></actions>', "no child link"],
    ['<grouped><item type="x" caption="X" js="x()"/></grouped>', "it has no link"],
    ['<aggregations><aggregation field="title" type="custom"/></aggregations></table>', "needs a listener"],
  ];
  const { notes, files } = converted(lines.map(([xml]) => xml).join("\n"));
  const expected = lines.flatMap(([, words], index) => (words ? [[index + 1, words]] : []));
  assert.equal(
    notes.map((note, index) =>
      note.startsWith(`${expected[index]?.[0]} `) && note.includes(expected[index][1]) ? expected[index] : note,
    ),
    expected,
  );
  assert.is(Object.values(files)[0].match(/^# TODO books\.xml:\d+ /gm).length, notes.length);
  assert.equal(await problemsOf(files, { sql: TABLES }), []);
});

test("a store that loses a limit is left to admins", () => {
  const losses = [
    table('<search><filter field="id_owner"><?php echo $owner ?></filter></search>'),
    table('<filters><filter field="a&amp;MATCH">x</filter></filters>'),
    table('<externalValues><value field="a"><?= owner() ?></value></externalValues>'),
    table('<serch><filter field="a">1</filter></serch><filter field="a">1</filter>'),
    table("", 'additionalWhere="a = <?= $a ?>"'),
    table('<actions>\n<?php if ($isBoss): ?><action type="remove"/><?php endif; ?></actions>'),
    table('<actions><action type="remove" permision="boss"/></actions>'),
    table('<listeners><listener event="<?= Mine::GUARD ?>" plugin="A" method="b"/></listeners>'),
    field('name="a" <?php if ($x) { ?> readonly="true" <?php } ?>'),
    field('name="a" permission="<?= Sections::BOSS ?>"'),
    field('type="foreignKey" name="a" valuesWhere="b = C%gone%"'),
  ];
  for (const xml of losses) {
    const { store, notes } = converted(xml);
    assert.equal(
      [store.permission, notes.length > 1, /held back/.test(notes[0] + notes[1])],
      [undefined, true, true],
      xml,
    );
  }
  assert.is(converted(field('name="a" caption="<?= $x ?>"')).store.permission, "library");
});

test("declared encodings are read, and a broken file is named with its line", () => {
  const cyrillic = Buffer.from([0xca, 0xed, 0xe8, 0xe3, 0xe0]);
  const file = (head, more = "") =>
    Buffer.concat([`${head}<table ${more} emptyMessage="`, cyrillic, '"/>'].map((part) => Buffer.from(part)));
  const utf16 = Buffer.from('\ufeff<table emptyMessage="Книга"/>', "utf16le");
  for (const bytes of [file('<?xml version="1.0" encoding="windows-1251"?>'), file("", 'charset="CP1251"'), utf16])
    assert.is(converted(bytes).store.emptyMessage, "Книга");
  const broken = [
    [file("\n"), "2 not converted: this is not UTF-8"],
    [file('<?xml encoding="klingon"?>'), '1 not converted: there is no encoding "klingon"'],
    ["<table>\n<fields>\n</table>", "3 not converted: </table> stands where <fields> of line 2 must close"],
    ["<table>\n<field name=a/></table>", '2 not converted: expected name="value"'],
    ["<table>", "1 not converted: <table> is never closed"],
    ["", "1 not converted: it has no <table>"],
  ];
  for (const [xml, message] of broken) {
    const { store, notes } = converted(xml);
    assert.equal([store, notes.length, notes[0].slice(0, message.length)], [undefined, 1, message]);
  }
});

test("a damaged file is refused with its line, or gives a store that the schema accepts", () => {
  const whole = ["books", "loans"].map((name) => read(OLD, `plugins/Library/tblDefs/${name}.xml`));
  const scraps = [
    "",
    '"',
    "<",
    "<?php ",
    " ?>",
    "<?= $x ?>",
    "0",
    "%",
    "${",
    "(",
    " as ",
    "::",
    "__proto__",
    "é",
    "\n",
  ];
  let seed = 7;
  const below = (most) => {
    seed = (seed * 48271) % 2147483647;
    return seed % most;
  };
  let accepted = 0;
  for (let round = 0; round < 80; round++) {
    let xml = whole[round % 2];
    for (let cut = 0; cut < 3; cut++) {
      const values = [...xml.matchAll(/(?<==")[^"<]*(?=")/g)];
      const { index, 0: value } = values[below(values.length)];
      const scrap = below(3) === 0 ? values[below(values.length)][0] : scraps[below(scraps.length)];
      xml = xml.slice(0, index) + scrap + xml.slice(index + (below(2) ? value.length : 0));
    }
    const { store, notes, files } = converted(xml);
    if (!store) assert.match(notes[0], /^\d+ not converted/);
    const problems = new Problems();
    const text = files["definitions/App/stores/books.yaml"];
    if (store) validate(parseDefinition(text, `round ${round}`, {}, problems), "store", problems);
    assert.equal(problems.all.map(formatProblem), []);
    accepted += store ? 1 : 0;
  }
  assert.ok(accepted > 25);
});

test("the command needs no project or database, adds to one that exists, and overwrites nothing", async () => {
  const cwd = writeFiles(temporaryFolder(), {
    "old/a.xml": '<table permission="first"><actions><action type="x" method="delete"/></actions></table>',
    "old/b.xml": "<table>",
    "c.xml":
      '<table permission="second" fastAdd="1"><actions><action type="x" method="mine"/><action type="y" method="more"/></actions></table>',
  });
  const run = (...args) => festi(["convert", ...args, "--plugin", "Old"], { cwd });
  const first = await run("old");
  assert.equal([first.code, first.stdout.split("\n")[0]], [1, "definitions/Old/stores/a.yaml"]);
  assert.match(first.stderr, "old/b.xml:1  not converted");

  const handlers = `${read(cwd, "handlers/Old.ts")}export const mine = () => 1;\n`;
  writeFiles(cwd, { "handlers/Old.ts": handlers, "definitions/Old/sections.yaml": "first: {} # Kept.\n" });
  const second = await run("c.xml");
  assert.equal([second.code, second.stderr.includes('c.xml:1  fastAdd="1" is left out')], [0, true]);
  assert.is(read(cwd, "definitions/Old/sections.yaml"), "first: {} # Kept.\nsecond: {}\n");
  assert.match(read(cwd, "handlers/Old.ts").replace(handlers, ""), /^\n\/\/ TODO: port Old::more[^/]*$/);
  const files = ["definitions/Old/stores/a.yaml", "definitions/Old/sections.yaml", "handlers/Old.ts"];
  const sql = "CREATE TABLE a (id COUNTER)";
  assert.equal(await problemsOf(Object.fromEntries(files.map((name) => [name, read(cwd, name)])), { sql }), []);

  assert.equal([(await run("c.xml")).stdout, (await run()).code, (await run("gone")).code], ["", 2, 1]);
  writeFiles(cwd, { "definitions/Old/stores/c.yaml": "caption: Mine" });
  assert.match((await run("c.xml")).stderr, 'Old already has a store "c"');
  assert.is(read(cwd, "definitions/Old/stores/c.yaml"), "caption: Mine");
});

test.run();
