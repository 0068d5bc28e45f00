// Compiles a store's fields together: those that it lists, those that it needs, and what they say of each other.
import type { Column } from "../../database/catalog.ts";
import { join, type Sql, sql } from "../../database/sql.ts";
import type { Located } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { FieldDefinition, StoreDefinition } from "../../definitions/types.ts";
import { namesIn } from "../fields/narrowing.ts";
import { fromOf, groupClause } from "../joins.ts";
import type { Field, Relation, Store, StoreHead } from "../model.ts";
import { fieldNameFor, isReservedName } from "../naming.ts";
import { compileField } from "./field.ts";
import { findHome, type Home, inOwnTable, nowhere, typeOf } from "./homes.ts";
import type { Linker } from "./linker.ts";

type Listed = Located<FieldDefinition>;
type Housed = readonly [Listed, Home];

export function checkFieldName(name: Located<string>, names: readonly string[], { problems }: Linker): void {
  if (!names.includes(name.value))
    problems.error(name.place, `there is no field ${quote(name.value)}${suggest(name.value, names)}`);
}

/** `ajaxChild` on one field says the same as `ajaxParent` on the other. */
function linkDependents(listed: readonly Listed[], linker: Linker): Listed[] {
  const names = listed.map(({ value }) => value.name);
  const parents = new Map<string, string>();
  for (const { value, place } of listed) {
    for (const key of ["ajaxParent", "ajaxChild", "ajaxFormFields"] as const) {
      const named = key === "ajaxParent" ? [value[key] ?? []].flat() : namesIn(value[key]);
      for (const name of named) checkFieldName({ value: name, place: place.at(key) }, names, linker);
    }
    for (const child of namesIn(value.ajaxChild)) parents.set(child, value.name);
  }
  return listed.map(({ value, place }) => {
    const ajaxParent = parents.get(value.name);
    if (ajaxParent !== undefined && ajaxParent !== (value.ajaxParent ?? ajaxParent))
      linker.problems.error(place.at("ajaxParent"), `field ${quote(ajaxParent)} names this one as its child; keep one`);
    return { place, value: ajaxParent === undefined ? value : { ...value, ajaxParent } };
  });
}

function isFree({ value: { name, column }, place }: Listed, home: Home, housed: readonly Housed[], linker: Linker) {
  const twin = housed.find(([field, other]) => field.value.name === name || other.column === home.column)?.[0].value;
  if (twin) {
    const shared = twin.name === name ? "name" : "column";
    linker.problems.error(place.at("name"), `field ${quote(twin.name)} already has this ${shared}; keep one`);
  } else if (isReservedName(name)) {
    const cure = `choose another name and add "column: ${quote(column ?? name)}"`;
    linker.problems.error(place.at("name"), `${quote(name)} cannot name a field; ${cure}`);
  }
  return !twin && !isReservedName(name);
}

/** The key, and what links the store to others, are fields even where the definition does not list them. */
function unlistedFields(
  { value, place }: Located<StoreDefinition>,
  store: StoreHead,
  relations: readonly Relation[],
  housed: readonly Housed[],
): Housed[] {
  const needed = value.fields ? [...store.keyColumns, ...relations.map(({ own }) => own)] : store.table.columns;
  return [...new Set(needed)]
    .filter((column) => !housed.some(([, home]) => home.column === column))
    .map((column) => {
      const parent = relations.find(({ type, own }) => type === "parent" && own === column);
      const isKey = store.keyColumns.includes(column);
      const definition: FieldDefinition = {
        name: fieldNameFor(column, store.table),
        ...(parent && { foreignStore: parent.store, foreignKeyField: parent.theirs.name }),
        ...(value.fields
          ? { hide: true, readonly: (!parent && (!isKey || column.hasDefault || !!store.source)) || undefined }
          : { sorting: column.kind !== "binary" || undefined }),
      };
      return [{ value: definition, place }, inOwnTable(column, store)];
    });
}

/** The rows of a grouped store come from a subquery, whose columns the fields then read like a table's. */
function regroup(housed: readonly Housed[], store: StoreHead, { dialect }: Linker): [Housed[], Sql] {
  const select: Sql[] = [];
  const regrouped = housed.map(([field, home], index): Housed => {
    if (!home.sql) return [field, home];
    const name = store.table.columns.includes(home.column) ? home.column.sql : dialect.quote(`festi_${index}`);
    select.push(sql`${home.sql} AS ${name}`);
    return [field, { ...home, sql: sql`${store.alias}.${name}` }];
  });
  return [regrouped, join(select)];
}

/** A value made of other fields shows only to those who may read them all. */
function guardParts(
  field: Field,
  [{ place }, { parts = [] }]: Housed,
  fields: readonly Field[],
  linker: Linker,
): Field {
  const sources = fields.filter(({ column }) => parts.includes(column));
  for (const { name } of sources.filter(({ secret }) => secret))
    linker.problems.error(place.at("options"), `field ${quote(name)} is secret, so it cannot be part of another`);
  return sources.length > 0 ? { ...field, readGuard: [field, ...sources].flatMap((part) => part.readGuard) } : field;
}

export async function compileFields(
  document: Located<StoreDefinition>,
  store: StoreHead,
  relations: readonly Relation[],
  linker: Linker,
): Promise<Pick<Store, "fields" | "columns" | "groupSelect">> {
  const { value, place } = document;
  const listed: Housed[] = [];
  for (const field of linkDependents(place.at("fields").items(value.fields), linker)) {
    const home = await findHome(field, store, linker);
    if (home && isFree(field, home, listed, linker)) listed.push([field, home]);
  }
  const unlisted = unlistedFields(document, store, relations, listed);
  for (const [{ value: own }] of unlisted.filter(([a]) => listed.some(([b]) => a.value.name === b.value.name))) {
    linker.problems.error(place.at("fields"), `field ${quote(own.name)} has the name of a key column; choose another`);
  }
  const all = [...unlisted, ...listed];
  const [housed, groupSelect] = store.groups.length > 0 ? regroup(all, store, linker) : [all, undefined];
  if (groupSelect) {
    const statement = sql`SELECT ${groupSelect} FROM ${fromOf(store)} WHERE 1 = 0 ${groupClause(store)}`;
    void linker.probe.run(statement, place.at("groupBy"));
  }
  const fields = housed.map(([field, home]) => compileField(field, home, store, linker));
  const isRead = (column: Column): boolean => !groupSelect || fields.some((field) => field.column === column);
  return {
    fields: fields.map((field, index) => guardParts(field, housed[index] as Housed, fields, linker)),
    columns: store.table.columns.filter(isRead),
    groupSelect,
  };
}

/** The fields of an action's own form, which no table holds. */
export function compileForm({ value, place }: Located<FieldDefinition[]>, store: StoreHead, linker: Linker): Field[] {
  const housed: Housed[] = [];
  for (const field of linkDependents(place.items(value), linker)) {
    const { column, expression, store: joined, where, crypt } = field.value;
    if (!typeOf(field.value).newColumn || [column, expression, joined, where, crypt].some(Boolean))
      linker.problems.error(field.place, "a form's field is only asked for, so it cannot be computed or stored");
    const home = nowhere(field.value, linker);
    if (isFree(field, home, housed, linker)) housed.push([field, home]);
  }
  return housed.map(([field, home]) => compileField(field, home, store, linker));
}
