// Drafts a store's definition from its table.
import type { Catalog, Column, Table } from "../database/catalog.ts";
import { isNumeric, isTemporal } from "../database/values.ts";
import type { FieldDefinition, RelationDefinition, StoreDefinition } from "../definitions/types.ts";
import { captionOf, fieldNameFor, isReservedName, labelColumnsOf, looksSecret, wordsOf } from "../store/naming.ts";
import { type Reference, type Referrer, referenceOf } from "./references.ts";

const MOST_LISTED = 8;
const MONEY = /^(price|amount|total|subtotal|cost|fee|salary|balance|revenue)$/;
const PROSE = /^(description|notes?|comments?|body|content|text|message|summary|bio|details|remarks)$/;

export interface Surroundings {
  readonly catalog: Catalog;
  /** What a definition in this plugin calls the store of a table, if the table has one. */
  storeOf(table: string): string | undefined;
  /** Whether that store has a field for this column. */
  shows(table: string, column: string): boolean;
  readonly referrers: ReadonlyMap<Table, readonly Referrer[]>;
}

function referenceKeys({ table, column }: Reference, { storeOf }: Surroundings): Partial<FieldDefinition> {
  const labels = labelColumnsOf(table).map(({ name }) => name);
  const store = storeOf(table.name);
  return {
    type: "foreignKey",
    ...(store === undefined ? { foreignTable: table.name } : { foreignStore: store }),
    foreignKeyField: table.primaryKey.length === 1 && table.primaryKey[0] === column ? undefined : column,
    foreignValueField: labels.length > 1 ? labels : labels[0],
  };
}

function typeOf(column: Column): FieldDefinition["type"] {
  const last = wordsOf(column.name).at(-1) ?? "";
  if (isNumeric(column) && column.kind !== "integer" && MONEY.test(last)) return "price";
  return column.kind === "text" && (column.length ?? Infinity) > 255 && PROSE.test(last) ? "textarea" : undefined;
}

function draftField(column: Column, table: Table, surroundings: Surroundings): FieldDefinition {
  const name = fieldNameFor(column, table);
  const reference = referenceOf(column, table, surroundings.catalog);
  const type = reference ? "foreignKey" : typeOf(column);
  const isKey = table.primaryKey.includes(column.name);
  const isOwnId = isKey && !reference && table.primaryKey.length === 1 && wordsOf(column.name).includes("id");
  const isBulky = !isKey && !reference && (["binary", "json"].includes(column.kind) || looksSecret(column.name));
  const isChoice = reference !== undefined || column.kind === "enum" || column.kind === "boolean";
  const isRange = type === "price" || isTemporal(column);
  return {
    name,
    column: name === column.name ? undefined : column.name,
    caption: isOwnId ? "ID" : captionOf(column.name, reference !== undefined).trim() || name,
    type,
    ...(reference && referenceKeys(reference, surroundings)),
    sorting: isBulky || type === "textarea" ? undefined : true,
    filter: isBulky
      ? undefined
      : isChoice
        ? "select"
        : isRange
          ? "range"
          : labelColumnsOf(table).includes(column)
            ? "text"
            : undefined,
    hide: isBulky || undefined,
  };
}

/** A wide table's list keeps its key, then what can be filtered by, then what people look for, then the first of the rest. */
function hideSurplus(fields: readonly FieldDefinition[], table: Table): FieldDefinition[] {
  const rank = ({ name, column = name, filter }: FieldDefinition): number =>
    table.primaryKey.includes(column)
      ? 0
      : filter
        ? 1
        : /^(email|status|city|country|company|title)$/.test(wordsOf(column).at(-1) ?? "")
          ? 2
          : 3;
  const isProse = ({ type }: FieldDefinition): number => Number(type === "textarea");
  const listed = fields
    .filter(({ hide }) => !hide)
    .sort((a, b) => isProse(a) - isProse(b) || rank(a) - rank(b))
    .slice(0, MOST_LISTED);
  return fields.map((field) => (listed.includes(field) ? field : { ...field, sorting: undefined, hide: true }));
}

/** Whether the constraints alone tell which column is meant. */
const isEvident = ({ from, to }: Referrer, others: readonly Referrer[]): boolean =>
  from.foreignKeys.length > 0 &&
  others.filter((other) => other.from === from && other.to.table === to.table).length === 1;

const isToKey = ({ table, column }: Reference): boolean =>
  table.primaryKey.length === 1 && table.primaryKey[0] === column;

function draftLinks(table: Table, referrers: readonly Referrer[], surroundings: Surroundings): FieldDefinition[] {
  const taken = new Set(table.columns.map((column) => fieldNameFor(column, table)));
  return referrers.flatMap((referrer) => {
    const { from, column, to, onward } = referrer;
    if (!onward || !isToKey(to)) return [];
    const isPlain = isEvident(referrer, referrers);
    const names = [...(isPlain ? [onward.to.table.name] : []), from.name, `${from.name}_${onward.column.name}`];
    const name = names.find((own) => !taken.has(own) && !isReservedName(own));
    if (name === undefined) return [];
    taken.add(name);
    const sides = isPlain ? {} : { linkField: column.name, linkForeignField: onward.column.name };
    const { type: _, ...target } = referenceKeys(onward.to, surroundings);
    return [{ name, type: "many2many", linkTable: from.name, ...sides, ...target, multiple: true, hide: true }];
  });
}

function draftChildren(referrers: readonly Referrer[], { storeOf, shows }: Surroundings): RelationDefinition[] {
  return referrers.flatMap((referrer) => {
    const { from, column, to, onward } = referrer;
    const foreignTable = storeOf(from.name);
    if (onward || foreignTable === undefined || !isToKey(to) || !shows(from.name, column.name)) return [];
    const isAlone = from !== to.table && referrers.filter((other) => other.from === from).length === 1;
    return [
      {
        type: "child",
        foreignTable,
        foreignField: isEvident(referrer, referrers) ? undefined : column.name,
        caption: isAlone ? undefined : `${captionOf(from.name)} (${captionOf(column.name, true)})`,
      },
    ];
  });
}

export function draftStore(table: Table, surroundings: Surroundings): StoreDefinition {
  const isWritable = !table.isView && table.primaryKey.length > 0;
  const hasValues = table.columns.some(({ name, generated }) => !generated && !table.primaryKey.includes(name));
  const columns = table.columns.map((column) => draftField(column, table, surroundings));
  const referrers = surroundings.referrers.get(table) ?? [];
  const [links, relations] = [draftLinks(table, referrers, surroundings), draftChildren(referrers, surroundings)];
  const writing = ["insert", ...(hasValues || links.length > 0 ? ["edit"] : []), "remove", "csvImport"];
  return {
    table: table.name,
    caption: captionOf(table.name).trim() || undefined,
    fields: [...hideSurplus(columns, table), ...links],
    actions: [...(isWritable ? ["list", "info", ...writing] : ["list"]), "csv", "xlsx", "json"],
    relations: relations.length > 0 ? relations : undefined,
  };
}
