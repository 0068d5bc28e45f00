// Converts `<search>`, `<filters>` and `<externalValues>`: PHP Festi's `column&OPERATOR` keys become the filter language.
import type { Values } from "../../core/params.ts";
import { scalarOf } from "./keys.ts";
import { ownColumn, type StoreScope } from "./scope.ts";
import { isKnown, type Tag } from "./tag.ts";

const COMPARISONS = new Map(
  Object.entries({ "=": "eq", "!=": "ne", "<>": "ne", ">": "gt", ">=": "gte", "<": "lt", "<=": "lte" }),
);
/** What PHP Festi leaves unquoted. */
const MOMENT = /^(NOW|CURRENT_DATE|CURRENT_TIME)(\(\))?$/;

const listOf = (text: string) => text.split(",").map((item) => scalarOf(item.trim()));

function operatorsFor(operator: string, text: string): Values | undefined {
  if (text === "NOT NULL" && ["=", "IS"].includes(operator)) return { isNull: false };
  if (text === "NULL" || operator.startsWith("IS"))
    return /^(=|IS|!=|<>|IS NOT)$/.test(operator) ? { isNull: ["=", "IS"].includes(operator) } : undefined;
  const comparison = COMPARISONS.get(operator);
  if (comparison) return MOMENT.test(text) ? undefined : { [comparison]: scalarOf(text) };
  if (operator === "IN" || operator === "NOT IN") return { [operator === "IN" ? "in" : "notIn"]: listOf(text) };
  const contained = /^I?LIKE$/.test(operator) ? /^%([^%_]+)%$/.exec(text)?.[1] : undefined;
  if (contained) return { contains: contained };
  const [gte, lte, more] = operator === "BETWEEN" ? listOf(text.replace(/\sAND\s/i, ",")) : [];
  return lte !== undefined && more === undefined ? { gte, lte } : undefined;
}

/** For what the filter language cannot say. */
function sqlFor(column: string, operator: string, text: string): string | undefined {
  const moment = MOMENT.exec(text)?.[1]?.replace("NOW", "CURRENT_TIMESTAMP");
  if (moment && COMPARISONS.has(operator)) return `${column} ${operator} ${moment}`;
  const isPlain = /^(NOT )?I?LIKE$/.test(operator) && !/\\|[SCG]%\w+%/.test(text);
  return isPlain ? `${column} ${operator} '${text.replaceAll("'", "''")}'` : undefined;
}

/** The entries of one element. One that cannot be read is a limit that is lost. */
function* entriesOf(table: Tag, list: string, item: string, scope: StoreScope) {
  for (const tag of table.items(list, item)) {
    const [written = "", text] = [tag.raw("field")?.trim(), tag.text()];
    const [column = "", operator = "="] = written.split(/\s*&\s*(.*)/).filter(Boolean);
    const refuse = (why: string): void => {
      tag.notes.isGuardLost = true;
      tag.drop(why);
    };
    const attribute = /\bS%(?!auth_(id|login|role)%)(\w+)%/.exec(text)?.[2];
    if (attribute)
      tag.notes.add(tag.line, `S%${attribute}% is an attribute of the account here; set it on each account`);
    if (!isKnown(written + text)) refuse("only PHP could tell its value");
    else if (!/^[\w.]+$/.test(column) || /^sql_(or|and)$/.test(column)) refuse("it names no column");
    else yield { column: ownColumn(column, scope), operator: operator.toUpperCase(), text, refuse };
  }
}

/** `where` is SQL that every row must meet as well. */
export function convertConditions(table: Tag, scope: StoreScope): { keys: Values; where: string[] } {
  const [search, filters, forced] = [new Map<string, Values>(), new Map<string, unknown>(), new Map<string, unknown>()];
  const where: string[] = [];
  function limit({
    column,
    operator,
    text,
    refuse,
  }: {
    column: string;
    operator: string;
    text: string;
    refuse(why: string): void;
  }) {
    const operators = operatorsFor(operator, text);
    const statement = sqlFor(column.includes(".") ? column : `${scope.table}.${column}`, operator, text);
    const before = search.get(column) ?? {};
    if (Object.keys(operators ?? {}).some((key) => key in before)) refuse("it stands twice");
    else if (operators) search.set(column, { ...before, ...operators });
    else if (statement) where.push(statement);
    else refuse("the filter language has no such condition");
  }
  for (const entry of entriesOf(table, "search", "filter", scope)) limit(entry);
  for (const entry of entriesOf(table, "filters", "filter", scope)) {
    const { column, operator, text, refuse } = entry;
    if (operator !== "=" || MOMENT.test(text)) limit(entry);
    else if (text === "" || filters.has(column)) refuse(text === "" ? "it has no value" : "it stands twice");
    else filters.set(column, text === "NULL" ? null : text.includes(",") ? listOf(text) : scalarOf(text));
  }
  for (const { column, text, refuse } of entriesOf(table, "externalValues", "value", scope)) {
    if (MOMENT.test(text)) refuse('give the field "default: now" and "readonly: true", or set it in a listener');
    else if (forced.has(column)) refuse("it stands twice");
    else forced.set(column, text === "NULL" ? null : scalarOf(text));
  }
  const plain = [...search].map(([column, all]) => [column, Object.keys(all).join() === "eq" ? all.eq : all] as const);
  const parts = { search: plain, filters: [...filters], externalValues: [...forced] };
  const filled = Object.entries(parts).filter(([, entries]) => entries.length > 0);
  return { keys: Object.fromEntries(filled.map(([key, entries]) => [key, Object.fromEntries(entries)])), where };
}
