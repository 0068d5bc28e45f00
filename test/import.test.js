// An import saves each row as a form would, and all of them or none.
import * as assert from "uvu/assert";
import { onEveryDatabase, problemsOf, siteSuite } from "./support/site.js";
import { importInto } from "./support/transfer.js";
import { workbookOf } from "./support/workbooks.js";

const sql = `
  CREATE TABLE cities (id COUNTER, name VARCHAR(40), country VARCHAR(2));
  INSERT INTO cities (name, country) VALUES ('Kyiv', 'ua'), ('Paris', 'fr'), ('Paris', 'us'), ('Köln', 'de');
  CREATE TABLE tags (id COUNTER, name VARCHAR(40));
  INSERT INTO tags (name) VALUES ('new'), ('vip'), ('big, old');
  CREATE TABLE people (
    id COUNTER, name VARCHAR(20) NOT NULL, email VARCHAR(40) UNIQUE, code VARCHAR(20), born DATE, seen DATETIME,
    salary DECIMAL(10,2), visits INTEGER, active BOOLEAN NOT NULL DEFAULT true, status VARCHAR(9) DEFAULT 'n',
    country VARCHAR(2), city_id INTEGER, boss_id INTEGER, owner INTEGER, secret VARCHAR(200),
    FOREIGN KEY (city_id) REFERENCES cities (id));
  CREATE TABLE people_tags (person_id INTEGER, tag_id INTEGER, PRIMARY KEY (person_id, tag_id));
  CREATE TABLE cells (x INTEGER, y VARCHAR(9), v VARCHAR(9), PRIMARY KEY (x, y));
  CREATE TABLE heard (id COUNTER, what VARCHAR(80));`;

const ALL = "[list, insert, edit, csvImport]";
const people = (actions, more = "") => `{ table: people, permission: staff, fields: [{ name: id }, { name: name },
  { name: email }], actions: ${actions}, ${more} }`;

const files = {
  "definitions/festi.yaml": "roles: { agent: Agent, guest: Guest }",
  "definitions/Hr/plugin.yaml": `
    sections: { staff: { grants: { agent: write, guest: read } }, pay: { grants: { agent: read } }, tags: {} }
    listeners: [{ event: core.beforeMethod, handler: Hr.guard }]`,
  "definitions/Hr/stores/people.yaml": `
    permission: staff
    fields:
      - { name: id }
      - { name: name, caption: Full name }
      - { name: email, valueFilter: email }
      - { name: code }
      - { name: born }
      - { name: seen }
      - { name: salary, permission: pay }
      - { name: visits }
      - { name: active, type: checkbox }
      - { name: status, options: { n: New, g: Gone away } }
      - { name: city_id, caption: City, foreignTable: cities }
      - { name: boss_id, caption: Boss, foreignStore: people, foreignValueField: name }
      - { name: owner }
      - { name: secret, type: password }
      - { name: shout, expression: UPPER(people.name) }
      - { name: tags, type: many2many, foreignTable: tags, linkTable: people_tags, linkField: person_id, linkForeignField: tag_id }
    actions: ${ALL}
    rowRules: [{ userType: agent, filters: { owner: 7 } }, { userType: guest, all: true }]`,
  "definitions/Hr/stores/places.yaml": `
    table: people
    fields:
      - { name: name }
      - { name: city_id, foreignTable: cities, ajaxParent: country }
      - { name: country }
    actions: ${ALL}`,
  "definitions/Hr/stores/cells.yaml": `{ fields: [{ name: x }, { name: y }, { name: v }], actions: ${ALL} }`,
  "definitions/Hr/stores/watched.yaml": people(
    ALL,
    `listeners: [${["beforeInsert", "beforeUpdate", "afterUpdate"].map((name) => `{ event: store.${name}, handler: Hr.${name} }`)}]`,
  ),
  "definitions/Hr/stores/closed.yaml": people("[list, insert, edit]"),
  "definitions/Hr/stores/guarded.yaml": people(ALL),
  "definitions/Hr/stores/bare.yaml": people("[list, csvImport]"),
  "definitions/Hr/stores/growing.yaml": people("[list, insert, csvImport]"),
  "definitions/Hr/stores/dropbox.yaml": people("[insert, csvImport]"),
  "definitions/Hr/stores/narrow.yaml": people(
    "[{ type: insert, fields: name }, { type: edit, fields: email, when: { name: Ann } }, csvImport]",
  ),
  "definitions/Hr/stores/by_email.yaml": people("[{ type: csvImport, primaryKey: email }]"),
  "definitions/Hr/stores/fixed.yaml": `
    table: people
    fields: [{ name: id, readonly: true }, { name: name }, { name: born }, { name: salary }]
    actions: [{ type: csvImport, isFirstRowHeader: false, delimiter: "~", dates: mdy, decimal: comma }]`,
  "definitions/Hr/stores/numbered.yaml": `
    table: people
    fields: [{ name: id, readonly: true }, { name: name }]
    actions: ${ALL}`,
  "handlers/Hr.ts": `
    import { ForbiddenError, ValidationError } from "festi";
    export function guard(ctx, { method, params }) {
      if (method === "import" && params.store === "guarded") throw new ForbiddenError("Not today");
    }
    export function beforeInsert(ctx, { values }) {
      if (values.name === "?") throw new ValidationError({ name: "Give a real name" });
      if (values.name === "!") throw new Error("broken listener");
      values.code = "stamped";
    }
    export const beforeUpdate = (ctx, { values }) => void (values.code = Object.keys(values).join());
    export const afterUpdate = (ctx, { action }) => ctx.db.insert("heard", { what: action });`,
};

const accounts = { agent: { role: "agent" }, guest: { role: "guest" } };

onEveryDatabase("import", { sql, files, accounts }, (each) => {
  const test = (name, work) =>
    each(name, async (site) => {
      await site.db.run(`
        DELETE FROM people_tags; DELETE FROM people; DELETE FROM cells; DELETE FROM heard; DELETE FROM festi_audit_log;
        INSERT INTO people (id, name, email, salary, owner) VALUES (100, 'Ann', 'ann@a.test', 10, 7), (50, 'Bob', 'bob@a.test', 20, 8);`);
      const load = async (text, options = {}) => {
        const { store = "people", ...params } = options;
        return (await importInto(site, store, text, params)).counts;
      };
      const read = async (fields, filter) => {
        const { rows } = await site.rpc()("store.list", { store: "people", fields, filter, sort: "name" });
        return rows.map((row) => fields.map((name) => JSON.stringify(row[name])).join(" "));
      };
      return work({ ...site, site, load, read });
    });
  const ADDED = { email: null };

  test("a byte-order mark and semicolons update the row with that key, and add none", async ({ load, read }) => {
    assert.is(await load("\uFEFFid;name\r\n100;José\r\n"), "0/1/0");
    assert.equal(await read(["id", "name", "email"]), ['50 "Bob" "bob@a.test"', '100 "José" "ann@a.test"']);
  });

  test("text that looks like a number or a truth stays that text", async ({ load, read }) => {
    assert.is(await load("name,code\na,0600000\nb,1e5\nc,TRUE\nd,03/04/2026\ne,Jose\u0301\n"), "5/0/0");
    assert.equal(await read(["code"], ADDED), ['"0600000"', '"1e5"', '"TRUE"', '"03/04/2026"', '"José"']);
  });

  test("an untidy file of any format gives what the clean one gives", async ({ load, read, db }) => {
    const fields = ["name", "born", "seen", "salary", "visits", "active", "status", "city_id", "tags"];
    const [day, moment] = ['<c s="1"><v>46115</v></c>', '<c s="2"><v>46112.604166666664</v></c>'];
    for (const content of [
      `${fields}\nCy,2026-04-03,2026-03-31 14:30:00,1234.50,12000,false,g,4,"1,2"`,
      "Staff list\n\n FULL NAME ;Born;SEEN;Salary;Visits;Active;Status;city;Tags;Remark\nCy;03/04/2026;31/03/2026 14:30;1.234,5;12.000;no;GONE  AWAY;köln;vip, New;x\n;;;;;;;;;a note",
      `${fields.join("\t")}\nCy\tApr 3, 2026 12:00 AM\t3/31/2026 2:30 PM\t$1,234.50\t12,000\tN\tG\t4\t2|1`,
      await workbookOf({ a: [fields, [" Cy ", day, moment, 1234.5000000000002, 12000, 0, "Gone away", 4, "new;vip"]] }),
      '[{"name":"Cy","born":"3 April 2026","seen":"2026-03-31T14:30","salary":1.2345e3,"visits":"12000","active":false,"status":"g","City":"Köln","tags":[1,"vip"]}]',
    ]) {
      assert.is(await load(content), "1/0/0");
      assert.equal(await read(fields, ADDED), [
        '"Cy" "2026-04-03" "2026-03-31 14:30:00" "1234.50" 12000 false "g" 4 [1,2]',
      ]);
      await db.run("DELETE FROM people_tags; DELETE FROM people WHERE email IS NULL");
    }
  });

  test("what is ambiguous names its cause and the option, which settles it", async ({ load, read }) => {
    const text = "name;born;salary\nCy;03/04/2026;1,230\n";
    assert.equal((await load(text)).split("\n"), [
      '2 born: "03/04/2026" does not tell which number is the day and which the month. [dates]',
      '2 salary: "1,230" can mean 1230 or 1.230. [decimal]',
    ]);
    assert.is(await load(text, { dates: "mdy", decimal: "point" }), "1/0/0");
    assert.equal(await read(["born", "salary"], ADDED), ['"2026-03-04" "1230.00"']);
    assert.match(await load("name,born\na,31/01/2026\nb,01/31/2026\nc,01/02/2026"), /^4 born: .*\[dates\]$/);
    assert.is(await load("name,born\nDi,1/31/68", { yearsFrom: 1950 }), "1/0/0");
    assert.equal(await read(["born"], { name: "Di" }), ['"1968-01-31"']);
  });

  test("every error is reported by row and column, and nothing is saved", async ({ load, read, db }) => {
    const text = `id,Full name,email,born,salary,status,City
      100,Changed,ann@a.test,,,,
      ,,nobody,46112,1.2345,lost,Atlantis
      ,Twin,bob@a.test,,,,
      ,Good,,,,,
      x,Bad key,,,,,
      ,Where,,,,,Paris
      ,Smith, John,,,,,Kyiv
      Total,,,,30,,`;
    assert.equal((await load(text)).split("\n"), [
      "3 Full name: Is required",
      "3 email: Must be an email address, such as name@example.com",
      `3 born: "46112" is a spreadsheet's count of days; format the column as dates and save it again`,
      "3 salary: Must have at most 2 digits after the point",
      "3 status: Must be one of: n, g",
      '3 City: There is no "Atlantis" to choose',
      "4 email: Another row has this value",
      "6 id: Must be a whole number",
      '7 City: Several options are called "Paris"; give one of their keys: 2, 3',
      "8 -: This row has 8 cells and the header has 7; a cell that holds the delimiter needs quotes",
      "9 -: This row looks like the total of the others; remove it",
    ]);
    assert.equal(await read(["name"]), ['"Ann"', '"Bob"']);
    assert.is(Number(await db.value("SELECT COUNT(*) FROM festi_audit_log")), 0);
  });

  test("a check counts what it would do, and saves nothing", async ({ site, read }) => {
    const report = await importInto(site, "watched", "id,name\n100,Ann\n50,Rob\n,Cy", { mode: "check" });
    assert.equal([report.counts, report.isSaved], ["1/1/1", false]);
    assert.equal(await read(["name"]), ['"Ann"', '"Bob"']);
    assert.equal(await site.db.rows("SELECT what FROM heard"), []);
  });

  test("listeners and the audit log see each row that changes, and only its changed cells", async (site) => {
    const { load, read, db } = site;
    const store = "watched";
    assert.is(await load("id,name,email\n100,Ann,ann@a.test\n50,Rob,bob@a.test\n,Cy,", { store }), "1/1/1");
    assert.equal(await read(["code"]), ["null", '"stamped"', '"name"']);
    assert.equal(await db.rows("SELECT what FROM heard ORDER BY id"), [{ what: "edit" }, { what: "insert" }]);
    const { entries } = await site.rpc()("store.history", { store, key: 50 });
    assert.equal([entries.length, entries[0].by, entries[0].changes.name], [1, "admin", { old: "Bob", new: "Rob" }]);
    assert.is(await load("name\nDi\n?", { store }), "3 name: Give a real name");
    assert.is(await load("name\nDi\n!", { store }).catch(({ message }) => message), "broken listener");
    assert.is((await read(["name"])).length, 3);
  });

  test("an empty cell clears, a missing one keeps, and a new row takes defaults", async ({ load, read }) => {
    assert.is(await load("id,name,email,active,status\n100,Ann,,,\n50,Rob\n,Cy,,,\n7,Di,,,"), "2/2/0");
    assert.equal(await read(["email", "active", "status"]), [
      "null false null",
      'null true "n"',
      "null true null",
      '"bob@a.test" true "n"',
    ]);
  });

  test("a row that the database numbers never takes a key that the file brings", async ({ load, read, site }) => {
    const next = (await site.rpc()("store.insert", { store: "people", values: { name: "Al", id: null } })).key + 1;
    assert.is(await load(`id,name\n,First\n${next},Keyed\n5000,Keyed`), "3/0/0");
    assert.equal(await read(["id"], { name: "First" }), ["5001"]);
    assert.is(await load("id,name\n6000,Last"), "1/0/0");
    assert.is((await site.rpc()("store.insert", { store: "people", values: { name: "Zed" } })).key, 6001);
    assert.is(await load("id,name\n9000,One\n6002,Two\n100,Anna", { store: "numbered" }), "2/1/0");
  });

  test("a row may refer to one further down, by key or by label", async ({ load, site }) => {
    assert.is(await load("id,name,boss\n1,Low,2\n2,Mid,Top\n3,Top,Chief\n,Chief,\n50,Bob,Low"), "4/1/0");
    const { rows } = await site.rpc()("store.list", { store: "people", filter: { id: { lte: 50 } }, sort: "id" });
    assert.equal(
      rows.map(({ _labels }) => _labels.boss_id),
      ["Mid", "Top", "Chief", "Low"],
    );
    assert.is(
      await load("id,name,boss\n8,A,9\n9,B,8"),
      '2 boss: There is no "9" to choose\n3 boss: There is no "8" to choose',
    );
  });

  test("labels are looked up among the options that the row's other cells leave", async ({ load, read }) => {
    assert.is(await load("name,city_id,country\nCy,Paris,us\nDi,Paris,fr", { store: "places" }), "2/0/0");
    assert.equal(await read(["city_id"], ADDED), ["3", "2"]);
  });

  test("links are replaced, and a label may hold a comma", async ({ load, read }) => {
    assert.is(await load('id,tags\n100,"big, old"\n50,"new, vip"'), "0/2/0");
    assert.equal(await read(["tags"]), ["[3]", "[1,2]"]);
    assert.is(await load('id,tags\n100,\n50,"2,1"'), "0/1/1");
    assert.equal(await read(["tags"]), ["[]", "[1,2]"]);
  });

  test("a composite key finds exactly one row", async ({ load, db }) => {
    await db.run("INSERT INTO cells VALUES (1, 'a', 'p'), (1, '', 'q'), (2, 'a', 'r')");
    assert.is(await load("y,x,v\na,1,P\n,1,Q\nb,2,S", { store: "cells" }), "1/2/0");
    assert.equal((await db.rows("SELECT v FROM cells ORDER BY x, y")).map(({ v }) => v).join(""), "QPrS");
  });

  test("other fields can find the row", async ({ load, read }) => {
    assert.is(await load("email,name\nbob@a.test,Rob\ncy@a.test,Cy", { store: "by_email" }), "1/1/0");
    assert.is(await load("name,code\nRob,x", { key: ["name"] }), "0/1/0");
    assert.equal(await read(["id", "code"], { name: "Rob" }), ['50 "x"']);
    assert.is(await load("status,code\nn,y", { key: ["status"] }), '2 -: More than one row has the key "n"');
    assert.is(await load("code\ny", { key: ["name"] }), '- -: No column fills "name". [map]');
  });

  test("columns are mapped, left out or refused, and never guessed", async ({ site, load, read }) => {
    const { counts, columns } = await importInto(site, "people", "id,Who,shout,secret,Misc\n50,Rob,X,pw,1", {
      map: { who: "name" },
    });
    assert.is(counts, "0/1/0");
    assert.equal(
      columns.map(({ field, isUsed }) => `${field} ${isUsed}`),
      ["id true", "name true", "shout false", "secret false", "undefined false"],
    );
    assert.is(await site.db.value("SELECT secret FROM people WHERE id = 50"), null);
    assert.is(await load("name,emial\nCy,x"), '- emial: There is no field "emial". Did you mean "email"? [map]');
    assert.is(await load("name,Full name\nCy,x"), '- Full name: Column A fills "name" already. [map]');
    assert.match(await load("a,b\n1,2"), "No column names a field. The fields are: id, name");
    assert.is(await load("name,emial,name\nx,x,Cy", { map: { emial: "", C: "name" } }), "1/0/0");
    assert.equal(await read(["name"], ADDED), ['"Cy"']);
    assert.match(await load("name\nCy", { map: { nope: "name" } }).catch(String), 'no column "nope"');
  });

  test("the action's keys say how its files are written", async ({ load, read }) => {
    assert.is(await load("Cy~03/04/2026~1.230", { store: "fixed" }), "1/0/0");
    assert.equal(await read(["name", "born", "salary"], ADDED), ['"Cy" "2026-03-04" "1230.00"']);
  });

  test("row rules and field permissions bind an import", async ({ load, read }) => {
    const as = "agent";
    assert.is(await load("id,name\n50,Mine", { as }), "2 id: Another row has this value");
    assert.is(await load("id,salary\n100,99", { as }), '2 -: You may not change "Salary"');
    assert.is(await load("id,name,salary,owner\n100,Anna,10,8\n,Cy,,8", { as }), "1/1/0");
    assert.equal(await read(["name", "owner"]), ['"Anna" 7', '"Bob" 8', '"Cy" 7']);
  });

  test("an import needs its action and the right to write", async ({ load, read }) => {
    for (const options of [
      { as: "guest" },
      { store: "closed" },
      { store: "guarded" },
      { caller: { readOnly: "token" } },
    ])
      assert.is(await load("name\nCy", options).catch(({ code }) => code), "forbidden");
    assert.is(await load("name\nCy", { as: null }).catch(({ code }) => code), "unauthenticated");
    assert.is((await read(["name"])).length, 2);
  });

  test("an import can do no more than the store's forms", async ({ load }) => {
    assert.match(await load("id,name\n50,Rob", { store: "growing" }), /^2 -: .* has no action "edit"/);
    assert.is(await load("id,name\n50,Bob", { store: "dropbox" }), "2 id: Another row has this value");
    assert.equal((await load("id,name,email\n100,Anna,\n50,Bob,\n,Cy,c@a.test", { store: "narrow" })).split("\n"), [
      "2 name: Is read-only",
      '3 -: "Edit" does not apply to the row "50"',
      "4 email: Is read-only",
    ]);
    assert.is(await load("id,name\n50,Rob\n,Cy", { store: "bare" }), "1/1/0");
  });

  test("progress is told, and a caller who leaves has saved nothing", async ({ load, read }) => {
    const [text, told, leaving] = [`name\n${"Cy\n".repeat(300)}`, [], new AbortController()];
    const observer = { onProgress: (done) => done > 0 && leaving.abort() };
    assert.match(await load(text, { observer, caller: { waiter: leaving } }).catch(String), "cancelled");
    assert.is((await read(["name"])).length, 2);
    await load(text, { observer: { onProgress: (...pair) => told.push(pair) } });
    assert.equal(told.at(-1), [300, 300]);
  });
});

siteSuite("import's limits", { sql, files, accounts }, (test) => {
  test("the report keeps a thousand problems, and an observer hears of all", async (site) => {
    let heard = 0;
    const observer = { onProblem: () => heard++ };
    const report = await importInto(site, "people", `name,visits\n${"Cy,many\n".repeat(1200)}`, { observer });
    assert.equal([report.problems.length, report.problemCount, heard], [1000, 1200, 1200]);
  });

  test("a file that breaks off after good rows saves none", async (site) => {
    const { counts } = await importInto(site, "people", `name\n${"Cy\n".repeat(100)}"Di`);
    assert.match(counts, "row 102 starts with a quotation mark");
    assert.is(await site.db.value("SELECT COUNT(*) FROM people"), 0);
  });

  test("a file without rows is no problem", async (site) => {
    for (const content of ["[]", "id,name\n"]) {
      const { counts, isSaved } = await importInto(site, "people", content);
      assert.equal([counts, isSaved], ["0/0/0", true]);
    }
  });

  test("a check refuses an action's keys that cannot work", async () => {
    const actions = "[{ type: csvImport, primaryKey: [mail, secret], delimiter: ab }, { type: xlsx, decimal: comma }]";
    const store = `{ fields: [{ name: email }, { name: secret, type: password }], actions: ${actions} }`;
    const lines = (await problemsOf({ "definitions/Hr/stores/people.yaml": store }, { sql })).join("\n");
    for (const part of [
      'did you mean "email"',
      'looked up by "secret"',
      "not one character",
      '"decimal" has no meaning',
    ])
      assert.match(lines, part);
  });
});
