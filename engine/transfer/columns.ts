// Matches a file's column names to fields, whatever their case and spacing.
import { distance } from "fastest-levenshtein";

export interface Named {
  readonly name: string;
  /** Its captions and its column's name. */
  readonly aliases: readonly string[];
}

/** Only letters and digits count, in one case and one Unicode form. */
export const fold = (text: string): string =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, "");

function indexBy<Field>(fields: readonly Field[], titlesOf: (field: Field) => readonly string[]): Map<string, Field[]> {
  const index = new Map<string, Field[]>();
  for (const field of fields)
    for (const title of new Set(titlesOf(field))) index.set(title, [...(index.get(title) ?? []), field]);
  index.delete("");
  return index;
}

export class Matcher<Field extends Named> {
  readonly #exact: readonly Map<string, Field[]>[];
  readonly #loose: readonly Map<string, Field[]>[];

  constructor(fields: readonly Field[]) {
    const ways: ((field: Field) => readonly string[])[] = [({ name }) => [name], ({ aliases }) => aliases];
    this.#exact = ways.map((way) => indexBy(fields, way));
    this.#loose = ways.map((way) => indexBy(fields, (field) => way(field).map(fold)));
  }

  /** The fields that fit best: an exact name outranks an exact caption, and both outrank a loose match. */
  candidates(title: string): Field[] {
    const among = (indexes: readonly Map<string, Field[]>[], key: string) =>
      indexes.map((index) => index.get(key)).find(Boolean);
    return among(this.#exact, title) ?? among(this.#loose, fold(title.slice(0, 500))) ?? [];
  }

  /** How many different fields these titles name. */
  count = (titles: readonly string[]): number =>
    new Set(titles.flatMap((title) => this.candidates(title)[0] ?? [])).size;

  /** A field that `title` is a slip of the finger away from. */
  misspelt(title: string, among: readonly Field[]): Field | undefined {
    const folded = fold(title.slice(0, 500));
    const sorted = (text: string): string => [...text].sort().join("");
    const isNear = (other: string): boolean => {
      const gap = distance(folded, other);
      return other.length > 3 && (gap === 1 || (gap === 2 && sorted(folded) === sorted(other)));
    };
    return among.find(({ name, aliases }) => [name, ...aliases].map(fold).some(isNear));
  }
}
