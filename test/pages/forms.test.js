// Forms without a script: every kind of input, files, dependent options, and a session that has ended.
import express from "express";
import * as assert from "uvu/assert";
import { storeUrl } from "../support/faces.js";
import { listenOn, PASSWORD, siteSuite } from "../support/site.js";
import { Visitor } from "../support/visitor.js";
import { picture, rowIn, WORKSHOP } from "../support/workshop.js";

const edit = async (site, key, store = "people") =>
  (await site.signedIn()).get(storeUrl(`App.${store}`, { action: "edit" }, key));
const add = async (site, values) => (await site.rpc()("store.insert", { store: "people", values })).key;

const files = {
  ...WORKSHOP.files,
  "definitions/festi.yaml": "roles: { clerk: Clerk }",
  "definitions/More.yaml": `
    stores:
      narrow:
        table: people
        fields:
          - { name: name }
          - { name: phone, onlyList: true }
          - { name: state, options: [new, ready], allowEmpty: true, required: true, showSearchInput: true }
          - { name: town_id, foreignStore: towns, showSearchInput: false }
          - { name: born, time: false }
        actions:
          - list
          - { type: insert, prefill: true, mode: page, title: Someone new, button: Hire, redirectUrl: "/people/%name%/" }
          - { type: edit, fields: [born, town_id], title: "About %name%" }
      tabbed:
        table: people
        sections: [{ name: only }]
        sectionsMode: tabs
        fields: [{ name: name }]
        actions: [list, insert, { type: edit, mode: dialog }]
      typed:
        table: people
        sections: [{ name: first }, { name: second, caption: And then }]
        fields:
          - { name: born, html5: false }
          - { name: name, section: second }
          - { name: phone, handler: More.phone }
          - { name: photo, type: file, httpPath: "https://files.example/up/" }
          - { name: papers, type: file, link: "/get/%name%/__NAME__/__EXT__" }
        actions: [list, info, edit]`,
  "handlers/More.ts": `
    import { html } from "festi";
    export const phone = (ctx, { step, name, value }) => (step === "input" ? html\`<input type="tel" name="\${name}" value="\${value}">\` : undefined);`,
};
const accounts = { pat: { role: "admin", password: PASSWORD }, cleo: { role: "clerk" } };

siteSuite("forms", { ...WORKSHOP, files, accounts }, (test) => {
  test("a form with every kind of input, sent untouched, changes nothing", async (site) => {
    const before = await rowIn(site, "people", 1);
    assert.is((await (await edit(site, 1)).submit()).text(".toast"), "Saved");
    assert.equal(await rowIn(site, "people", 1), before);
    assert.equal((await site.rpc()("store.history", { store: "people", key: 1 })).entries, []);
  });

  test("links and their options are saved, and bits that no option names are kept", async (site) => {
    const form = await edit(site, 1);
    assert.equal(form.attributes('[name="_bits.skills"][checked]', "value"), ["2:1"]);
    await form.submit({ "_bits.skills": ["4:1", "64:1", "2:3"], kit: ["", "1", "3"], extra: '{"b": 2}' });
    const { skills, kit, extra } = await rowIn(site, "people", 1);
    assert.equal([skills, kit, extra], [{ 1: 68, 3: 2 }, [1, 3], { b: 2 }]);
    await (await edit(site, 1)).submit({ kit: "", skills: ["", "3"], "_bits.skills": "64:1" });
    const after = await rowIn(site, "people", 1);
    assert.equal([after.skills, after.kit], [{ 3: 0 }, []]);
  });

  test("files are uploaded, kept, added to, served to those who may read the row, and removed", async (site) => {
    const key = await add(site, { name: "Filer" });
    const page = new File(["<script>x()</script>"], "pagé.html", { type: "text/html" });
    await (await edit(site, key)).submit({
      photo: new File([await picture(40)], "me.png"),
      papers: page,
      scan: new File(["abc"], "s"),
    });
    await (await edit(site, key)).submit({ papers: new File(["2"], "two.txt") });
    const record = await site.pages().get(storeUrl("App.people", { action: "info" }, key));
    const [photo, first, second, scan] = record.attributes('.values a[href*="download"]', "href");
    const fetched = (path, headers, login = "admin") =>
      fetch(site.url + path, { headers: { Authorization: `Bearer ${site.tokens[login]}`, ...headers } });

    const thumb = await fetched(record.attributes(".values img", "src")[0]);
    assert.equal([thumb.headers.get("content-type"), thumb.headers.get("content-disposition")], ["image/png", null]);
    assert.is(Buffer.from(await thumb.arrayBuffer()).readUInt32BE(16), 8);
    assert.is(Buffer.from(await (await fetched(photo)).arrayBuffer()).readUInt32BE(16), 40);
    const saved = await fetched(first);
    assert.is(saved.headers.get("content-type"), "application/octet-stream");
    assert.match(saved.headers.get("content-disposition"), /^attachment; filename="pag.\.html"/);
    assert.is((await fetched(first, { "If-None-Match": saved.headers.get("etag") })).status, 304);
    assert.equal([await (await fetched(second)).text(), await (await fetched(scan)).text()], ["2", "abc"]);
    assert.is((await fetched(first, {}, "cleo")).status, 403);

    const had = await rowIn(site, "people", key);
    await (await edit(site, key)).submit({
      "_drop.photo": had.photo,
      "_drop.papers": had.papers[0],
      "_drop.scan": "bytes",
    });
    const left = await rowIn(site, "people", key);
    assert.equal([left.photo, left.papers, left.scan], [null, [had.papers[1]], null]);
  });

  test("an upload that is no image, too large or cut short is refused, and nothing is saved", async (site) => {
    const form = await edit(site, 2);
    const refused = await form.submit({ name: "Bob", photo: new File(["text"], "fake.png") });
    assert.equal([refused.status, refused.attributes("[aria-invalid]", "name")], [422, ["photo"]]);
    assert.is((await form.submit({ name: "Bob", papers: new File([Buffer.alloc(33 * 2 ** 20)], "big") })).status, 413);
    const headers = { "Content-Type": "multipart/form-data; boundary=x" };
    assert.is((await site.pages().send(form.path, { method: "POST", headers, body: "--x\r\nbroken" })).status, 422);
    assert.is((await rowIn(site, "people", 2)).name, "Bo");
  });

  test("a published file links to its own address", async (site) => {
    const content = Buffer.from("x").toString("base64");
    const key = await add(site, { name: "A/B" });
    const values = { photo: { name: "a.pdf", content }, papers: { name: "b.pdf", content } };
    const { row } = await site.rpc()("store.update", { store: "typed", key, values });
    assert.equal(
      (await site.pages().get(storeUrl("More.typed", { action: "info" }, key))).attributes("a.file", "href"),
      [`https://files.example/up/${row.photo}`, `/get/A%2FB/${row.papers.replace(".", "/")}`],
    );
  });

  test("a dependent select lists its parent's options, and is brought up to date without saving", async (site) => {
    const form = await edit(site, 3);
    assert.equal(form.texts("[name=town_id] option"), ["", "Lima"]);
    const again = await form.submit({ land_id: "1", name: "Cyd", _refresh: "options" });
    assert.equal(again.texts("[name=town_id] option"), ["", "Bergen", "Oslo"]);
    assert.is((await rowIn(site, "people", 3)).name, "Cy");
    await again.submit({ town_id: "2" });
    const { name, town_id } = await rowIn(site, "people", 3);
    assert.equal([name, town_id], ["Cyd", 2]);
  });

  test("a form with tabs gets a page, unless its mode asks for a dialog", async (site) => {
    const list = await site.pages().get(storeUrl("More.tabbed", { search: "Ada" }));
    assert.equal([list.texts(".page-head [data-dialog]").length, list.texts("tbody [data-dialog]").length], [0, 1]);
  });

  test("an action's keys choose its form's fields, words, first values and way on", async (site) => {
    const visitor = await site.signedIn();
    const list = await visitor.get(storeUrl("More.narrow", { search: "Ada" }));
    assert.equal([list.texts(".page-head [data-dialog]").length, list.texts("tbody [data-dialog]").length], [0, 1]);
    const fresh = await list.follow(".page-head .primary");
    assert.equal([fresh.text("h1"), fresh.text("[data-save]")], ["Someone new", "Hire"]);
    assert.equal(fresh.entries().slice(2), [
      ["name", "Ada"],
      ["state", "new"],
      ["town_id", "1"],
      ["town_id", ""],
      ["born", "1990-01-02 03:04:05"],
    ]);
    assert.equal(fresh.texts("[name=state] option"), ["", "new", "ready"]);
    assert.equal(fresh.attributes("select[data-widget]", "name"), ["state"]);
    assert.is((await fresh.submit({ name: "Di?", born: "" })).path, "/people/Di%3F/");

    const narrow = await visitor.get(storeUrl("More.narrow", { action: "edit" }, 2));
    assert.equal([narrow.text("h1"), narrow.texts(".form-row .label")], ["About Bo", ["Town", "Born"]]);
    assert.equal(narrow.attributes("[name=born]", "type"), ["date"]);
  });

  test("sections group a form and a record, and a field may have a plain input or its function's", async (site) => {
    const form = await site.pages().get(storeUrl("More.typed", { action: "edit" }, 1));
    assert.equal([form.texts("form h2"), form.texts("#section-2 label")], [["First", "And then"], ["Name*"]]);
    assert.equal(form.attributes("[name=born], [name=phone]", "type"), ["text", "tel"]);
    assert.equal((await site.pages().get(storeUrl("More.typed", { action: "info" }, 1))).texts(".section-head"), [
      "First",
      "And then",
    ]);
    assert.equal((await edit(site, 1)).texts("#field-0-hint, #field-0-disclaimer"), [
      "As in the passport",
      "Cannot be a number",
    ]);
  });

  test("what was typed survives a session that has ended", async (site) => {
    const form = await edit(site, 2, "staff");
    form.visitor.cookies.clear();
    const signIn = await form.submit({ phone: "line one" });
    const held = await signIn.submit({ login: "pat", password: PASSWORD });
    assert.is((await rowIn(site, "staff", 2)).phone, null);
    assert.is((await held.submit()).text(".toast"), "Saved");
    assert.is((await rowIn(site, "staff", 2)).phone, "line one");
  });

  test("under a prefix, every address on every kind of page keeps it", async (site) => {
    const photo = { name: "p.png", content: (await picture(4)).toString("base64") };
    const key = await add(site, { name: "Far", land_id: 3, photo, kit: [1] });
    await site.rpc()("store.update", { store: "people", key, values: { phone: "(11) a-1" } });
    const server = await listenOn(express().use("/org/3", site.app));
    const visitor = new Visitor(server.url, site.pages().headers);
    const paths = [
      ...["people", "staff", "lands"].map((store) => storeUrl(`App.${store}`)),
      ...["info", "edit", "remove"].map((action) => storeUrl("App.people", { action }, key)),
      storeUrl("App.lands", { action: "info" }, 3),
      storeUrl("App.towns", { "parent.land_id": 3 }),
      storeUrl("App.signup", { action: "insert" }),
      storeUrl("App.tools", { action: "batchInsert" }),
    ];
    const pages = await Promise.all(paths.map((path) => visitor.get(`/org/3${path}`))).finally(server.close);
    for (const page of pages) {
      const names = ["href", "src", "action", "formaction", "data-source", "data-path"];
      const addresses = names.flatMap((name) => page.attributes(`[${name}]`, name));
      assert.equal([page.status, addresses.filter((address) => !/^(#|\/org\/3\/(?!org))/.test(address))], [200, []]);
    }
  });

  test("`back` never leads to another site", async (site) => {
    for (const back of ["//evil.example", "/\\evil.example", "/\t/evil.example", "https://evil.example"]) {
      const form = await (await site.signedIn()).get(storeUrl("App.staff", { action: "edit", back }, 2));
      assert.is((await form.submit()).url.pathname, "/festi/staff/App/");
    }
  });
});
