// The table behind a `many2many` field: its columns, and the queries that read and write its rows.

import { alphabetically } from "../../core/alphabetically.ts";
import { type Column, findColumn, type Table } from "../../database/catalog.ts";
import { type ColumnRef, columnRef, columnsEqual, equalsAny, equalsKey } from "../../database/conditions.ts";
import { and, FALSE, join, raw, type Sql, selectList, sql } from "../../database/sql.ts";
import { readValue, type Value } from "../../database/values.ts";
import { deleteRows, insertRow, parseStorable, updateRows } from "../../database/writes.ts";
import { quote } from "../../definitions/suggest.ts";
import { noSuchColumn } from "../joins.ts";
import type { Condition, Option } from "../model.ts";
import type { View } from "../view.ts";
import type { FieldSource } from "./field-type.ts";
import { checkAlias, constraintsOn, type ForeignTarget, findTarget, queryTarget } from "./foreign-target.ts";
import { compileLimit, compileOrder } from "./narrowing.ts";

const LINK = raw("festi_link");

export interface Link extends Option {
  /** The sum of the ticked options' bits. */
  readonly mask?: number;
}

/** By the text of the other side's key. */
export type Links = ReadonlyMap<string, Pick<Link, "value" | "mask">>;

interface Columns {
  readonly own: Column;
  readonly theirs: Column;
  readonly mask: Column | undefined;
}

function findColumns({ definition, place, store, linker, refuse }: FieldSource, table: Table): Columns | undefined {
  const other = definition.foreignStore && linker.storeHead(definition.foreignStore, store.plugin, place)?.table.name;
  function find(key: "linkField" | "linkForeignField", leadsTo: string | undefined, taken?: string) {
    const name = definition[key];
    if (name !== undefined) return findColumn(table, name) ?? void refuse(key, noSuchColumn(table, name));
    const [column, another] = table.columns.filter(
      (own) => own.name !== taken && constraintsOn(table, own).some((to) => to.table === (leadsTo ?? to.table)),
    );
    if (column && !another) return column;
    return void refuse("linkTable", `the constraints of ${quote(table.name)} do not settle ${quote(key)}; add it`);
  }
  const own = find("linkField", store.table.name, definition.linkForeignField);
  const theirs = own && find("linkForeignField", other ?? definition.foreignTable, own.name);
  const mask = definition.options && findColumn(table, "value");
  if (definition.options && mask?.kind !== "integer")
    refuse("options", `options are kept in an integer column "value", which ${quote(table.name)} lacks`);
  return own && theirs && { own, theirs, mask };
}

export class LinkTable {
  readonly table: Table;
  readonly columns: Columns;
  readonly target: ForeignTarget;
  readonly condition: Condition;
  readonly order: Sql | undefined;

  private constructor(source: FieldSource, table: Table, columns: Columns, target: ForeignTarget) {
    this.table = table;
    this.columns = columns;
    this.target = target;
    this.condition = compileLimit(source, target, "condition");
    this.order = compileOrder(source, target);
  }

  /** Undefined, having reported why, where the definition does not settle it. */
  static compile(source: FieldSource): LinkTable | undefined {
    const { definition, place, store, linker, refuse } = source;
    if (store.keyColumns.length !== 1)
      return void refuse("type", "a many2many field needs a store with a key of one column");
    const name = definition.linkTable;
    const table = name === undefined ? undefined : linker.table(name, place.at("linkTable"));
    const columns = table && findColumns(source, table);
    if (!table || !columns) return undefined;
    const [reference] = constraintsOn(table, columns.own).filter((key) => key.table === store.table.name);
    if (reference && reference.references[0] !== store.keyColumns[0]?.name)
      refuse(
        "linkField",
        `${quote(columns.own.name)} refers to ${quote(reference.references[0])}, not to the store's key`,
      );
    const target = findTarget(source, constraintsOn(table, columns.theirs));
    if (target) checkAlias(source, target);
    return target && new LinkTable(source, table, columns, target);
  }

  /** The links that the caller sees, joined to the rows that they lead to. Undefined where there can be none. */
  #visible(view: View) {
    const query = queryTarget(view, this.target);
    if (!query) return undefined;
    const { own, theirs, mask } = this.columns;
    // Under other names, so that the definition's SQL can leave the other side's columns unqualified.
    const columns = selectList([own.sql, theirs.sql, mask?.sql ?? raw("0")]);
    const at = (column: Column, index: number): ColumnRef => ({ column, sql: sql`${LINK}.${raw(`festi_${index}`)}` });
    const on = columnsEqual(view.dialect, query.key, at(theirs, 1));
    return {
      ...query,
      own: at(own, 0),
      from: sql`(SELECT ${columns} FROM ${this.table.sql}) AS ${LINK} JOIN ${query.from} ON ${on}`,
      where: and([query.where, this.condition(view)]),
    };
  }

  /** Whether the store's row has a link that meets `test`. */
  some(view: View, test: (other: { key: ColumnRef; label: Sql }) => Sql): Sql {
    const links = this.#visible(view);
    if (!links) return FALSE;
    const { alias, keyColumns } = view.store;
    const isOwn = columnsEqual(view.dialect, links.own, columnRef(keyColumns[0] as Column, alias));
    return sql`EXISTS (SELECT 1 FROM ${links.from} WHERE ${and([isOwn, links.where, test(links)])})`;
  }

  inUse(view: View, key: ColumnRef): Sql {
    const { own, theirs } = this.columns;
    const owner = columnRef(view.store.keyColumns[0] as Column, view.store.alias).sql;
    return sql`${key.sql} IN (SELECT ${theirs.sql} FROM ${this.table.sql}
      WHERE ${own.sql} IN (SELECT ${owner} FROM ${view.from} WHERE ${view.reach}))`;
  }

  /** By the text of each key, in the order of their labels. Undefined where the caller may not read the other side. */
  async read(view: View, keys: readonly Value[]): Promise<Map<string, Link[]> | undefined> {
    const links = this.#visible(view);
    if (!links) return undefined;
    const found = new Map(keys.map((key): [string, Map<string, Link>] => [String(key), new Map()]));
    const columns = selectList([links.own.sql, links.key.sql, links.label, sql`${LINK}.festi_2`]);
    const { rows } = await view.database.query(sql`
      SELECT ${columns} FROM ${links.from} WHERE ${and([equalsAny(view.dialect, links.own, keys), links.where])}
      ORDER BY ${join([...(this.order ? [this.order] : []), raw("2")])}`);
    for (const [owner, key, label, mask] of rows) {
      const value = readValue(key, this.target.key);
      const link = { value, label: String(label), ...(this.columns.mask && { mask: Number(mask) }) };
      found.get(String(readValue(owner, this.columns.own)))?.set(String(value), link);
    }
    const ordered = (list: Link[]) => (this.order ? list : list.sort((a, b) => alphabetically(a.label, b.label)));
    return new Map([...found].map(([key, own]) => [key, ordered([...own.values()])]));
  }

  /** Touches only the links that differ, so their other columns stay, and so do those that the caller cannot see. */
  async write({ database, dialect }: View, key: Value, before: Links, wanted: Links): Promise<void> {
    const { own, theirs, mask: maskColumn } = this.columns;
    const isOwn = equalsKey(dialect, columnRef(own), key);
    const isLink = (value: Value): Sql => and([isOwn, equalsKey(dialect, columnRef(theirs), value)]);
    for (const [text, { value }] of before)
      if (!wanted.has(text)) await deleteRows(database, this.table, isLink(value));
    const { rows } = await database.query(
      sql`SELECT ${selectList([theirs.sql])} FROM ${this.table.sql} WHERE ${isOwn}`,
    );
    const present = new Set(rows.map(([stored]) => String(readValue(stored, theirs))));
    for (const [text, { value, mask = 0 }] of wanted) {
      const values = new Map<Column, Value>(maskColumn ? [[maskColumn, mask]] : []);
      if (!present.has(text) && !before.has(text)) {
        values.set(own, parseStorable(dialect, own, key)).set(theirs, parseStorable(dialect, theirs, value));
        await insertRow(database, this.table, values, []);
      } else if (maskColumn && before.get(text)?.mask !== mask)
        await updateRows(database, this.table, values, isLink(value));
    }
  }

  async clear({ database, dialect }: View, key: Value): Promise<void> {
    await deleteRows(database, this.table, equalsKey(dialect, columnRef(this.columns.own), key));
  }
}
