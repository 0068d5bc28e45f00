// Reads the cells of one column as what a form would send for its field.
import type { Values } from "../../core/params.ts";
import { ValueError } from "../../database/errors.ts";
import type { Field } from "../../store/model.ts";
import { isSame } from "../../store/save/snapshot.ts";
import { defaultOf } from "../../store/save/validate.ts";
import type { View } from "../../store/view.ts";
import { exportedText, type Kind, kindOf } from "../fields.ts";
import { Doubt, excerpt } from "../problem.ts";
import { type Cell, textOf } from "../read/sheet.ts";
import type { Table } from "../read/table.ts";
import { readBoolean } from "../spellings/booleans.ts";
import { type DateHabits, readMoment } from "../spellings/dates.ts";
import { type NumberHabits, readNumber, refuseShortened, spreadsheetNumber } from "../spellings/numbers.ts";
import { Chooser } from "./choices.ts";

type Given = NonNullable<Cell>;

export interface Habits {
  readonly format: Table["format"];
  readonly numbers: NumberHabits;
  readonly dates: DateHabits;
}

const withUnixLines = (text: string): string => text.replace(/\r\n?/g, "\n");

/** macOS keeps an accent apart from its letter, and no search would find such a word. */
const composed = (text: string): string =>
  /[^\0-\u02ff]/.test(text) ? text.replace(/\p{L}\p{M}+/gu, (letter) => letter.normalize()) : text;

function parsedJson(text: string): unknown {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

export class CellReader {
  readonly field: Field;
  readonly kind: Kind;
  readonly #habits: Habits;
  readonly #chooser: Chooser;

  constructor(view: View, field: Field, habits: Habits) {
    this.field = field;
    this.kind = kindOf(field);
    this.#habits = habits;
    this.#chooser = new Chooser(view, field);
  }

  /** Null for an empty cell. Throws a ValueError for one that is in doubt; any other fault is the field's to find. */
  read(cell: Given, row: Values): unknown | Promise<unknown> {
    const { kind } = this;
    if (typeof cell === "object" && cell.kind === "json") {
      const { value } = cell;
      if (value === null || (kind === "text" && typeof value !== "boolean")) return value;
      if (kind === "choices" && typeof value === "object") return this.#several(value, row);
    }
    const text = this.#textOf(cell);
    if (text === "") return null;
    if (kind === "choice") return this.#chooser.one(text, row);
    if (kind === "choices") return this.#several(parsedJson(text), row);
    if (kind === "boolean") return readBoolean(text) ?? text;
    if (kind === "moment") return this.#moment(text);
    if (kind !== "number" || (typeof cell === "object" && cell.kind === "number")) return text;
    const digits = readNumber(text, this.#habits.numbers);
    return this.field.column.kind === "float" ? digits : refuseShortened(digits);
  }

  /** Undefined where the cell changes nothing: it is what an export would write now, or another spelling of that. */
  async change(cell: Given, row: Values, current: unknown): Promise<unknown> {
    const { field } = this;
    const isExported = this.#isExported(cell, current);
    // An option is how a file that was misread before is read anew.
    if (isExported && !(this.kind === "number" && this.#habits.numbers.told)) return undefined;
    try {
      const value = (await this.read(cell, row)) ?? this.#cleared(cell);
      return isSame(this.parsed(value), current) ? undefined : value;
    } catch (error) {
      const hasComma = error instanceof Doubt && textOf(cell) === exportedText(field, current).replace(".", ",");
      if (error instanceof ValueError && (isExported || hasComma)) return undefined;
      throw error;
    }
  }

  /** Undefined leaves the value to the default. A row that brings its key is a copy, whose NULL stays NULL. */
  async initial(cell: Given, row: Values, isCopy: boolean): Promise<unknown> {
    const { field } = this;
    const value = await this.read(cell, row);
    const staysNull = field.column.nullable && (isCopy || this.#habits.format === "json");
    if (value !== null || this.kind === "choices") return value ?? undefined;
    return staysNull || (!field.column.hasDefault && defaultOf(field) === undefined) ? null : undefined;
  }

  /** As the field would give it back, or as it is where the field refuses it. */
  parsed(value: unknown): unknown {
    try {
      return value === null ? null : this.field.parse(value);
    } catch {
      return value;
    }
  }

  #textOf(cell: Given): string {
    const { format } = this.#habits;
    if (typeof cell === "string") return composed(format === "xlsx" ? cell.trim() : cell);
    if (cell.kind === "error") throw new ValueError("The spreadsheet has no value here, only %s", excerpt(cell.text));
    if (cell.kind !== "number" || format !== "xlsx") return this.kind === "json" ? cell.text : cell.text.trim();
    return this.field.column.kind === "float" ? cell.text : spreadsheetNumber(cell.text);
  }

  #several(value: unknown, row: Values): unknown {
    return typeof value === "string" || Array.isArray(value) ? this.#chooser.several(value, row) : value;
  }

  #moment(text: string): string {
    const moment = readMoment(text, this.#habits.dates);
    return this.field.column.kind === "date" ? moment.replace(/ 00:00:00(\.0+)?Z?$/, "") : moment;
  }

  #cleared(cell: Given): unknown {
    const { column, blank, definition } = this.field;
    if (this.kind === "choices") return definition.options ? {} : [];
    const isNull = column.nullable || (typeof cell === "object" && cell.kind === "json");
    return isNull ? null : (blank ?? null);
  }

  #isExported(cell: Given, current: unknown): boolean {
    if (typeof cell === "object" && cell.kind === "json")
      return typeof cell.value === "object"
        ? (cell.text || "null") === JSON.stringify(current)
        : cell.value === current;
    const [text, exported] = [textOf(cell), exportedText(this.field, current)];
    if (typeof cell === "object" && cell.kind === "moment" && `${text} 00:00:00` === exported) return true;
    // A spreadsheet saves the line breaks inside a cell in its own way.
    return text === exported || (/[\r\n]/.test(text) && withUnixLines(text) === withUnixLines(exported));
  }
}
