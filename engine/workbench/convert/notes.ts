// What a conversion could not carry over, or carried over with a difference.

export interface Note {
  /** `file:line`, or a table and its row. */
  readonly where: string;
  readonly message: string;
  /** A whole file was not converted. */
  readonly isFailure?: boolean;
}

export class FileNotes {
  readonly file: string;
  /** Something that limits access was lost, so the store must not be opened to those whom it limited. */
  isGuardLost = false;
  readonly #notes: { line: number; message: string }[] = [];

  constructor(file: string) {
    this.file = file;
  }

  add(line: number, message: string): undefined {
    this.#notes.push({ line, message: message.replaceAll(/\s+/g, " ") });
  }

  get all(): Note[] {
    return this.#notes
      .toSorted((a, b) => a.line - b.line)
      .map(({ line, message }) => ({ where: `${this.file}:${line}`, message }));
  }
}
