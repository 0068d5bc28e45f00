// Addresses a value inside a definition file, and knows its line and column.

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** What the parser remembers of one value. Marks form a tree of the same shape as the data. */
export interface Mark {
  readonly at: Position;
  keyAt?: Position;
  readonly children: Map<string, Mark>;
  /** The text of an unquoted or `${…}` value, whose type the schema decides. */
  loose?: string;
  /** What an unquoted `0.20` or `1e3` is as a number. The data has its text, which `withNumbers` replaces. */
  number?: number;
  /** The value was refused and taken out of the data. */
  discarded?: boolean;
}

export interface Located<T> {
  readonly value: T;
  readonly place: Place;
}

export class Place {
  readonly #root: Mark;
  readonly #path: readonly string[];
  readonly #onKey: boolean;

  constructor(root: Mark, path: readonly string[] = [], onKey = false) {
    this.#root = root;
    this.#path = path;
    this.#onKey = onKey;
  }

  /** The start of a file that has no parsed content to point into. */
  static ofFile(file: string, line = 1, column = 1): Place {
    return new Place({ at: { file, line, column }, children: new Map() });
  }

  at(...steps: readonly (string | number)[]): Place {
    return new Place(this.#root, [...this.#path, ...steps.map(String)]);
  }

  /** The keys and indexes that lead here from the top of the file. */
  get path(): readonly string[] {
    return this.#path;
  }

  /** This position, for data that no longer has the shape of the file. */
  get detached(): Place {
    return new Place({ at: this.position, children: new Map() });
  }

  /** The same place, pointing at the key instead of its value. */
  get key(): Place {
    return new Place(this.#root, this.#path, true);
  }

  /** Undefined where the file does not have this value. */
  get mark(): Mark | undefined {
    return this.#trail()[this.#path.length];
  }

  /** A value that was left out is placed at the nearest one around it. */
  get position(): Position {
    const mark = this.mark;
    if (mark) return (this.#onKey && mark.keyAt) || mark.at;
    return (this.#trail().at(-1) ?? this.#root).at;
  }

  get isDiscarded(): boolean {
    return this.#trail().some((mark) => mark.discarded);
  }

  /** A mapping's entries in the file's order, which JavaScript does not keep for keys such as `10`. */
  entries<T>(mapping: Readonly<Record<string, T | undefined>> | undefined): [string, Located<T>][] {
    const keys = new Set([...(this.mark?.children.keys() ?? []), ...Object.keys(mapping ?? {})]);
    return [...keys].flatMap((key) => {
      const value = mapping && Object.hasOwn(mapping, key) ? mapping[key] : undefined;
      return value === undefined ? [] : [[key, { value, place: this.at(key) }]];
    });
  }

  /** A list's items; a single value stands for a list of one. */
  items<T>(list: T | readonly T[] | undefined): Located<T>[] {
    if (list === undefined) return [];
    if (!Array.isArray(list)) return [{ value: list as T, place: this }];
    return list.flatMap((value, index) => [{ value, place: this.at(index) }]);
  }

  #trail(): Mark[] {
    const trail = [this.#root];
    for (const step of this.#path) {
      const next = trail.at(-1)?.children.get(step);
      if (!next) break;
      trail.push(next);
    }
    return trail;
  }
}

/** For values that may be text or numbers and that no column's type decides: there `0.20` means the number. */
export function withNumbers<T>({ value, place }: Located<T>): T {
  if (typeof value !== "object" || value === null) return (place.mark?.number ?? value) as T;
  if (Array.isArray(value)) return place.items(value).map(withNumbers) as T;
  const entries = place.entries(value as Record<string, unknown>);
  return Object.fromEntries(entries.map(([key, inner]) => [key, withNumbers(inner)])) as T;
}
