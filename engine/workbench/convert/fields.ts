// Converts one `<field>`.
import type { Values } from "../../core/params.ts";
import { quote } from "../../definitions/suggest.ts";
import { FIELD_TYPES } from "../../store/fields/index.ts";
import { isReservedName, wordsOf } from "../../store/naming.ts";
import { FIELD, fit, takeKeys } from "./keys.ts";
import { PARENT_VALUE } from "./php-expression.ts";
import { type FieldDraft, handlerAt, type StoreScope, takePermission } from "./scope.ts";
import { isKnown, isYes, type Tag } from "./tag.ts";

/** PHP Festi's older types, as keys of this engine's. */
const OLD_TYPES = new Map<string, Values>([
  ["md5", { type: "password" }],
  ["timestamp", { type: "datetime" }],
  ["combo", { type: "select" }],
  ["autocomplete", { type: "text", autocomplete: true }],
  ["texthint", { type: "text", autocomplete: true }],
]);

/** The keys that no attribute of their name gives as it stands. */
const WORKED_OUT = ["name", "column", "type", "permission", "options", "handler", "valuesHandler", "foreignStore"];

type Reader = (text: string, tag: Tag, scope: StoreScope) => unknown;

const names: Reader = (text) => {
  const list = text.split(/[\s,|]+/).filter(Boolean);
  return list.length === 1 ? list[0] : list;
};

/** The attributes whose value is spelt otherwise here. */
const READERS: Readonly<Record<string, Reader>> = {
  ajaxChild: names,
  ajaxFormFields: names,
  width: (text) => text.replace(/^\d+$/, "$&px").replace(/^(\d+)\.\d+/, "$1"),
  locale: (text) => text.replace(/[.@].*/, ""),
  currency: (text) => text.toUpperCase(),
  filter: (text) => (isYes(text) ? text.replace(/^(true|yes|1)$/i, "text") : undefined),
  store: (text, _tag, { table }) => (text === table ? undefined : text),
  mask(text, tag) {
    if (!/^['"]?\w+['"]?\s*:\s*['"[{\w]/.test(text) || /^[\d9a*]+:/.test(text)) return text;
    const [option, , mask] = /['"]?mask['"]?\s*:\s*(['"])(.*?)\1/.exec(text) ?? [];
    if (!option || /[[\]{}|]/.test(mask ?? "")) return tag.lose("mask", "a mask here is one fixed shape of 9, a and *");
    if (text.replace(option, "").trim()) tag.remark("mask", "is carried over without its further options");
    return mask;
  },
  onValidateValue(text, tag, scope) {
    const [method = "", plugin] = text.split("::").reverse();
    return handlerAt(tag, plugin?.trim(), method.trim(), "refuses", scope);
  },
  cellViewHandler(_text, tag, scope) {
    const method = tag.take("method");
    return method
      ? handlerAt(tag, tag.take("plugin"), method, "cell", scope)
      : tag.lose("cellViewHandler", "it names no method");
  },
};

function typeOf(tag: Tag): Values {
  const written = tag.take("type");
  const type = Object.keys(FIELD_TYPES).find((name) => name.toLowerCase() === written?.toLowerCase());
  if (written === undefined || type) return { type };
  if (written === "md5")
    tag.remark("type", 'became "password", whose hash is another and needs a wider column; old values will not match');
  const old = OLD_TYPES.get(written.toLowerCase());
  if (old) return old;
  const isVirtual = !tag.has("name");
  tag.remark(
    "type",
    `is a PHP class, so the field is ${isVirtual ? '"virtual"; give it a "handler"' : "what its column is"}`,
  );
  return { type: isVirtual ? "virtual" : undefined };
}

/** `name` may also be `table.column` or `SQL as name`, and may be missing or taken. */
function homeOf(tag: Tag, keys: Values, scope: StoreScope): FieldDraft {
  const written = tag.take("name");
  const [, expression, alias] = /^(.*\S)\s+as\s+[`"]?(\w+)[`"]?$/is.exec(written ?? "") ?? [];
  const [, table, column] = /^(?:(\w+)\.)?([^(]+)$/.exec(alias ?? written ?? "") ?? [];
  const computed = expression ?? (column === undefined ? written : undefined);
  const store = table && table !== scope.table ? table : keys.store;
  const words = wordsOf(String(keys.type === "many2many" ? keys.foreignTable : keys.caption)).join("_");
  const stem = column ?? (/^\w+$/.test(words) && words !== "undefined" ? words : String(keys.type ?? "field"));
  const isTaken = (name: string): boolean =>
    isReservedName(name) ||
    scope.fields.some((other) => other.name === name) ||
    (name === scope.key && (!column || !!store));
  let name = isTaken(stem) && store ? `${store}_${stem}` : stem;
  for (let number = 2; isTaken(name); number++) name = `${stem.replace(/^\W/, "_")}_${number}`;
  const hasNoColumn = ["many2many", "composite", "sql", "virtual"].includes(String(keys.type));
  if (computed) return { name, expression: computed };
  if (!column) return { name, isCustom: hasNoColumn || keys.expression || keys.type === "handler" ? undefined : true };
  if (name === column || hasNoColumn || keys.expression || keys.isCustom) return { name, store };
  tag.remark("name", `cannot name this field too, so it is ${quote(name)}`);
  const isShared = scope.fields.some((other) => (other.column ?? other.name) === column && other.store === store);
  return isShared ? { name, expression: `${store ?? scope.table}.${column}` } : { name, column, store };
}

function optionsOf(tag: Tag, type: unknown, scope: StoreScope): Values {
  const options = tag.children("option");
  if (options.length === 0) return {};
  if (type === "composite") {
    const parts = options.flatMap((option) => {
      const [store, column] = [option.take("store"), option.text()];
      if (!isKnown(column)) return option.drop("only PHP could tell its column") ?? [];
      return store && store !== scope.table ? `${store}.${column}` : column;
    });
    return { options: parts };
  }
  // A Map, since an object would put whole numbers first.
  const captions = new Map<string, string>();
  let allowEmpty: true | undefined;
  for (const option of options) {
    const caption = option.text();
    const id = (option.raw("id") ?? option.raw("value") ?? caption).trim();
    if (!isKnown(id) || captions.has(id))
      option.drop(captions.has(id) ? "its id stands twice" : "only PHP could tell its id");
    else if (id === "") allowEmpty = option.notes.add(option.line, `${option} became "allowEmpty"`) ?? true;
    else captions.set(id, isKnown(caption) && caption ? caption : id);
    if (captions.has(id) && !isKnown(caption)) option.notes.add(option.line, `${option} has its id for a caption`);
  }
  return { options: captions.size > 0 ? captions : undefined, ...(allowEmpty && { allowEmpty }) };
}

/** `parentField` holds the key of the row above, where the store has a parent. */
function takeKey(key: string, tag: Tag, scope: StoreScope, parentField: string | undefined): unknown {
  const raw = tag.raw(key) ?? "";
  const filled = key === "valuesWhere" && parentField ? raw.replaceAll(PARENT_VALUE, `G%${parentField}%`).trim() : raw;
  const isExact = filled !== raw || (key === "separator" && raw !== "");
  const text = isExact && isKnown(filled) ? filled : tag.take(key);
  const read = READERS[key];
  return fit(FIELD, key, read && text !== undefined ? read(text, tag, scope) : text, tag);
}

function olderSpellings(tag: Tag, { type, time }: Values): Values {
  tag.pass("join", /^(true|yes|1)$/i, "a foreign key is always joined");
  const url = fit(FIELD, "autocomplete", tag.take("autocompleteUrl"), tag, "autocompleteUrl");
  const length = type === "datetime" && time === undefined ? tag.take("length") : undefined;
  return { ...(url !== undefined && { autocomplete: url }), ...(length && { time: Number(length) > 10 }) };
}

export function convertField(tag: Tag, scope: StoreScope, parentField: string | undefined): FieldDraft {
  const keys: Values = { ...typeOf(tag), ...takeKeys(FIELD, ["caption"], tag) };
  for (const key of Object.keys(FIELD.properties).filter((name) => ![...WORKED_OUT, "caption"].includes(name))) {
    const value = takeKey(key, tag, scope, parentField);
    if (value !== undefined) keys[key] = value;
  }
  Object.assign(keys, olderSpellings(tag, keys), optionsOf(tag, keys.type, scope));
  const { name, ...home } = homeOf(tag, keys, scope);
  const field: FieldDraft = { name, ...keys, permission: takePermission(tag, scope) };
  for (const [key, value] of Object.entries(home)) field[key] = value ?? field[key];
  if (field.type === "handler") {
    const words = wordsOf(`${keys.cellViewHandler ? "" : (tag.take("method") ?? "")} ${name}`.replace(/\W/g, " "));
    const method = `get${words.map((word) => word.replace(/^./, (letter) => letter.toUpperCase())).join("")}Field`;
    field.handler = handlerAt(tag, tag.take("plugin"), method, "field", scope);
    if (!field.handler) field.type = "readonly";
  }
  return field;
}
