// The relations and many2many fields that scaffolding writes, with constraints and without.
import * as assert from "uvu/assert";
import { mustRun } from "../support/command.js";
import { onEveryDatabase } from "../support/site.js";
import { storeOf } from "../support/stores.js";

const refers = (column, table) => `FOREIGN KEY (${column}) REFERENCES ${table} (id)`;
const sql = `
  CREATE TABLE people (id INTEGER PRIMARY KEY, name VARCHAR(9), boss INTEGER, ${refers("boss", "people")});
  CREATE TABLE teams (id INTEGER PRIMARY KEY, name VARCHAR(9), people INTEGER);
  CREATE TABLE skills (id INTEGER PRIMARY KEY, name VARCHAR(9));
  CREATE TABLE members (person INTEGER, team INTEGER, PRIMARY KEY (person, team), ${refers("person", "people")}, ${refers("team", "teams")});
  CREATE TABLE follows (who INTEGER, whom INTEGER, ${refers("who", "people")}, ${refers("whom", "people")});
  CREATE TABLE needs (id COUNTER, team_id INTEGER, skill_id INTEGER);
  CREATE TABLE loans (id COUNTER, lender INTEGER, debtor INTEGER, sum INTEGER, ${refers("lender", "people")}, ${refers("debtor", "people")});
  CREATE TABLE badges (id INTEGER PRIMARY KEY, team INTEGER, ${refers("id", "people")}, ${refers("team", "teams")});
  INSERT INTO people VALUES (1, 'Ann', NULL), (2, 'Bo', 1); INSERT INTO teams VALUES (1, 'Red', 0); INSERT INTO skills VALUES (1, 'Sums');`;
const prepare = (dir, db) => mustRun(["init", dir, "--database", db.url]);

onEveryDatabase("scaffolding", { sql, prepare }, (test) => {
  test("a table that only links two others is a field of each, under a free name", async (site) => {
    const people = storeOf(site, "people");
    await people.set(1, { teams: [1], follows: [2] });
    assert.equal((await people.row(2)).follows_who, [1]);
    const { row } = await storeOf(site, "teams").set(1, { needs: [1] });
    assert.equal(row._labels, { members: "Ann", needs: "Sums" });
  });

  test("every other table that refers to one is its child, once for each reference", async (site) => {
    const { relations } = await storeOf(site, "people")("describe");
    assert.equal(relations.map(({ caption, foreignField }) => `${caption}: ${foreignField}`).sort(), [
      "Badges: id",
      "Loans (Debtor): debtor",
      "Loans (Lender): lender",
      "People (Boss): boss",
    ]);
  });
});
