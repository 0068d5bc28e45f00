// Finds the messages that Festi shows to people. Run alone, it prints those that a catalogue in locale/ lacks, as .po text.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { po } from "gettext-parser";
import { tsImport } from "tsx/esm/api";
import { parse } from "yaml";

const { captionOf } = await tsImport("../engine/store/naming.ts", import.meta.url);

const root = fileURLToPath(new URL("..", import.meta.url));
const STRING = String.raw`("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')`;
const SINGULAR = new RegExp(
  String.raw`(?:\b(?:t|later|ValueError|translator\(\))\(|\bmatching\(\s*/.*/i,)\s*${STRING}`,
  "g",
);
const PLURAL = new RegExp(String.raw`\bplural\(\s*${STRING},\s*${STRING}`, "g");
const SHOWN_KEYS = ["caption", "description", "hint", "emptyMessage"];

const unquoted = (literal) => literal.slice(1, -1).replace(/\\(.)/g, "$1");

function* sources(folder, pattern) {
  for (const name of readdirSync(join(root, folder), { recursive: true }).sort()) {
    if (pattern.test(name)) yield readFileSync(join(root, folder, name), "utf8");
  }
}

function* inDefinition(node) {
  for (const [key, value] of Object.entries(node ?? {})) {
    if (SHOWN_KEYS.includes(key) && typeof value === "string") yield value;
    else if (key === "options") yield* Array.isArray(value) ? [] : Object.values(value);
    else if (typeof value === "object") yield* inDefinition(value);
  }
}

/** The captions that a store's fields, and a key that it does not list, get from their names. */
function* impliedBy({ fields = [], primaryKey = "id" }) {
  for (const { name, caption, foreignStore } of fields) if (!caption) yield captionOf(name, Boolean(foreignStore));
  for (const name of [primaryKey].flat()) if (!fields.some((field) => field.name === name)) yield captionOf(name);
}

/** Each message with its plural, or with undefined. */
export function findMessages() {
  const messages = new Map();
  for (const folder of ["engine", "handlers", "definitions/Jimbo", "definitions/Rpc", "themes"]) {
    for (const text of sources(folder, /^(?!Shop).*\.(ts|njk)$/)) {
      for (const [, literal] of text.matchAll(SINGULAR)) messages.set(unquoted(literal), undefined);
      for (const [, one, many] of text.matchAll(PLURAL)) messages.set(unquoted(one), unquoted(many));
    }
  }
  for (const text of sources("definitions/Jimbo", /(menu|plugin|festi_\w+)\.yaml$/)) {
    for (const message of inDefinition(parse(text))) messages.set(message, undefined);
  }
  for (const text of sources("definitions/Jimbo/stores", /\.yaml$/)) {
    for (const message of impliedBy(parse(text))) messages.set(message, undefined);
  }
  for (const text of sources("definitions/Rpc", /plugin\.yaml$/)) {
    for (const message of inDefinition(parse(text))) messages.set(message, undefined);
  }
  return messages;
}

export const readCatalogue = (language) =>
  po.parse(readFileSync(join(root, "locale", `${language}.po`))).translations[""];

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const known = readCatalogue(process.argv[2]);
  for (const [message, plural] of findMessages()) {
    const rest = plural ? `msgid_plural ${JSON.stringify(plural)}\nmsgstr[0] ""` : 'msgstr ""';
    if (!known[message]) console.log(`msgid ${JSON.stringify(message)}\n${rest}\n`);
  }
}
