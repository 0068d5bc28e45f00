// One table of what users do with stores, run through the page, JSON-RPC and MCP on every database.
import * as assert from "uvu/assert";
import { failureOf } from "./support/clients.js";
import { FACES } from "./support/faces.js";
import { onEveryDatabase } from "./support/site.js";

const TABLES = `
  CREATE TABLE teams (code VARCHAR(20) PRIMARY KEY, name VARCHAR(40) NOT NULL);
  CREATE TABLE items (
    id BIGINT PRIMARY KEY, title VARCHAR(12) NOT NULL UNIQUE, price DECIMAL(8,2), stock INTEGER NOT NULL DEFAULT 0,
    active BOOLEAN NOT NULL DEFAULT TRUE, state VARCHAR(10), due DATE, team VARCHAR(20), cost INTEGER,
    FOREIGN KEY (team) REFERENCES teams (code));
  CREATE TABLE pairs (a VARCHAR(10), b VARCHAR(10), note VARCHAR(20), PRIMARY KEY (a, b));
  CREATE TABLE "order" (id COUNTER, "First Name" VARCHAR(20), "group" INTEGER);
  CREATE TABLE log (line VARCHAR(20));
  CREATE VIEW cheap AS SELECT title FROM items WHERE price < 3;`;

const ROWS = `
  DELETE FROM items; DELETE FROM teams; DELETE FROM pairs; DELETE FROM "order"; DELETE FROM log;
  INSERT INTO teams VALUES ('red', 'Red team'), ('blue', 'Azure team'), ('part 1/2', 'a'), ('AB#ab', 'b'), ('50%', 'c'),
    ('new', 'd'), ('..', 'e'), ('007', 'f'), ('7', 'g');
  INSERT INTO items (id, title, price, stock, active, state, due, team, cost) VALUES
    (1, 'A_', 1.50, 5, TRUE, 'open', '2021-09-01', 'red', 70), (2, 'AB', 2.00, 0, FALSE, 'done', '2021-09-15', 'blue', 80),
    (3, '100%', 10.25, 7, TRUE, 'open', NULL, 'red', NULL), (4, '1000', NULL, 7, TRUE, NULL, NULL, NULL, NULL),
    (5, 'a\\b', 3, 7, TRUE, NULL, NULL, NULL, NULL), (6, 'Тест', 4, 7, TRUE, NULL, NULL, NULL, NULL),
    (7, 'Ärger', 5, 7, TRUE, NULL, NULL, NULL, NULL),
    (9007199254740992, 'even', 6, 7, TRUE, NULL, NULL, NULL, NULL), (9007199254740993, 'odd', 7, 7, TRUE, NULL, NULL, NULL, NULL);
  INSERT INTO pairs VALUES ('1', '1', 'x'), ('1', '2', 'x'), ('2', '1', 'x'), ('a,b', 'c', 'x'), ('a', 'b,c', 'x');
  INSERT INTO "order" VALUES (101, 'Ann', 1), (102, 'Bo', 2);
  INSERT INTO log VALUES ('same'), ('same');`;

const files = {
  "definitions/festi.yaml": "roles: { clerk: Clerk, guest: Guest }",
  "definitions/App.yaml": `
    sections:
      stock: { grants: { clerk: write } }
      finance: {}
    stores:
      items:
        permission: stock
        fields:
          - { name: id }
          - { name: title, filter: text }
          - { name: price, type: price }
          - { name: stock }
          - { name: active }
          - { name: state, options: { open: Open, done: Finished } }
          - { name: due }
          - { name: team, foreignStore: teams }
          - { name: cost, permission: finance }
        actions: &all [list, info, insert, edit, remove]
        rowRules: [{ userType: clerk, filters: { team: "S%team%" } }]
      teams: { permission: stock, actions: *all }
      pairs: { actions: *all }
      order:
        permission: stock
        actions: *all
        rowRules: [{ userType: clerk, filters: { First Name: "S%auth_login%" } }]
      log: {}
      cheap: {}`,
};

const [EVEN, ODD] = ["9007199254740992", "9007199254740993"];
const keys = (...list) => ({ keys: list.map(String), total: list.length });
const item = (columns, id) => `SELECT ${columns} FROM items WHERE id = ${id}`;

/** What is done, by whom, what it gives or the error that it is refused with, and what the database then holds. */
const SCENARIOS = [
  { name: "lists in the key's order", do: ["list", "items"], gives: keys(1, 2, 3, 4, 5, 6, 7, EVEN, ODD) },
  { name: "pages", do: ["list", "items", { limit: 2, page: 2 }], gives: { keys: ["3", "4"], total: 9 } },
  {
    name: "sorts downwards",
    do: ["list", "items", { sort: "-price", filter: { price: { gte: 6 } } }],
    gives: keys(3, ODD, EVEN),
  },
  {
    name: "sorts by a label",
    do: ["list", "items", { sort: "_labels.team", filter: { id: { lte: 3 } } }],
    gives: keys(2, 1, 3),
  },
  { name: "filters by text", do: ["list", "items", { filter: { title: { contains: "00" } } }], gives: keys(3, 4) },
  {
    name: "filters by a choice and a reference",
    do: ["list", "items", { filter: { state: "open", team: "red" } }],
    gives: keys(1, 3),
  },
  { name: "filters by a checkbox", do: ["list", "items", { filter: { active: false } }], gives: keys(2) },
  {
    name: "filters by dates",
    do: ["list", "items", { filter: { due: { gte: "2021-09-02", lte: "2021-09-15" } } }],
    gives: keys(2),
  },
  ...Object.entries({ A_: 1, "100%": 3, "\\": 5, тест: 6, ärger: 7, azure: 2, finished: 2 }).map(([search, id]) => ({
    name: `searches for ${search}`,
    do: ["list", "items", { search }],
    gives: keys(id),
  })),
  {
    name: "refuses a filter value of the wrong kind",
    do: ["list", "items", { filter: { stock: "many" } }],
    fails: "invalid",
  },
  {
    name: "refuses to sort by what is no field",
    do: ["list", "items", { sort: "id; DROP TABLE items" }],
    fails: "invalid",
  },
  { name: "refuses a store that does not exist", do: ["list", "itemz"], fails: "not_found" },
  {
    name: "shows a row with its labels",
    do: ["get", "items", 1],
    gives: ["1", "A_", "1.50", "5", "Yes", "Open", "2021-09-01", "Red team", "70"],
  },
  { name: "does not find a row that is not there", do: ["get", "items", 99], fails: "not_found" },
  { name: "does not read a key as its leading number", do: ["get", "items", "1abc"], fails: "not_found" },
  {
    name: "inserts, with the database's defaults",
    do: [
      "insert",
      "items",
      { id: 20, title: "<b>'x\"</b>", price: "0.10", state: "done", due: "2024-02-29", team: "blue" },
    ],
    holds: [
      item("title, stock, state, due, team", 20),
      { title: "<b>'x\"</b>", stock: 0, state: "done", due: "2024-02-29", team: "blue" },
    ],
  },
  {
    name: "inserts an unticked box over a default of true",
    do: ["insert", "items", { id: 20, title: "x", active: false }],
    holds: [`${item("id", 20)} AND NOT active`, { id: 20 }],
  },
  {
    name: "reports every wrong field at once",
    do: [
      "insert",
      "items",
      { id: 20, title: "", price: "1.234", stock: "1.5", state: "lost", due: "2023-02-29", team: "green" },
    ],
    fails: "invalid",
    fields: ["title", "price", "stock", "state", "due", "team"],
    holds: [item("id", 20)],
  },
  {
    name: "refuses text that is too long",
    do: ["update", "items", 1, { title: "x".repeat(13) }],
    fails: "invalid",
    fields: ["title"],
  },
  {
    name: "refuses a duplicate",
    do: ["update", "items", 1, { title: "AB" }],
    fails: "conflict",
    fields: ["title"],
    holds: [item("title", 1), { title: "A_" }],
  },
  {
    name: "edits one field and keeps the rest",
    do: ["update", "items", 1, { stock: 6 }],
    holds: [`${item("stock, due", 1)} AND active`, { stock: 6, due: "2021-09-01" }],
  },
  {
    name: "unticks a box",
    do: ["update", "items", 1, { active: false }],
    holds: [`${item("id", 1)} AND NOT active`, { id: 1 }],
  },
  {
    name: "empties a field",
    do: ["update", "items", 1, { team: null, due: null }],
    holds: [item("team, due", 1), { team: null, due: null }],
  },
  {
    name: "tells long ids apart in an edit",
    do: ["update", "items", ODD, { stock: 1 }],
    holds: ["SELECT title FROM items WHERE stock = 1", { title: "odd" }],
  },
  {
    name: "tells long ids apart in a removal",
    do: ["remove", "items", ODD],
    holds: ["SELECT title FROM items WHERE id > 100", { title: "even" }],
  },
  {
    name: "keeps a row that others refer to",
    do: ["remove", "teams", "red"],
    fails: "conflict",
    says: "2 rows of Items",
    holds: ["SELECT name FROM teams WHERE code = 'red'", { name: "Red team" }],
  },
  {
    name: "edits by a composite key",
    do: ["update", "pairs", { a: "1", b: "2" }, { note: "y" }],
    holds: ["SELECT a, b FROM pairs WHERE note = 'y'", { a: "1", b: "2" }],
  },
  {
    name: "removes by a composite key with commas",
    do: ["remove", "pairs", { a: "a,b", b: "c" }],
    holds: ["SELECT b FROM pairs WHERE a LIKE 'a%'", { b: "b,c" }],
  },
  ...["part 1/2", "AB#ab", "50%", "new", "..", "007"].flatMap((code) => [
    {
      name: `saves the key ${code}`,
      do: ["update", "teams", code, { name: "z" }],
      holds: ["SELECT code FROM teams WHERE name = 'z'", { code }],
    },
    {
      name: `refers to the key ${code}`,
      do: ["update", "items", 4, { team: code }],
      holds: [item("team", 4), { team: code }],
    },
    {
      name: `removes the key ${code}`,
      do: ["remove", "teams", code],
      holds: [`SELECT COUNT(*) AS n FROM teams WHERE code <> '${code}' UNION SELECT COUNT(*) FROM teams`, { n: 8 }],
    },
  ]),
  { name: "lists a table that has no key", do: ["list", "log"], gives: { keys: [undefined, undefined], total: 2 } },
  { name: "lists a view", do: ["list", "cheap"], gives: { keys: [undefined, undefined], total: 2 } },
  { name: "does not write to a view", do: ["insert", "cheap", { title: "x" }], fails: "forbidden" },

  { name: "closes a store that names no one", as: "Ann", do: ["list", "pairs"], fails: "forbidden" },
  { name: "closes a section to a role without a grant", as: "guest", do: ["list", "items"], fails: "forbidden" },
  {
    name: "needs exec to remove",
    as: "Ann",
    do: ["remove", "items", 1],
    fails: "forbidden",
    holds: [item("id", 1), { id: 1 }],
  },
  { name: "lists a role's own rows", as: "Ann", do: ["list", "items"], gives: keys(1, 3) },
  { name: "gives no rows where the attribute is missing", as: "Bo", do: ["list", "items"], gives: keys() },
  {
    name: "refuses a save where the attribute is missing",
    as: "Bo",
    do: ["insert", "items", { id: 20, title: "x" }],
    fails: "forbidden",
  },
  { name: "hides another's row", as: "Ann", do: ["get", "items", 2], fails: "not_found" },
  {
    name: "does not edit another's row",
    as: "Ann",
    do: ["update", "items", 2, { stock: 9 }],
    fails: "not_found",
    holds: [item("stock", 2), { stock: 0 }],
  },
  {
    name: "forces the rule's value",
    as: "Ann",
    do: ["insert", "items", { id: 20, title: "x", team: "blue" }],
    holds: [item("team", 20), { team: "red" }],
  },
  {
    name: "hides a field",
    as: "Ann",
    do: ["get", "items", 1],
    gives: ["1", "A_", "1.50", "5", "Yes", "Open", "2021-09-01", "Red team"],
  },
  { name: "does not search a hidden field", as: "Ann", do: ["list", "items", { search: "70" }], gives: keys() },
  {
    name: "does not filter by a hidden field",
    as: "Ann",
    do: ["list", "items", { filter: { cost: 70 } }],
    fails: "invalid",
  },
  { name: "does not sort by a hidden field", as: "Ann", do: ["list", "items", { sort: "cost" }], fails: "invalid" },
  { name: "applies a rule on a name with a space", as: "Ann", do: ["list", "order"], gives: keys(101) },
  {
    name: "writes to reserved words",
    as: "Ann",
    do: ["insert", "order", { group: 5 }],
    holds: ['SELECT "First Name" FROM "order" WHERE "group" = 5', { "First Name": "Ann" }],
  },
];

const accounts = {
  Ann: { role: "clerk", attributes: { team: "red" } },
  Bo: { role: "clerk" },
  guest: { role: "guest" },
};

onEveryDatabase("stores", { sql: TABLES, files, accounts }, (test) => {
  for (const [faceName, open] of Object.entries(FACES)) {
    const faces = {};
    for (const { name, as = "admin", do: action, gives, fails, fields, says, holds } of SCENARIOS) {
      test(`${faceName} ${name}`, async (site) => {
        await site.db.connection.transaction(() => site.db.run(ROWS));
        faces[as] ??= await open(site, as);
        const [verb, store, ...args] = action;
        const work = faces[as][verb](`App.${store}`, ...args);
        if (fails) {
          const error = await failureOf(work);
          assert.is(error.code, fails, error.message);
          if (fields) assert.equal(Object.keys(error.fields), fields);
          if (says) assert.match(error.message, says);
        } else assert.equal(await work, gives);
        if (holds) assert.equal(await site.db.rows(holds[0]), holds.slice(1));
      });
    }
  }
});
