// The table that a field refers to: found at load, and then queried under the caller's permissions.
import { permits } from "../../core/permissions.ts";
import { type Column, findColumn, type Table } from "../../database/catalog.ts";
import { type ColumnRef, columnRef } from "../../database/conditions.ts";
import { raw, type Sql, sql, TRUE } from "../../database/sql.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { labelColumnsOf } from "../naming.ts";
import { reachOf } from "../rules.ts";
import type { View } from "../view.ts";
import type { FieldSource } from "./field-type.ts";

const ALIAS = raw("festi_foreign");

export interface ForeignTarget {
  readonly table: Table;
  /** Set where that store's permission and row rules bind. */
  readonly foreignStore: string | undefined;
  readonly key: Column;
  readonly labels: readonly Column[];
}

/** Returns undefined, having reported why, where the definition and the constraint do not settle it. */
export function findTarget({
  definition,
  place,
  column,
  store,
  linker,
  refuse,
}: FieldSource): ForeignTarget | undefined {
  const { foreignStore, foreignTable, foreignKeyField, foreignValueField } = definition;
  const constraints = store.table.foreignKeys.filter(
    ({ columns }) => columns.length === 1 && columns[0] === column.name,
  );
  if (foreignStore !== undefined && foreignTable !== undefined)
    refuse("foreignTable", 'keep one of "foreignStore" and "foreignTable"');
  const tableName = foreignTable ?? constraints[0]?.table;
  if (foreignStore === undefined && tableName === undefined) {
    refuse(
      "foreignStore",
      `column ${quote(column.name)} has no foreign key constraint; add "foreignStore" or "foreignTable"`,
    );
    return undefined;
  }
  const head =
    foreignStore === undefined ? undefined : linker.storeHead(foreignStore, store.plugin, place.at("foreignStore"));
  const table = foreignStore === undefined ? linker.table(tableName ?? "", place.at("foreignTable")) : head?.table;
  if (!table) return undefined;

  function columnNamed(name: string, at: FieldSource["place"]): Column | undefined {
    const found = head ? head.columnNamed(name) : findColumn(table as Table, name);
    const names = table?.columns.map((other) => other.name) ?? [];
    if (!found)
      linker.problems.error(at, `table ${quote(table?.name)} has no column ${quote(name)}${suggest(name, names)}`);
    return found;
  }
  const ownKey = head?.keyColumns.map(({ name }) => name) ?? table.primaryKey;
  const constraint = constraints.find((candidate) => candidate.table === table.name);
  const keyName = foreignKeyField ?? constraint?.references[0] ?? (ownKey.length === 1 ? ownKey[0] : undefined);
  if (keyName === undefined)
    refuse("foreignKeyField", `table ${quote(table.name)} has no key of one column; add "foreignKeyField"`);
  const key = keyName === undefined ? undefined : columnNamed(keyName, place.at("foreignKeyField"));
  const named = place.at("foreignValueField").items(foreignValueField);
  const labels =
    named.length > 0 ? named.flatMap((name) => columnNamed(name.value, name.place) ?? []) : labelColumnsOf(table);
  return key && { table, foreignStore: head?.id, key, labels };
}

export interface ForeignQuery {
  readonly from: Sql;
  readonly where: Sql;
  readonly key: ColumnRef;
  readonly label: Sql;
}

/** Undefined where the caller may not read the store that is referred to. */
export function queryTarget(view: View, target: ForeignTarget): ForeignQuery | undefined {
  const { dialect, caller } = view;
  const store = view.foreignStoreOf(target);
  if (target.foreignStore !== undefined && !store) return undefined;
  const key = columnRef(target.key, ALIAS);
  const isReadable = (column: Column): boolean =>
    !store?.fields.some((field) => field.column === column && !(field.select && permits(caller, field.readGuard)));
  const parts = target.labels.filter(isReadable).map((column) => dialect.asText(columnRef(column, ALIAS).sql));
  const words = parts.length > 1 ? dialect.joinWords(parts) : parts[0];
  const keyText = target.key.kind === "binary" ? dialect.asHex(key.sql) : dialect.asText(key.sql);
  const label = words ? sql`COALESCE(NULLIF(${words}, ''), ${keyText})` : keyText;
  const from = sql`${store ? view.sourceOf(store) : target.table.sql} AS ${ALIAS}`;
  return { from, where: store ? reachOf(store, caller, ALIAS) : TRUE, key, label };
}
