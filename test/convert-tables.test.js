// `festi convert --database`: PHP Festi's rule, section, menu and listener tables become definitions.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { festi } from "./support/command.js";
import { createDatabase } from "./support/databases.js";
import { temporaryFolder, writeFiles } from "./support/files.js";
import { onEveryDatabase } from "./support/site.js";

const sql = `
  CREATE TABLE users_types (id COUNTER, caption TEXT, ident TEXT);
  INSERT INTO users_types (caption, ident) VALUES ('Admin', 'admin'), ('Desk clerk', 'desk clerk'), ('Guest', 'guest');
  CREATE TABLE festi_sections (id COUNTER, caption TEXT, ident TEXT, mask INTEGER);
  INSERT INTO festi_sections (caption, ident, mask) VALUES ('Lending', 'lending', 2), ('Money', 'money', 6);
  CREATE TABLE festi_sections_user_types_permission (id COUNTER, id_section INTEGER, id_user_type INTEGER, value INTEGER);
  INSERT INTO festi_sections_user_types_permission (id_section, id_user_type, value) VALUES (1, 1, 2), (1, 2, 4), (2, 2, 2), (9, 2, 2);
  CREATE TABLE festi_sections_user_permission (id COUNTER, id_section INTEGER, id_user INTEGER, value INTEGER);
  INSERT INTO festi_sections_user_permission (id_section, id_user, value) VALUES (1, 5, 6);
  CREATE TABLE festi_section_actions (id COUNTER, id_section INTEGER, plugin TEXT, method TEXT, mask INTEGER, comment TEXT);
  INSERT INTO festi_section_actions (id_section, plugin, method, mask, comment) VALUES
    (1, 'Desk', 'onDisplayLoan', 2, 'One loan'), (2, 'Desk', 'onJsonFees', 6, NULL);
  CREATE TABLE festi_url_areas (id COUNTER, ident TEXT);
  INSERT INTO festi_url_areas (ident) VALUES ('backend'), ('kiosk');
  CREATE TABLE festi_url_rules (id COUNTER, plugin TEXT, pattern TEXT, method TEXT);
  INSERT INTO festi_url_rules (plugin, pattern, method) VALUES
    ('Jimbo', '~^/login/$~', 'onDisplaySignin'), ('Desk', '~^/loans/([0-9]+)/(?P<tab>[a-z]+)/$~', 'onDisplayLoan'),
    ('Desk', '#^/fees/$#', 'onJsonFees'), ('Desk', '~^/open/$~', 'onDisplayOpen'), ('Desk', '~^/(/$~', 'onBroken'),
    ('Desk', '~^/unused/$~', 'onUnused');
  CREATE TABLE festi_url_rules2areas (id COUNTER, id_url_rule INTEGER, area TEXT);
  INSERT INTO festi_url_rules2areas (id_url_rule, area) VALUES
    (1, 'backend'), (2, 'backend'), (2, 'kiosk'), (3, 'backend'), (4, 'backend'), (5, 'backend');
  CREATE TABLE festi_listeners (id COUNTER, plugin TEXT, method TEXT, callback_plugin TEXT, callback_method TEXT, url_area TEXT);
  INSERT INTO festi_listeners (plugin, method, callback_plugin, callback_method) VALUES ('Desk', 'onDisplayLoan', 'Desk', 'onSeen');
  CREATE TABLE festi_menus (id COUNTER, caption TEXT, url TEXT, id_parent INTEGER, order_n INTEGER, id_section INTEGER, area TEXT);
  INSERT INTO festi_menus (caption, url, id_parent, order_n, id_section) VALUES
    ('Desk', '#', NULL, 1, 1), ('Second', '/loans/2/a/', 1, 2, NULL), ('First', '/loans/1/a/', 1, 1, NULL),
    ('Plugins', '/festi/festi_plugins/Jimbo/', NULL, 2, NULL), ('Lost', '/lost/', 77, 1, NULL);`;

const OWN = {
  "definitions/festi.yaml": "# Ours.\nname: Library\n",
  "definitions/Desk.yaml": "sections:\n  lending: {}\nroutes:\n  - { path: /old/, redirect: /fees/ } # Stays.\n",
  "handlers/Desk.ts": `
    export const onDisplayLoan = (ctx, params) => params;
    export const onSeen = (ctx, event) => { event.result.seen = true; };`,
};
const read = (dir, name) => readFileSync(join(dir, name), "utf8");
let runs;

async function prepare(dir, { url }) {
  writeFiles(dir, { ...OWN, ".env": `FESTI_DATABASE_URL=${url}` });
  runs = [
    await festi(["convert", "--database", url, "--dir", dir]),
    await festi(["convert", "--database", "--dir", dir]),
  ];
  assert.is(runs[0].code, 0, runs[0].stderr);
}

const accounts = { ann: { role: "desk_clerk" }, gus: { role: "guest" } };

onEveryDatabase("converted system tables", { sql, prepare, accounts }, (test) => {
  test("route, guard and listen as they did", async (site) => {
    const loan = await site.pages("ann").get("/loans/4/notes/");
    assert.equal(JSON.parse(loan.body), { p1: "4", tab: "notes", seen: true });
    const statuses = [
      ["gus", "/loans/4/notes/"],
      ["ann", "/fees/"],
      ["ann", "/open/"],
      ["admin", "/unused/"],
      ["admin", "/fees/"],
    ];
    assert.equal(
      await Promise.all(statuses.map(async ([login, path]) => (await site.pages(login).get(path)).status)),
      [403, 403, 403, 404, 500],
    );
    assert.match((await site.pages("ann").get("/")).body, /First.*Second/s);
    assert.not.match((await site.pages("gus").get("/")).body, "First");
  });

  test("are added to what is written, once", (site) => {
    assert.match(read(site.dir, "definitions/festi.yaml"), /^# Ours.\nname: Library\nroles:/);
    assert.match(read(site.dir, "definitions/Desk.yaml"), "# Stays.");
    const { sections, routes } = parse(read(site.dir, "definitions/Desk.yaml"));
    assert.equal(sections, { lending: { caption: "Lending", grants: { desk_clerk: "write" } } });
    assert.equal([routes.length, routes[1].area], [4, ["backend", "kiosk"]]);
    assert.equal([runs[1].code, runs[1].stdout], [0, ""]);
  });

  test("leave no row behind without a word", () => {
    const expected = [
      "festi_sections_user_permission  its rows (1) are left out",
      "festi_url_rules:1  Jimbo::onDisplaySignin is left out",
      "festi_url_rules:4  ~^/open/$~ was open to all",
      "festi_url_rules:5  ~^/(/$~ is left out",
      "festi_url_rules:6  ~^/unused/$~ is left out",
      'festi_menus:4  "Plugins" is left out',
      'festi_menus:5  "Lost" is left out',
      'festi_sections_user_types_permission:3  "desk_clerk" gets read',
      "festi_sections_user_types_permission:4  is left out",
    ];
    assert.equal(
      expected.filter((line) => !runs[0].stderr.includes(line)),
      [],
    );
  });
});

test("a database without those tables is refused, and nothing is written", async () => {
  const [db, dir] = [await createDatabase("sqlite", "CREATE TABLE a (id COUNTER)"), temporaryFolder()];
  const { code, stdout, stderr } = await festi(["convert", "--database", db.url, "--dir", dir]);
  await db.drop();
  assert.equal([code, stdout, stderr.includes("none of PHP Festi's tables")], [1, "", true]);
});

test.run();
