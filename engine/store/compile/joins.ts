// Compiles `routers` into joins, and works out which of them can be written.
import { type Column, findColumn, type Table } from "../../database/catalog.ts";
import { columnRef, columnsEqual } from "../../database/conditions.ts";
import { EMPTY, join, raw, type Sql, sql, TRUE } from "../../database/sql.ts";
import type { Located } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { RouterDefinition, StoreDefinition } from "../../definitions/types.ts";
import type { Join } from "../model.ts";
import { compileSql, tryOn } from "./conditions.ts";
import type { Linker } from "./linker.ts";

type Pair = readonly [own: Column | undefined, theirs: Column | undefined];

const isUnique = ({ primaryKey, uniques }: Table, { name }: Column): boolean =>
  [{ columns: primaryKey }, ...uniques].some(({ columns }) => columns.length === 1 && columns[0] === name);

/** The pairs of columns that constraints link, from `table` to `other`. */
export const constraintsBetween = (table: Table, other: Table): Pair[] =>
  table.foreignKeys
    .filter((key) => key.table === other.name && key.columns.length === 1)
    .map((key) => [findColumn(table, key.columns[0] ?? ""), findColumn(other, key.references[0] ?? "")]);

function pairOf({ on, joinStore }: RouterDefinition, own: Table, theirs: Table): Pair {
  if (on === undefined) {
    const back = own.name === theirs.name ? [] : constraintsBetween(theirs, own);
    const pairs = [...constraintsBetween(own, theirs), ...back.map(([a, b]): Pair => [b, a])];
    return (pairs.length === 1 && pairs[0]) || [undefined, undefined];
  }
  const sides = on.split("=").map((side) => side.trim().replace(/["`]/g, ""));
  const find = (name: string, { columns }: Table): Column | undefined =>
    sides.length === 2 ? columns.find((column) => sides.includes(`${name}.${column.name}`)) : undefined;
  return [find(own.name, own), find(joinStore, theirs)];
}

function compileJoin(
  { value, place }: Located<RouterDefinition>,
  own: Table,
  store: StoreDefinition,
  linker: Linker,
): Join {
  const key = [store.primaryKey ?? own.primaryKey]
    .flat()
    .map((name) => store.fields?.find((field) => field.name === name)?.column ?? name);
  const { problems, dialect } = linker;
  const { joinStore: name, type = "left", cascade = false } = value;
  const handler = value.handler === undefined ? undefined : linker.handler(value.handler, place.at("handler"));
  if ((type === "callback") !== (value.handler !== undefined))
    problems.error(place.at("type"), '"type: callback" and "handler" go together');
  const bare = {
    name,
    alias: dialect.quote(name),
    handler,
    cascade,
    isInner: type === "inner",
    table: undefined,
    clause: EMPTY,
    link: undefined,
  };
  const isOnlyWritten = type === "callback" && value.on === undefined;
  const tableKey = value.joinStoreName === undefined ? "joinStore" : "joinStoreName";
  const real = isOnlyWritten ? undefined : linker.table(value.joinStoreName ?? name, place.at(tableKey));
  if (!real) return bare;

  const columns = real.columns.map((column) => ({ ...column, nullable: column.nullable || type !== "inner" }));
  const table = { ...real, columns };
  const [ours, theirs] = pairOf(value, own, table);
  if (!(ours && theirs) && value.on === undefined)
    problems.error(place, `no single constraint links ${quote(own.name)} and ${quote(real.name)}; add "on"`);
  const isSingle = theirs !== undefined && isUnique(table, theirs);
  if (ours && theirs && !isSingle && !store.groupBy && !table.isView)
    problems.warn(place, `${quote(theirs.name)} is not unique in ${quote(real.name)}, so a row may show several times`);
  const isDependent = key.length === 1 && key[0] === ours?.name;
  if (cascade && !isDependent)
    problems.error(
      place.at("cascade"),
      `only a row that refers to the key of ${quote(own.name)} can be removed with it`,
    );

  const on =
    ours && theirs
      ? columnsEqual(dialect, columnRef(theirs, bare.alias), columnRef(ours, dialect.quote(own.name)))
      : sql`(${compileSql({ value: value.on ?? "1 = 0", place: place.at("on") }, linker)})`;
  return {
    ...bare,
    table,
    clause: sql`${raw(type === "inner" ? "JOIN" : "LEFT JOIN")} ${real.sql} AS ${bare.alias} ON ${on}`,
    link: ours && theirs && !table.isView ? { own: ours, theirs, isDependent } : undefined,
  };
}

export function compileJoins({ value, place }: Located<StoreDefinition>, own: Table, linker: Linker): Join[] {
  const joins: Join[] = [];
  const from: Sql[] = [own.sql];
  for (const router of place.at("routers").items(value.routers)) {
    const name = router.value.joinStore;
    if (name === own.name || joins.some((other) => other.name === name)) {
      const cure = `give "joinStore" another name, and add "joinStoreName: ${name}"`;
      linker.problems.error(router.place.at("joinStore"), `${quote(name)} is in the query already; ${cure}`);
      continue;
    }
    const compiled = compileJoin(router, own, value, linker);
    joins.push(compiled);
    from.push(compiled.clause);
    if (!compiled.link) tryOn(join(from, " "), TRUE, router.place.at("on"), linker);
  }
  return joins;
}
