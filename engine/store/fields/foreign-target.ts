// The table that a field refers to: found at load, and then queried under the caller's permissions.
import { permits } from "../../core/permissions.ts";
import { type Column, type ForeignKey, findColumn, type Table } from "../../database/catalog.ts";
import { type ColumnRef, columnRef } from "../../database/conditions.ts";
import { raw, type Sql, sql, TRUE } from "../../database/sql.ts";
import type { Place } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import { compileSql } from "../compile/conditions.ts";
import { fromOf, noSuchColumn } from "../joins.ts";
import type { Store } from "../model.ts";
import { labelColumnsOf } from "../naming.ts";
import { isSelfContained, lookupFor, reachOf } from "../rules.ts";
import type { View } from "../view.ts";
import type { FieldSource } from "./field-type.ts";

/** What a query calls the table where no SQL of the definition's has to name it. */
export const ANONYMOUS: Sql = raw("festi_foreign");

export interface ForeignTarget {
  readonly table: Table;
  /** Set where that store's permission and row rules bind. */
  readonly foreignStore: string | undefined;
  readonly alias: Sql;
  /** What the definition's SQL is tried on. */
  readonly trial: Sql;
  readonly key: Column;
  readonly labels: readonly Column[];
  /** The label as SQL, in place of columns. */
  readonly expression: Sql | undefined;
  /** By a field's name, a column's, or `alias.column`. */
  find(name: string): Column | undefined;
}

export const constraintsOn = (table: Table, { name }: Column): ForeignKey[] =>
  table.foreignKeys.filter(({ columns }) => columns.length === 1 && columns[0] === name);

function findTable({ definition, place, store, linker, refuse }: FieldSource, constraints: readonly ForeignKey[]) {
  const { foreignStore, foreignTable = constraints[0]?.table } = definition;
  if (foreignStore !== undefined) {
    if (definition.foreignTable !== undefined) refuse("foreignTable", 'keep one of "foreignStore" and "foreignTable"');
    const head = linker.storeHead(foreignStore, store.plugin, place.at("foreignStore"));
    return { head, table: head?.table };
  }
  if (foreignTable !== undefined) return { table: linker.table(foreignTable, place.at("foreignTable")) };
  refuse(
    "foreignStore",
    `${quote(definition.name)} has no foreign key constraint; add "foreignStore" or "foreignTable"`,
  );
  return {};
}

/** Returns undefined, having reported why, where the definition and the constraints do not settle it. */
export function findTarget(source: FieldSource, constraints: readonly ForeignKey[]): ForeignTarget | undefined {
  const { definition, place, linker, refuse } = source;
  const {
    foreignKeyField,
    foreignValueField: label,
    valuesWhere,
    condition,
    foreignOrderBy,
    valuesOrderBy,
  } = definition;
  const { head, table } = findTable(source, constraints);
  if (!table) return undefined;

  const name = definition.alias ?? (head?.source ? head.name : table.name);
  const exactly = (wanted: string) => (head ? head.columnNamed(wanted) : findColumn(table, wanted));
  const find = (wanted: string) =>
    exactly(wanted) ?? (wanted.startsWith(`${name}.`) ? exactly(wanted.slice(name.length + 1)) : undefined);
  const columnAt = (wanted: string, at: Place): Column | undefined =>
    find(wanted) ?? void linker.problems.error(at, noSuchColumn(table, wanted));

  const ownKey = head?.keyColumns.map((column) => column.name) ?? table.primaryKey;
  const constraint = constraints.find((candidate) => candidate.table === table.name);
  const keyName = foreignKeyField ?? constraint?.references[0] ?? (ownKey.length === 1 ? ownKey[0] : undefined);
  if (keyName === undefined)
    refuse("foreignKeyField", `table ${quote(table.name)} has no key of one column; add "foreignKeyField"`);
  const key = keyName === undefined ? undefined : columnAt(keyName, place.at("foreignKeyField"));

  const isExpression = typeof label === "string" && label.includes("(") && !find(label);
  const hasSql = [isExpression && label, valuesWhere, condition, foreignOrderBy, valuesOrderBy].some(
    (text) => typeof text === "string" && !find(text),
  );
  const alias = hasSql || definition.alias ? linker.dialect.quote(name) : ANONYMOUS;
  const trial = sql`${head?.source ? linker.dialect.rowsAsTable(table.columns, []) : table.sql} AS ${alias}`;
  const at = place.at("foreignValueField");
  const expression = isExpression ? sql`(${compileSql({ value: label, place: at }, linker)})` : undefined;
  if (expression) void linker.probe.run(sql`SELECT ${expression} FROM ${trial} WHERE 1 = 0`, at);
  const named = isExpression ? [] : at.items(label).flatMap((part) => columnAt(part.value, part.place) ?? []);
  const labels = label === undefined ? labelColumnsOf(table) : named;
  return key && { table, foreignStore: head?.id, alias, trial, key, labels, expression, find };
}

/** Inside the store's own query, a second table of the same name would hide the first. */
export function checkAlias({ store, definition, refuse }: FieldSource, { alias, table }: ForeignTarget): void {
  if ([store, ...store.joins].some((other) => other.alias.text === alias.text)) {
    const name = quote(definition.alias ?? table.name);
    refuse("alias", `${name} is in the query already; give it another "alias", and use that in this field's SQL`);
  }
}

export interface ForeignQuery {
  readonly from: Sql;
  readonly where: Sql;
  readonly key: ColumnRef;
  readonly label: Sql;
}

function reachIn(view: View, store: Store, key: ColumnRef, alias: Sql): Sql {
  const lookup = lookupFor(store, view.caller, view.request);
  if (isSelfContained(store)) return reachOf(store, view.caller, lookup, alias);
  const theirs = columnRef(key.column, store.alias).sql;
  const from = fromOf(store, view.sourceOf(store));
  return sql`${key.sql} IN (SELECT ${theirs} FROM ${from} WHERE ${reachOf(store, view.caller, lookup)})`;
}

export const mayRead = (view: View, target: ForeignTarget): boolean =>
  target.foreignStore === undefined || view.foreignStoreOf(target) !== undefined;

/** Undefined where the caller may not read the store that is referred to. */
export function queryTarget(view: View, target: ForeignTarget, alias = target.alias): ForeignQuery | undefined {
  const { dialect, caller } = view;
  const store = view.foreignStoreOf(target);
  if (target.foreignStore !== undefined && !store) return undefined;
  const key = columnRef(target.key, alias);
  const isReadable = (column: Column): boolean =>
    !store?.fields.some((field) => field.column === column && (field.secret || !permits(caller, field.readGuard)));
  const columns = target.labels.filter(isReadable).map((column) => columnRef(column, alias).sql);
  const parts = (target.expression ? [target.expression] : columns).map(dialect.asText);
  const words = parts.length > 1 ? dialect.joinWords(parts, raw("' '")) : parts[0];
  const keyText = target.key.kind === "binary" ? dialect.asHex(key.sql) : dialect.asText(key.sql);
  const label = words ? sql`COALESCE(NULLIF(${words}, ''), ${keyText})` : keyText;
  const from = sql`${store ? view.sourceOf(store) : target.table.sql} AS ${alias}`;
  return { from, where: store ? reachIn(view, store, key, alias) : TRUE, key, label };
}

export function describeTarget(view: View, target: ForeignTarget) {
  const store = view.foreignStoreOf(target);
  const isKey = store?.keyColumns.length === 1 && store.keyColumns[0] === target.key;
  return { foreignStore: store?.id, refersToKey: store && isKey };
}
