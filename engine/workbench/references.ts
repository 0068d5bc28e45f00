// Which column refers to which table, by a constraint or by its name, and which tables only link two others.
import type { Catalog, Column, Table } from "../database/catalog.ts";
import { groupBy } from "../database/group-by.ts";
import { isTemporal } from "../database/values.ts";
import { wordsOf } from "../store/naming.ts";

export interface Reference {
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

export function referenceOf(column: Column, own: Table, catalog: Catalog): Reference | undefined {
  const constraint = own.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === column.name);
  const table = constraint && catalog.get(constraint.table);
  const reference = table ? { table, column: constraint.references[0] ?? "" } : guessReference(column, own, catalog);
  return reference?.table.unreadable ? undefined : reference;
}

export interface Referrer {
  readonly from: Table;
  readonly column: Column;
  readonly to: Reference;
  /** Set where `from` only links two tables: its reference to the other. */
  readonly onward: { readonly column: Column; readonly to: Reference } | undefined;
}

/** A table with values of its own, such as an order's lines, is more than a link. */
function isLinkTable(table: Table, [a, b, third]: readonly Column[]): boolean {
  const rest = table.columns.filter((column) => column !== a && column !== b);
  const isPair = table.uniques.some(
    ({ columns }) => columns.length === 2 && [a, b].every((own) => columns.includes(own?.name ?? "")),
  );
  const isBare = rest.every(
    (column) => column.autoIncrement || (isPair && isTemporal(column) && (column.hasDefault || column.nullable)),
  );
  return (
    !table.isView &&
    b !== undefined &&
    !third &&
    isBare &&
    table.primaryKey.every((name) => table.primaryKey.length > 1 || rest.some((own) => own.name === name))
  );
}

/** By the table that is referred to. */
export function findReferrers(catalog: Catalog): ReadonlyMap<Table, readonly Referrer[]> {
  const all = [...catalog.values()].flatMap((from) => {
    const own = from.columns.flatMap((column) => {
      const to = referenceOf(column, from, catalog);
      return to ? [{ column, to }] : [];
    });
    const isLink = isLinkTable(
      from,
      own.map(({ column }) => column),
    );
    return own.map((side, index): Referrer => ({ ...side, from, onward: isLink ? own[1 - index] : undefined }));
  });
  return groupBy(all, ({ to }) => to.table);
}
