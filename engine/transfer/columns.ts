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

export class Matcher<Field extends Named> {
  readonly #fields: readonly Field[];

  constructor(fields: readonly Field[]) {
    this.#fields = fields;
  }

  /** The fields that fit best: an exact name outranks an exact caption, and both outrank a loose match. */
  candidates(title: string): Field[] {
    const folded = title.length > 500 ? "" : fold(title);
    const tests: ((field: Field) => boolean)[] = [
      ({ name }) => name === title,
      ({ aliases }) => aliases.includes(title),
      ({ name }) => folded !== "" && fold(name) === folded,
      ({ aliases }) => folded !== "" && aliases.some((alias) => fold(alias) === folded),
    ];
    return tests.map((test) => this.#fields.filter(test)).find((found) => found.length > 0) ?? [];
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
