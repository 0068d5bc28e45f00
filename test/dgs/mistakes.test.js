// What `festi check` says of a store that cannot work. Each mistake is a store of its own, so one load reports them all.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DIALECTS } from "../support/databases.js";
import { problemsOf } from "../support/site.js";

const sql = `
  CREATE TABLE tags (id COUNTER, name VARCHAR(20));
  CREATE TABLE posts (id COUNTER, title VARCHAR(20) NOT NULL, body TEXT, born DATE, up INTEGER, FOREIGN KEY (up) REFERENCES posts (id));
  CREATE TABLE links (post INTEGER, tag INTEGER, FOREIGN KEY (post) REFERENCES posts (id), FOREIGN KEY (tag) REFERENCES tags (id));
  CREATE TABLE loose (a INTEGER, b INTEGER);`;
const field = (text) => `fields: [{ name: title }, { ${text} }]`;
const action = (text) => `actions: [{ ${text} }]`;

const MISTAKES = [
  [field("name: n, expression: nope + 1"), "the database refuses this SQL"],
  [field("name: n, expression: 1; DROP TABLE tags"), "remove the semicolon"],
  [field("name: n, expression: COUNT(*)"), 'add "groupBy"'],
  [field('name: n, expression: "S%a%"'), "only stand in a condition"],
  [field(`name: body, where: "title LIKE 'a S%a% b'"`), "let it stand alone"],
  [field('name: body, where: "title = C%nope%"'), "names no condition"],
  [field("name: n, expression: 1 + 1, isCustom: true"), "keep one"],
  [field("name: n, type: sql"), 'needs "query"'],
  [field("name: n, type: composite, options: [titel]"), 'did you mean "title"?'],
  [field("name: n, type: composite"), "needs a list of columns"],
  [field("name: n, type: virtual, sorting: true"), "cannot be sorted"],
  [field("name: body, store: tags"), 'no router joins "tags"'],
  [field("name: body, crypt: true"), "this needs"],
  [field('name: body, regexp: "("'), "invalid regular expression"],
  [field("name: body, trimMode: popup"), 'needs "trim"'],
  [field("name: body, section: nope"), "there is no section"],
  [field('name: body, url: "/%titel%/"'), 'did you mean "title"?'],
  [field("name: body, clicable: true"), "needs a child"],
  [field("name: body, thumb: 1x1"), "is for file"],
  [field("name: body, type: file, fileName: ../a"), "leads out of the folder"],
  [field("name: body, type: price, locale: no_such_place_"), "is not a locale"],
  [field("name: body, onValidateValue: A.nope"), 'does not export "nope"'],
  [field("name: born, time: true"), "says otherwise"],
  [field("name: up, type: checkbox, isnull: true, isbool: true"), "keep one"],
  [field('name: up, foreignValueField: "UPPER(title)"'), 'another "alias"'],
  [field("name: up, valuesWhere: { titel: a }"), 'did you mean "title"?'],
  [field("name: up, foreignOrderBy: nope DESC"), "the database refuses this SQL"],
  [field("name: up, ajaxParent: titel, ajaxParentColumn: title"), 'did you mean "title"?'],
  [field("name: up, foreignTable: tags, ajaxParent: title"), 'see "ajaxParentColumn"'],
  [field("name: up, valuesHandler: A.run, unique: true"), "has no meaning"],
  [field("name: tags, linkTable: loose"), 'do not settle "linkField"'],
  [field("name: tags, linkTable: links, options: { 1: A }"), 'integer column "value"'],
  [field("name: tags, linkTable: links, sorting: true"), "cannot be sorted"],
  ["routers: [{ joinStore: tags }]", 'add "on"'],
  ["routers: [{ joinStore: posts }]", "in the query already"],
  ["routers: [{ joinStore: tags, on: tags.nope = 1 }]", "the database refuses this SQL"],
  ["routers: [{ joinStore: tags, on: tags.id = posts.up, cascade: true }]", "can be removed with it"],
  ["routers: [{ joinStore: x, type: callback }]", "go together"],
  ["groupBy: up, fields: [{ name: up }], actions: [edit]", "cannot be written"],
  ["relations: [{ type: child, foreignTable: tags }]", "no single constraint"],
  ["sectionsMode: tabs", 'needs "sections"'],
  ["aggregations: [{ field: title }]", '"sum" cannot be taken'],
  ["aggregations: [{ field: id, type: custom }]", "needs a listener"],
  ["highlights: [{ cssClass: a, fields: { titel: a } }]", 'Did you mean "title"?'],
  ["module: A/nope", "must exist and export"],
  [action("type: child"), 'needs a child under "relations"'],
  [action("type: edit, link: /a/"), "is built in"],
  [action("type: list, when: { id: 1 }"), "has no meaning"],
  [action("type: edit, fields: [titel]"), 'did you mean "title"?'],
  [action("type: go, link: /a/, icon: prnter"), 'did you mean "printer"?'],
  [action("type: go, handler: A.run, view: top, when: { id: 1 }"), "has no row"],
  [action("type: go, handler: A.run, form: [{ name: a, expression: 1 + 1 }]"), "only asked for"],
  ["grouped: [remove]", 'is not under "actions"'],
  ["grouped: [list]", "cannot be run on selected rows"],
];

const fileOf = (index) => `definitions/A/stores/s${index}.yaml`;
const files = {
  ...Object.fromEntries(MISTAKES.map(([text], index) => [fileOf(index), `{ table: posts, ${text} }`])),
  "definitions/A/stores/tags.yaml": "table: tags",
  "handlers/A.ts": "export const run = () => [];",
};

for (const dialect of DIALECTS) {
  test(`each mistake is reported at its place on ${dialect}`, async () => {
    const problems = await problemsOf(files, { sql, dialect });
    const missed = MISTAKES.flatMap(([text, says], index) => {
      const own = problems.filter((line) => line.startsWith(`${fileOf(index)}:1:`));
      return own.some((line) => line.includes(says)) && own.length <= 2 ? [] : [[text, own]];
    });
    assert.equal(missed, []);
  });
}

test("keys that are missing or unreadable are refused without being shown", async () => {
  const say = (crypt) => problemsOf({ "definitions/festi.yaml": `crypt: ${crypt}` });
  assert.match((await say("{ privateKey: nope.pem }"))[0], "cannot be read (ENOENT)");
  const [line] = await say('{ privateKey: "-----BEGIN hush" }');
  assert.ok(line.includes("must be an RSA key") && !line.includes("hush"));
});

test("a plugin's field type needs a new name and a built-in base", async () => {
  const problems = await problemsOf({ "definitions/A.yaml": "fieldTypes: [{ name: text }, { name: a, type: txt }]" });
  assert.match(problems.join(), /"text" already.*did you mean "text"/);
});

test.run();
