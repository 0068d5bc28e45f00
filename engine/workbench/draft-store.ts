// Drafts a store's definition from its table.
import type { Catalog, Column, Table } from "../database/catalog.ts";
import { isNumeric, isTemporal } from "../database/values.ts";
import type { FieldDefinition, StoreDefinition } from "../definitions/types.ts";
import { captionOf, fieldNameFor, labelColumnsOf, looksSecret, wordsOf } from "../store/naming.ts";

const MOST_LISTED = 8;
const MONEY = /^(price|amount|total|subtotal|cost|fee|salary|balance|revenue)$/;
const PROSE = /^(description|notes?|comments?|body|content|text|message|summary|bio|details|remarks)$/;

export interface Surroundings {
  readonly catalog: Catalog;
  /** What a definition in this plugin calls the store of a table, if the table has one. */
  storeOf(table: string): string | undefined;
}

interface Reference {
  readonly table: Table;
  readonly column: string;
}

const singular = (words: readonly string[]): string =>
  words
    .join(" ")
    .replace(/ies$/, "y")
    .replace(/(ss|x|ch|sh)es$/, "$1")
    .replace(/([^s])s$/, "$1");

/** Old schemas often have no constraints. `customer_id` or `id_customer` beside a table `customers` is taken as one. */
function guessReference(column: Column, own: Table, catalog: Catalog): Reference | undefined {
  const words = wordsOf(column.name);
  const stem = words.at(-1) === "id" ? words.slice(0, -1) : words[0] === "id" ? words.slice(1) : [];
  if (
    stem.length === 0 ||
    own.foreignKeys.length > 0 ||
    (own.primaryKey.length === 1 && own.primaryKey[0] === column.name)
  )
    return undefined;
  const [table, another] = [...catalog.values()].filter(
    (other) => other !== own && singular(wordsOf(other.name)) === singular(stem),
  );
  const key =
    table?.primaryKey.length === 1 ? table.columns.find(({ name }) => name === table.primaryKey[0]) : undefined;
  return table && !another && key?.kind === column.kind ? { table, column: key.name } : undefined;
}

function referenceOf(column: Column, own: Table, catalog: Catalog): Reference | undefined {
  const constraint = own.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === column.name);
  const table = constraint && catalog.get(constraint.table);
  const reference = table ? { table, column: constraint.references[0] ?? "" } : guessReference(column, own, catalog);
  return reference?.table.unreadable ? undefined : reference;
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

export function draftStore(table: Table, surroundings: Surroundings): StoreDefinition {
  const isWritable = !table.isView && table.primaryKey.length > 0;
  const hasValues = table.columns.some(({ name, generated }) => !generated && !table.primaryKey.includes(name));
  return {
    table: table.name,
    caption: captionOf(table.name).trim() || undefined,
    fields: hideSurplus(
      table.columns.map((column) => draftField(column, table, surroundings)),
      table,
    ),
    actions: isWritable ? ["list", "info", "insert", ...(hasValues ? ["edit"] : []), "remove"] : ["list"],
  };
}
