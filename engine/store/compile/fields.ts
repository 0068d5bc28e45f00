// Compiles a store's fields: what the definition leaves out comes from the column and the type.
import { type Guard, MASKS } from "../../core/permissions.ts";
import { type Column, findColumn } from "../../database/catalog.ts";
import { columnRef } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { readValue, type Value } from "../../database/values.ts";
import { parseStorable } from "../../database/writes.ts";
import type { Located } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { FieldDefinition, StoreDefinition } from "../../definitions/types.ts";
import type { FieldSource } from "../fields/field-type.ts";
import { FIELD_TYPES, impliedType, type TypeName, typeForColumn } from "../fields/index.ts";
import type { Behaviour, Field, StoreHead } from "../model.ts";
import { captionOf, fieldNameFor, isReservedName } from "../naming.ts";
import { noSuchColumn } from "./head.ts";
import type { Linker } from "./linker.ts";

function checkKeys({ definition, column, refuse }: FieldSource, typeName: TypeName): void {
  const type = FIELD_TYPES[typeName];
  if (!type.fits(column))
    refuse("type", `a ${typeName} field cannot use column ${quote(column.name)}, which is ${column.type}`);
  for (const key of Object.keys(definition) as (keyof FieldDefinition)[]) {
    const owners = Object.entries(FIELD_TYPES).flatMap(([name, other]) => (other.keys.includes(key) ? [name] : []));
    if (owners.length > 0 && !type.keys.includes(key))
      refuse(key, `${quote(key)} is for ${owners.join(" and ")} fields; this one is ${typeName}`);
  }
}

function checkPageKeys({ definition, refuse }: FieldSource, behaviour: Behaviour, typeName: TypeName): void {
  for (const key of ["sorting", "filter"] as const) {
    if (definition[key] && !behaviour.ref)
      refuse(key, `a ${typeName} field cannot be sorted or filtered; remove ${quote(key)}`);
  }
}

function defaultOf({ definition, refuse }: FieldSource, { parse }: Behaviour): Value | undefined {
  try {
    return definition.default === undefined ? undefined : parse(definition.default);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    refuse("default", `the default does not fit: ${error.text}`);
    return undefined;
  }
}

function guardsOf({ definition, place, linker, refuse }: FieldSource, isKey: boolean): [read: Guard, write: Guard] {
  if (definition.permission === undefined) return [[], []];
  const needed = linker.section(definition.permission, place.at("permission"));
  if (isKey) refuse("permission", "a key is part of every row, so it cannot have a permission of its own");
  if (needed?.mask !== undefined)
    refuse("permission", "name the section alone: read shows the field and write changes it");
  return [[{ ...needed, mask: MASKS.read }], [{ ...needed, mask: MASKS.write }]];
}

function compileField(
  { value: definition, place }: Located<FieldDefinition>,
  column: Column,
  store: StoreHead,
  linker: Linker,
): Field {
  const isKey = store.keyColumns.includes(column);
  const type = impliedType(definition) ?? typeForColumn(column, isKey);
  const ref = columnRef(column, store.alias);
  const source: FieldSource = {
    definition,
    place,
    column,
    ref,
    store,
    linker,
    // With the type refused, what the other keys mean is a guess.
    refuse: (key, message) =>
      place.at("type").isDiscarded ? undefined : linker.problems.error(place.at(key), message),
    storable: (input) => parseStorable(linker.dialect, column, input),
  };
  checkKeys(source, type);
  const behaviour: Behaviour = {
    ref,
    select: ref.sql,
    read: (stored) => readValue(stored, column),
    parse: source.storable,
    readonly: column.generated,
    required: !column.hasDefault && !column.generated && (!column.nullable || (isKey && !store.source)),
    ...FIELD_TYPES[type].compile(source),
  };
  checkPageKeys(source, behaviour, type);
  if (isKey && behaviour.select !== ref.sql)
    source.refuse("type", `a key cannot be a ${type} field, whose value is not shown`);
  if (definition.readonly === false && behaviour.readonly)
    source.refuse("readonly", `column ${quote(column.name)} cannot be written`);
  const [readGuard, writeGuard] = guardsOf(source, isKey);
  return {
    ...behaviour,
    name: definition.name,
    type,
    caption: definition.caption ?? captionOf(definition.name, type === "foreignKey"),
    column,
    definition,
    readonly: behaviour.readonly || (definition.readonly ?? false),
    required: definition.required ?? behaviour.required,
    default: defaultOf(source, behaviour),
    readGuard,
    writeGuard,
  };
}

/** The key's columns are fields even where the definition does not list them, though the list page leaves them out. */
export function compileFields({ value, place }: Located<StoreDefinition>, store: StoreHead, linker: Linker): Field[] {
  const { table } = store;
  const implicit = (column: Column, extra: Partial<FieldDefinition>): Field =>
    compileField({ value: { name: fieldNameFor(column, table), ...extra }, place }, column, store, linker);
  if (!value.fields)
    return table.columns.map((column) => implicit(column, column.kind === "binary" ? {} : { sorting: true }));

  const fields: Field[] = [];
  for (const located of place.at("fields").items(value.fields)) {
    const { name, column: columnName = name } = located.value;
    const at = located.place.at("name");
    const column = findColumn(table, columnName);
    const twin = fields.find((field) => field.name === name || field.column === column);
    if (isReservedName(name)) {
      linker.problems.error(
        at,
        `${quote(name)} cannot name a field; choose another name and add "column: ${quote(columnName)}"`,
      );
    } else if (!column)
      linker.problems.error(located.value.column ? located.place.at("column") : at, noSuchColumn(table, columnName));
    else if (twin)
      linker.problems.error(
        at,
        `field ${quote(twin.name)} already has this ${twin.name === name ? "name" : "column"}; keep one`,
      );
    else fields.push(compileField(located, column, store, linker));
  }
  const unlisted = store.keyColumns.filter((column) => !fields.some((field) => field.column === column));
  const keys = unlisted.map((column) =>
    implicit(column, { hide: true, readonly: column.hasDefault || store.source !== undefined }),
  );
  for (const { name } of keys.filter((key) => fields.some((field) => field.name === key.name))) {
    linker.problems.error(place.at("fields"), `field ${quote(name)} has the name of a key column; choose another`);
  }
  return [...keys, ...fields];
}
