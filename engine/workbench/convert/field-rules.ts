// Takes out of a converted field what PHP Festi ignored and this engine would refuse, with a note for each.
import type { Values } from "../../core/params.ts";
import { listNames, quote } from "../../definitions/suggest.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import { NEEDS } from "../../store/compile/field.ts";
import { FIELD_TYPES, impliedType } from "../../store/fields/index.ts";
import { type FieldDraft, type StoreScope, withRowValues } from "./scope.ts";
import type { Tag } from "./tag.ts";

type Key = keyof FieldDefinition;

export interface Surroundings {
  readonly sections: readonly string[];
  /** The names that `C%name%` may have. */
  readonly conditions: readonly string[];
  readonly hasChild: boolean;
}

const ownersOf = (key: string): string[] =>
  Object.entries(FIELD_TYPES).flatMap(([name, { keys }]) => (keys.includes(key as Key) ? name : []));

/** Why a key cannot stay, if it cannot. */
function objectionTo(key: string, field: FieldDraft, scope: StoreScope, around: Surroundings): string | undefined {
  const value = field[key];
  const type = impliedType(JSON.parse(JSON.stringify(field))) ?? "text";
  const owners = ownersOf(key);
  if (owners.length > 0 && !owners.includes(type)) return `it is for ${listNames(owners)} fields`;
  const needed = NEEDS.find(([name]) => name === key)?.[1];
  if (needed && !field[needed]) return `it needs ${quote(needed)}`;
  const isUnqueried = field.crypt || field.isCustom || type === "virtual" || type === "password";
  if (
    ["sorting", "filter", "autocomplete"].includes(key) &&
    value &&
    (isUnqueried || (type === "many2many" && key === "sorting"))
  )
    return "no query can read this field";
  const hasNoColumn = FIELD_TYPES[type].newColumn === undefined;
  if (["store", "isCustom", "expression"].includes(key) && (hasNoColumn || (key !== "expression" && field.expression)))
    return "the field's value comes from elsewhere";
  if (key === "separator" && field.format) return '"format" says how the parts are joined';
  if (key === "permission" && field.name === scope.key) return "the key is part of every row";
  if (key === "section" && !around.sections.includes(String(value))) return "there is no such section";
  if (key === "clicable" && value === true && !around.hasChild) return "the store has no child relation";
  if (key === "default" && type === "datetime" && !/^(now|today|[\d: T-]+)$/.test(String(value)))
    return "a default here is a date, now or today";
  const [, condition] =
    [...String(value).matchAll(/\bC%(\w+)%/g)].find(([, name = ""]) => !around.conditions.includes(name)) ?? [];
  return condition && `no <search> or <filters> gives ${quote(condition)}`;
}

function keepKnownFields(field: FieldDraft, tag: Tag, { fields }: StoreScope): void {
  const isField = (name: unknown): boolean => fields.some((other) => other.name === name);
  for (const key of ["ajaxParent", "ajaxChild", "ajaxFormFields"]) {
    const named = [field[key] ?? []].flat();
    if (named.every(isField)) continue;
    tag.remark(
      key,
      `is carried over without ${listNames(named.filter((name) => !isField(name)).map(quote))}: no such field`,
    );
    field[key] = named.some(isField) ? named.filter(isField) : undefined;
  }
}

export function settleField(field: FieldDraft, tag: Tag, scope: StoreScope, around: Surroundings): void {
  keepKnownFields(field, tag, scope);
  if (field.type === "datetime" && /^(now\(\)|now|current_\w+(\(\))?)$/i.test(String(field.default)))
    field.default = /date/i.test(String(field.default)) ? "today" : "now";
  for (const key of Object.keys(field)) {
    const objection = field[key] === undefined ? undefined : objectionTo(key, field, scope, around);
    if (objection && key === "options") for (const option of tag.children("option")) option.drop(objection);
    else if (objection) tag.lose(key, objection);
    if (objection || field[key] === undefined) delete (field as Values)[key];
  }
  for (const key of ["url", "link", "fileName"].filter((name) => name in field))
    field[key] = withRowValues(field[key], tag, key, scope);
  const lacking = FIELD_TYPES[field.type as "sql"]?.needs?.find((key) => !(key in field));
  if (lacking || (field.type === "select" && !field.options)) {
    tag.remark(
      "type",
      `lacks its ${quote(lacking ?? "options")}, so the field is ${lacking ? '"virtual"' : "what its column is"}`,
    );
    for (const key of Object.keys(field).filter(
      (name) => lacking && (ownersOf(name).length > 0 || /^(sorting|filter)$/.test(name)),
    ))
      delete (field as Values)[tag.lose(key, "the field is virtual") ?? key];
    field.type = lacking && "virtual";
  }
  if (field.crypt) tag.remark("crypt", 'needs "crypt" in festi.yaml, and what PHP Festi encrypted must be saved again');
  if (field.type === "composite" && /<(?!br\s*\/?>)\w/i.test(String(field.format)))
    tag.remark("format", "holds HTML, which pages here show as text");
}
