// Reads one definition file from disk to a validated document.
import type { Environment } from "./environment.ts";
import { DEFAULT_LIMITS, MEGABYTE } from "./limits.ts";
import { parse } from "./parse.ts";
import { type Located, Place } from "./place.ts";
import { Problems } from "./problems.ts";
import type { SourceFiles } from "./source-files.ts";
import { validate } from "./validate.ts";

export const DEFINITION_FILE = /\.(ya?ml|json)$/i;

/** Faultless documents by path, kept between loads so that a reload parses only what changed. */
export type DocumentCache = Map<string, { readonly text: string; readonly document: Located<unknown> }>;

export class DocumentReader {
  readonly files: SourceFiles;
  readonly problems: Problems;
  /** The project's own, once its settings have been read. */
  limits = DEFAULT_LIMITS;
  readonly #environment: Environment;
  readonly #cache: DocumentCache;

  constructor(files: SourceFiles, environment: Environment, problems: Problems, cache: DocumentCache) {
    this.files = files;
    this.problems = problems;
    this.#environment = environment;
    this.#cache = cache;
  }

  /** `empty` stands for a file that holds nothing. Returns undefined, having reported why, for an unusable one. */
  read<T>(path: string, schema: string, empty: object = {}): Located<T> | undefined {
    const { definitionMegabytes } = this.limits;
    if (this.files.sizeOf(path) > definitionMegabytes * MEGABYTE) {
      const message = `this file has more than ${definitionMegabytes} MB; split it, or raise limits.definitionMegabytes`;
      return void this.problems.error(Place.ofFile(this.files.display(path)), message);
    }
    const text = this.files.readText(path, this.problems);
    return text === undefined ? undefined : this.readFrom(text, path, schema, empty);
  }

  /** For a document that is only the start of its file. */
  readFrom<T>(text: string, path: string, schema: string, empty: object = {}): Located<T> | undefined {
    const cached = this.#cache.get(path);
    if (cached?.text === text) return cached.document as Located<T>;

    const found = new Problems();
    const parsed = parse(text, this.files.display(path), this.#environment, found, this.limits.definitionValues);
    const document = parsed && validate<T>({ ...parsed, value: parsed.value ?? empty }, schema, found);
    for (const problem of found.all) this.problems.add(problem);
    if (document && !found.hasErrors && !text.includes("${")) this.#cache.set(path, { text, document });
    return document;
  }
}
