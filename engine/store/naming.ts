// Guesses what people would call things: a caption for a name, and the columns that label a row.
import type { Column, Table } from "../database/catalog.ts";

const ACRONYMS = new Set(["id", "url", "sku", "ip", "vat", "uuid", "html", "api", "iso", "isbn", "pdf", "utc"]);

export const wordsOf = (name: string): string[] =>
  name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, "$1 $2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1 $2")
    .toLowerCase()
    .split(/[\s_.-]+/)
    .filter(Boolean);

/** `BillingPostalCode` gives "Billing postal code". A reference drops its "id": `id_author` gives "Author". */
export function captionOf(name: string, isReference = false): string {
  const words = wordsOf(name);
  const bare = isReference
    ? words.filter((word, index) => word !== "id" || (index > 0 && index < words.length - 1))
    : [];
  const text = (bare.length > 0 ? bare : words)
    .map((word) => (ACRONYMS.has(word) ? word.toUpperCase() : word))
    .join(" ");
  return text.replace(/^./u, (letter) => letter.toUpperCase()) || name;
}

export const looksSecret = (name: string): boolean =>
  wordsOf(name).some((word) => /^(pass|passwd|password|pwd|secret|token|salt|hash|apikey)$/.test(word));

/** The first pattern that a text column's name matches wins. */
const LABELS = [
  /^(name|title|caption|label|(full|display) ?name)$/,
  /^(login|user ?name|company)$/,
  /(name|title|caption|label)$/,
  /^(e ?mail|subject|code|sku|slug|number|reference|description)$/,
];

/** Empty where nothing reads better than the key. */
export function labelColumnsOf(table: Table): Column[] {
  const texts = table.columns.filter((column) => column.kind === "text" && !looksSecret(column.name));
  const named = (pattern: RegExp): Column | undefined =>
    texts.find(({ name }) => pattern.test(wordsOf(name).join(" ")));
  const [first, last] = [named(/^(first|given) ?name$/), named(/^(last|family|sur) ?name$/)];
  if (first && last) return [first, last];
  const unique = texts.find(({ name }) =>
    table.uniques.some(({ columns }) => columns.length === 1 && columns[0] === name),
  );
  const plain = texts.filter(({ name }) => !table.primaryKey.includes(name));
  const best = LABELS.map(named).find(Boolean) ?? unique ?? (plain.length <= 2 ? plain[0] : undefined);
  return best ? [best] : [];
}

/** Names that the filter language, sorting, forms or JavaScript itself would read as something else. */
export const isReservedName = (name: string): boolean =>
  /^(or|and|\*|__proto__|_csrf|_version|_shown|_meta|_labels(\..*)?)$|^-|^\s|\s$|\p{Cc}|^$/u.test(name);

/** A name for a column's field that is neither reserved nor another column's. */
export function fieldNameFor(column: Column, table: Table): string {
  if (!isReservedName(column.name)) return column.name;
  const stem = column.name.replace(/[^\p{L}\p{N}]+/gu, "_").replace(/^_+|_+$/g, "") || "column";
  const twins = table.columns.filter(({ name }) => isReservedName(name) && name.includes(stem)).length > 1;
  let name = twins || stem === "column" ? `${stem}_${table.columns.indexOf(column) + 1}` : `${stem}_value`;
  while (table.columns.some((other) => other.name === name)) name += "_";
  return name;
}
