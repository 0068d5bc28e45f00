// Compiles one field: what the definition leaves out comes from the column and the type.
import { type Guard, MASKS } from "../../core/permissions.ts";
import { ValueError } from "../../database/errors.ts";
import { groupBy } from "../../database/group-by.ts";
import { and, raw } from "../../database/sql.ts";
import { readValue } from "../../database/values.ts";
import { parseStorable } from "../../database/writes.ts";
import type { Located } from "../../definitions/place.ts";
import { listNames, quote } from "../../definitions/suggest.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import type { FieldSource, FieldType } from "../fields/field-type.ts";
import { FIELD_TYPES, impliedType, type TypeName, typeForColumn } from "../fields/index.ts";
import { fromOf } from "../joins.ts";
import type { Behaviour, Condition, Field, StoreHead } from "../model.ts";
import { captionOf } from "../naming.ts";
import { ruleScope } from "../rules.ts";
import { compileCondition } from "./conditions.ts";
import { encrypted } from "./crypt.ts";
import { compileFormats } from "./formats.ts";
import type { Home } from "./homes.ts";
import type { Linker } from "./linker.ts";
import type { PresetField } from "./presets.ts";

const HANDLERS = ["handler", "onValidateValue", "cellViewHandler"] as const;

/** Keys that mean nothing without another. */
export const NEEDS: readonly (readonly [keyof FieldDefinition, keyof FieldDefinition])[] = [
  ["trimMode", "trim"],
  ["autocompleteLimit", "autocomplete"],
  ["autocompleteMinLength", "autocomplete"],
  ["ajaxParentColumn", "ajaxParent"],
];

/** The types that each key is for, where it is not for all. */
const OWNERS = groupBy(
  Object.entries(FIELD_TYPES).flatMap(([name, { keys }]) => keys.map((key) => ({ key, name }))),
  ({ key }) => key,
);

function checkKeys({ definition, column, refuse }: FieldSource, typeName: TypeName): void {
  const type: FieldType = FIELD_TYPES[typeName];
  if (!type.fits(column))
    refuse("type", `a ${typeName} field cannot use column ${quote(column.name)}, which is ${column.type}`);
  for (const key of Object.keys(definition) as (keyof FieldDefinition)[]) {
    const owners = !type.keys.includes(key) && OWNERS.get(key)?.map(({ name }) => name);
    if (owners) refuse(key, `${quote(key)} is for ${listNames(owners)} fields; this one is ${typeName}`);
  }
  for (const key of type.needs ?? []) {
    if (definition[key] === undefined) refuse("type", `a ${typeName} field needs ${quote(key)}`);
  }
  for (const [key, other] of NEEDS) {
    if (definition[key] !== undefined && !definition[other]) refuse(key, `${quote(key)} needs ${quote(other)}`);
  }
}

function checkFit({ definition, column, refuse }: FieldSource, behaviour: Behaviour, typeName: TypeName): void {
  const subject = definition.crypt ? "an encrypted" : definition.isCustom ? "a custom" : `a ${typeName}`;
  for (const key of ["sorting", "filter", "autocomplete"] as const) {
    if (definition[key] && !behaviour.ref && (key === "sorting" || !behaviour.operand))
      refuse(key, `${subject} field cannot be sorted or filtered; remove ${quote(key)}`);
  }
  if (definition.readonly === false && behaviour.readonly)
    refuse("readonly", `column ${quote(column.name)} cannot be written`);
  if (definition.isnull && !column.nullable && !(definition.required ?? behaviour.required))
    refuse("isnull", `column ${quote(column.name)} cannot hold NULL`);
}

function defaultOf({ definition, refuse }: FieldSource, { parse, freshDefault }: Behaviour): unknown {
  try {
    return definition.default === undefined || freshDefault ? undefined : parse(definition.default);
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

function conditionOf({ definition, place, store, linker }: FieldSource, own?: Condition): Condition | undefined {
  if (definition.where === undefined) return own;
  const where = compileCondition(
    { value: definition.where, place: place.at("where") },
    fromOf(store),
    (scope) => ruleScope({ ...store, fields: [] }, linker.dialect, scope),
    linker,
  );
  return own ? (scope) => and([own(scope), where(scope)]) : where;
}

function behaviourOf(source: FieldSource, home: Home, type: TypeName, isKey: boolean): Behaviour {
  const { definition, column, ref, store } = source;
  const { join } = home;
  const isLink = join?.link?.theirs === column;
  const plain: Behaviour = {
    ref,
    select: ref.sql,
    slot: home.slot,
    read: (stored) => readValue(stored, column),
    parse: source.storable,
    readonly: column.generated || isLink || (join !== undefined && !join.link && !join.handler),
    required: !column.hasDefault && !column.generated && (!column.nullable || (isKey && !store.source)),
    ...FIELD_TYPES[type].compile(source),
  };
  // No query knows such a value, unless the type has its own way to it.
  if (!home.sql && !plain.operand) return { ...plain, ref: undefined, searchable: false, labelSql: undefined };
  return definition.crypt ? { ...plain, ...encrypted(source, plain) } : plain;
}

export function compileField(
  { value: definition, place }: Located<PresetField>,
  home: Home,
  store: StoreHead,
  linker: Linker,
): Field {
  const { column } = home;
  const isKey = store.keyColumns.includes(column);
  const type = impliedType(definition) ?? typeForColumn(column, isKey);
  const source: FieldSource = {
    definition,
    place,
    column,
    ref: { column, sql: home.sql ?? raw("NULL") },
    join: home.join,
    isStored: home.slot !== undefined,
    store,
    linker,
    // With the type refused, what the other keys mean is a guess.
    refuse: (key, message) =>
      place.at("type").isDiscarded ? undefined : linker.problems.error(place.at(key), message),
    storable: (input) => parseStorable(linker.dialect, column, input),
  };
  checkKeys(source, type);
  const behaviour = behaviourOf(source, home, type, isKey);
  checkFit(source, behaviour, type);
  if (isKey && (behaviour.select !== home.sql || !behaviour.ref))
    source.refuse(
      "type",
      `a key cannot be ${definition.crypt ? "encrypted" : `a ${type} field`}: it must show as it is`,
    );
  const [readGuard, writeGuard] = guardsOf(source, isKey);
  const { required, allowEmpty, readonly, onlyList } = definition;
  return {
    ...behaviour,
    name: definition.name,
    type,
    preset: definition.preset,
    caption: definition.caption ?? captionOf(definition.name, type === "foreignKey"),
    column,
    join: home.join,
    definition,
    readonly: behaviour.readonly || Boolean(readonly || onlyList),
    required: required ?? (allowEmpty === undefined ? behaviour.required : !allowEmpty),
    default: defaultOf(source, behaviour),
    condition: conditionOf(source, behaviour.condition),
    check: compileFormats(source),
    handlers: Object.fromEntries(
      HANDLERS.flatMap((key) => (definition[key] ? [[key, linker.handler(definition[key], place.at(key))]] : [])),
    ),
    readGuard,
    writeGuard,
  };
}
