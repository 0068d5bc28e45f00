// Uploads: their names, their scaling, who may read them, and that a file exists exactly when its row says so.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import * as assert from "uvu/assert";
import { codeOf } from "../support/clients.js";
import { onEveryDatabase } from "../support/site.js";
import { messagesOf, storeOf, upload } from "../support/stores.js";

const picture = (width, height) =>
  sharp({ create: { width, height, channels: 3, background: "red" } })
    .png()
    .toBuffer();
const sizeOf = async ({ content }) =>
  sharp(Buffer.from(content, "base64"))
    .metadata()
    .then(({ width, height }) => [width, height]);
const textOf = ({ content }) => Buffer.from(content, "base64").toString();

const sql = `CREATE TABLE docs (id COUNTER, title VARCHAR(20), desk VARCHAR(9), one VARCHAR(40), named VARCHAR(60), photo VARCHAR(90),
  many TEXT, open VARCHAR(90), raw BLOB);`;
const files = {
  "secret.txt": "secret",
  "definitions/festi.yaml": "roles: { clerk: Clerk }",
  "definitions/A.yaml": `
    stores:
      docs:
        access: user
        actions: [list, info, insert, edit, remove]
        fields:
          - { name: title }
          - { name: desk }
          - { name: one, type: file }
          - { name: named, type: file, uploadDirPath: up, fileName: "%title%.txt" }
          - { name: photo, type: image, uploadDirPath: pics, fileName: p__ID__.__EXT__, resize: 40x40, thumb: 10x10 }
          - { name: many, type: multiFile, uploadDirPath: many, fileName: __ID__/__INDEX__-__NAME__.__EXT__ }
          - { name: open, type: file, httpPath: /static/ }
          - { name: raw }
        rowRules: [{ userType: clerk, search: { desk: a } }]
        listeners: [{ event: store.updateValues, handler: A.fail }]
      listed: { table: docs, fields: [{ name: one, type: file }], actions: [list] }
      fetched: { table: docs, fields: [{ name: one, type: file }], actions: [download] }`,
  "handlers/A.ts": `import { ValidationError } from "festi";
    export function fail(ctx, { values }) { if (values.desk === "fail") throw new ValidationError("No"); }`,
};

onEveryDatabase("files", { sql, files, accounts: { clerk: { role: "clerk" } } }, (test) => {
  const inFolder = ({ dir }, folder) => (existsSync(join(dir, folder)) ? readdirSync(join(dir, folder)).sort() : []);
  const fetch = (store, key, field, more) => store("download", { key, field, ...more });

  test("whatever an upload is called, it lands in its folder under a name that fits the column", async (site) => {
    const docs = storeOf(site, "docs");
    for (const name of [
      "../../a.txt",
      "C:\\up\\a.txt",
      ".htaccess",
      "a.php.txt",
      "",
      "a\0b\n.txt",
      `${"я".repeat(300)}.txt`,
      "__ID__%title%",
    ]) {
      const { key, row } = await docs.add({ one: upload(name, "body") });
      assert.match(row.one, /^[\da-f]{12}-[\p{L}\d_-]+(\.txt)?$/u);
      assert.is(readFileSync(join(site.dir, "data/uploads/docs", row.one), "utf8"), "body");
      await docs.remove(key);
    }
    assert.equal(inFolder(site, "data/uploads/docs"), []);
  });

  test("a download has the upload's name and bytes, and a type that no browser runs", async (site) => {
    const docs = storeOf(site, "docs");
    const { key } = await docs.add({ one: upload("Page.HTML", "<script>"), raw: upload("x", await picture(1, 1)) });
    const { content, ...about } = await fetch(docs, key, "one");
    assert.equal(
      [about, textOf({ content })],
      [{ name: "Page.html", contentType: "application/octet-stream", size: 8 }, "<script>"],
    );
    const raw = await fetch(docs, key, "raw");
    assert.equal([raw.name, raw.contentType, await sizeOf(raw)], [`raw-${key}.png`, "image/png", [1, 1]]);
    assert.equal(
      [await codeOf(fetch(docs, key, "photo")), await codeOf(fetch(docs, key, "title"))],
      ["not_found", "invalid"],
    );
  });

  test("only those who may read the row get its file, and no name leads to another", async (site) => {
    const { key, row } = await storeOf(site, "docs").add({ desk: "b", one: upload("a.txt", "private") });
    const clerk = storeOf(site, "docs", "clerk");
    assert.is(await codeOf(fetch(clerk, key, "one")), "not_found");
    assert.equal(Object.keys(await messagesOf(clerk.add({ desk: "a", one: row.one, many: [row.one] }))), [
      "one",
      "many",
    ]);
    assert.is(await codeOf(fetch(storeOf(site, "listed"), key, "one")), "forbidden");
    assert.is(textOf(await fetch(storeOf(site, "fetched"), key, "one")), "private");
    for (const name of ["../secret.txt", join(site.dir, "secret.txt")].filter((own) => own.length <= 60)) {
      await site.db.run(`UPDATE docs SET named = '${name}' WHERE id = ${key}`);
      assert.is(await codeOf(fetch(storeOf(site, "docs"), key, "named")), "not_found");
      await storeOf(site, "docs").set(key, { named: null });
    }
    assert.ok(existsSync(join(site.dir, "secret.txt")));
  });

  test("a name that is taken gets a number, and a row's own file is replaced", async (site) => {
    const docs = storeOf(site, "docs");
    const [first, second] = [
      await docs.add({ title: "a/b", named: upload("x", "1") }),
      await docs.add({ title: "a/b", named: upload("x", "2") }),
    ];
    assert.equal([first.row.named, second.row.named], ["a-b.txt", "a-b-2.txt"]);
    await docs.set(first.key, { named: upload("x", "3") });
    assert.equal(
      [textOf(await fetch(docs, first.key, "named")), textOf(await fetch(docs, second.key, "named"))],
      ["3", "2"],
    );
    assert.equal(
      [inFolder(site, "up"), Object.keys((await docs.history(first.key))[0].changes)],
      [["a-b-2.txt", "a-b.txt"], ["named"]],
    );

    for (const key of [first.key, second.key]) await codeOf(docs.set(key, { desk: "fail", named: upload("x", "4") }));
    await codeOf(docs.add({ desk: "fail", title: "new", named: upload("x", "5") }));
    assert.equal(
      [inFolder(site, "up"), textOf(await fetch(docs, first.key, "named"))],
      [["a-b-2.txt", "a-b.txt"], "3"],
    );

    await site.db.run(`UPDATE docs SET named = 'a-b.txt' WHERE id = ${second.key}`);
    await docs.remove(first.key);
    assert.is(textOf(await fetch(docs, second.key, "named")), "3");
  });

  test("an image is scaled down, never up, and has a thumbnail that goes with it", async (site) => {
    const docs = storeOf(site, "docs");
    const { key, row } = await docs.add({ photo: upload("big.jpg", await picture(200, 100)) });
    assert.is(row.photo, `p${key}.png`);
    assert.equal(
      [await sizeOf(await fetch(docs, key, "photo")), await sizeOf(await fetch(docs, key, "photo", { thumb: true }))],
      [
        [40, 20],
        [10, 5],
      ],
    );
    await docs.set(key, { photo: upload("small.png", await picture(4, 8)) });
    assert.equal(await sizeOf(await fetch(docs, key, "photo", { thumb: true })), [4, 8]);
    const cut = (await picture(900, 900)).subarray(0, 400);
    for (const content of ["<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/>", "GIF89a", cut])
      assert.equal(Object.keys(await messagesOf(docs.set(key, { photo: upload("a.png", content) }))), ["photo"]);
    await docs.set(key, { photo: null });
    assert.equal([inFolder(site, "pics"), inFolder(site, "pics/thumbs")], [["thumbs"], []]);
  });

  test("of several files, those that are named stay and the others go", async (site) => {
    const docs = storeOf(site, "docs");
    const { key, row } = await docs.add({ many: [upload("a.txt", "a"), upload("b.txt", "b")] });
    assert.equal(row.many, [`${key}/0-a.txt`, `${key}/1-b.txt`]);
    await docs.set(key, { many: [row.many[1], upload("c.txt", "c")] });
    assert.equal(
      [inFolder(site, `many/${key}`), textOf(await fetch(docs, key, "many", { index: 1 }))],
      [["1-b.txt", "1-c.txt"], "c"],
    );
  });

  test("a folder that another server publishes takes no file that could run", async (site) => {
    for (const name of ["a.php", "a.HTML", "a.svg"])
      assert.match(
        (await messagesOf(storeOf(site, "docs").add({ open: upload(name, "x") }))).open,
        "cannot be published",
      );
  });
});
