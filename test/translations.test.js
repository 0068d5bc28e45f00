// The second language is complete.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findMessages, readCatalogue } from "../scripts/messages.js";

const messages = findMessages();
const { "": _header, ...catalogue } = readCatalogue("uk");
const slotsOf = (text) => text.match(/%(\d\$)?s/g)?.length ?? 0;

test("every message has a Ukrainian translation with the same placeholders and all three plural forms", () => {
  assert.ok(messages.size > 200);
  const wrong = [...messages].filter(([message, plural]) => {
    const forms = catalogue[message]?.msgstr ?? [];
    return forms.length !== (plural ? 3 : 1) || forms.some((form) => form === "" || slotsOf(form) !== slotsOf(message));
  });
  assert.equal(wrong, []);
});

test("the catalogue has no message that Festi does not show", () => {
  assert.equal(
    Object.keys(catalogue).filter((message) => !messages.has(message)),
    [],
  );
});

test.run();
