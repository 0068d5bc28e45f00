// Compiles `relations`: which column of one store refers to which of another.
import type { Column } from "../../database/catalog.ts";
import type { Located } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { RelationDefinition, StoreDefinition } from "../../definitions/types.ts";
import { noSuchColumn } from "../joins.ts";
import type { Relation, StoreHead } from "../model.ts";
import { checkFieldName } from "./fields.ts";
import { constraintsBetween } from "./joins.ts";
import type { Linker } from "./linker.ts";

/** The names that a store's fields are sure to have, before they are compiled. */
const namesOf = ({ definition, table, keyColumns }: StoreHead): string[] =>
  [...(definition.fields ? keyColumns : table.columns), ...(definition.fields ?? [])].flatMap((own) => own?.name ?? []);

/** Pages and callers reach related rows by a filter, which takes a field. */
function isFieldOf(store: StoreHead, column: Column, other: StoreHead): boolean {
  const isRelated = store.definition.relations?.some(({ foreignTable }) =>
    [other.id, other.name].includes(foreignTable),
  );
  return isRelated || namesOf(store).some((name) => store.columnNamed(name) === column);
}

function compileRelation({ value, place }: Located<RelationDefinition>, store: StoreHead, linker: Linker): Relation[] {
  const { problems } = linker;
  const { type, caption, treeCaption, cascade = false } = value;
  const other = linker.storeHead(value.foreignTable, store.plugin, place.at("foreignTable"));
  if (!other) return [];
  const named = (key: "field" | "foreignField", side: StoreHead): Column | null | undefined => {
    const name = value[key];
    if (name === undefined) return undefined;
    return side.columnNamed(name) ?? problems.error(place.at(key), noSuchColumn(side.table, name)) ?? null;
  };
  const [ours, theirs] = [named("field", store), named("foreignField", other)];
  if (ours === null || theirs === null) return [];

  const [child, parent, below, above] = type === "child" ? [other, store, theirs, ours] : [store, other, ours, theirs];
  const pairs = constraintsBetween(child.table, parent.table).filter(([from]) => from === (below ?? from));
  const [pair] = pairs.length === 1 ? pairs : [];
  const from = below ?? pair?.[0];
  const to = above ?? pair?.[1] ?? (parent.keyColumns.length === 1 ? parent.keyColumns[0] : undefined);
  if (!from || !to) {
    problems.error(
      place,
      `no single constraint leads from ${child.id} to ${parent.id}; add "field" and "foreignField"`,
    );
    return [];
  }
  const [own, foreign] = type === "child" ? [to, from] : [from, to];
  if (!isFieldOf(other, foreign, store))
    problems.error(place, `${other.id} has no field ${quote(foreign.name)}; add it there, or the relation back`);
  if (cascade && type === "parent") problems.error(place.at("cascade"), "only a child relation can cascade");
  if (cascade && (other.keyColumns.length === 0 || other.source || other.table.isView || other.groups.length > 0))
    problems.error(place.at("cascade"), `the rows of ${other.id} cannot be removed`);
  if (treeCaption !== undefined)
    checkFieldName({ value: treeCaption, place: place.at("treeCaption") }, namesOf(parent), linker);
  return [{ type, store: other.id, own, theirs: foreign, caption, treeCaption, cascade }];
}

export function compileRelations({ value, place }: Located<StoreDefinition>, store: StoreHead, linker: Linker) {
  return place
    .at("relations")
    .items(value.relations)
    .flatMap((relation) => compileRelation(relation, store, linker));
}
