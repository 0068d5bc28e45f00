// Saves one row of a file as a form would: finds the row that its key names and changes it, or else adds one.
import { ConflictError, FestiError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { type ColumnRef, equalsKey } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { and, selectList, sql } from "../../database/sql.ts";
import type { Value } from "../../database/values.ts";
import { addRow } from "../../store/actions/insert.ts";
import { changeRow } from "../../store/actions/update.ts";
import type { Action, Field } from "../../store/model.ts";
import { type Reader, type Row, readerOf } from "../../store/rows.ts";
import { forcedValues } from "../../store/rules.ts";
import { namedValues } from "../../store/save/assignments.ts";
import { validate } from "../../store/save/validate.ts";
import type { View } from "../../store/view.ts";
import { type Problem, problemOf } from "../problem.ts";
import { type Cell, isEmpty, type SheetRow, textOf } from "../read/sheet.ts";
import type { CellReader } from "./cell-reader.ts";
import { isImportable, type Mapping } from "./mapping.ts";
import type { Outcome } from "./report.ts";

const ADDS = ["insert", "batchInsert"];
const EDITS = ["edit", "grideditor"];
export const WRITING_ACTIONS = [...ADDS, ...EDITS];

const ROW_FAULTS = ["invalid", "conflict", "forbidden", "not_found"];

export interface Column {
  readonly index: number;
  readonly reader: CellReader;
}

export interface Attempt {
  /** Undefined where the row was not saved. Without problems, it waits for its turn to be numbered. */
  readonly outcome?: Outcome;
  readonly problems: readonly Problem[];
  /** It may refer to a row further down. */
  readonly mayMend?: boolean;
  /** Its key named no row, which a row that the database numbers later must not change. */
  readonly isNew?: boolean;
}

export interface Turn {
  readonly isNew: boolean;
  /** Whether the database may choose keys yet. Until then it might choose one that a later row brings. */
  readonly mayNumber: boolean;
}

interface Found {
  readonly key: Value[];
  readonly row: Row;
}

export class RowSaver {
  readonly #view: View;
  readonly #mapping: Mapping;
  readonly #columns: readonly Column[];
  readonly #written: readonly Column[];
  readonly #reader: Reader;
  readonly #hasForms: boolean;
  readonly #mayLook: boolean;

  constructor(view: View, mapping: Mapping, columns: readonly Column[]) {
    const { store } = view;
    const depth = ({ dependsOn = [] }: Field, seen = 0): number =>
      Math.max(
        0,
        ...dependsOn.flatMap((name) => (seen < 9 && view.find(name)) || []).map((own) => depth(own, seen + 1) + 1),
      );
    this.#view = view;
    this.#mapping = mapping;
    this.#columns = columns;
    // A field's options can be searched only once those that it depends on are known.
    this.#written = columns
      .filter(({ reader }) => isImportable(view, reader.field))
      .sort((a, b) => depth(a.reader.field) - depth(b.reader.field));
    this.#reader = readerOf(
      view,
      view.fields.filter((field) => field.select || mapping.fields.includes(field)),
    );
    this.#hasForms = WRITING_ACTIONS.some((type) => store.actions.has(type));
    // "Unchanged" would tell what a row holds to someone who may only add rows.
    this.#mayLook = !this.#hasForms || view.usable(["list", "info", ...EDITS]).length > 0;
  }

  async save({ number, cells }: SheetRow, turn: Turn): Promise<Attempt> {
    const { store } = this.#view;
    const faults = new Map<Field | undefined, Problem>();
    let isNew = turn.isNew;
    try {
      const key = this.#mapping.keys.find((fields) => fields.every((field) => this.#fills(cells, field)));
      const found = key && this.#mayLook && !isNew ? await this.#find(key, cells, faults) : undefined;
      const isByOwnKey = key?.every((field) => store.key.includes(field)) ?? false;
      if (faults.size > 0) return this.#refusal(number, faults, false);
      isNew = !found && isByOwnKey;
      const values = await this.#valuesOf(cells, found, found ? key : [], isByOwnKey, faults);
      const isNumbered = store.key.some(({ name, column }) => column.autoIncrement && (values[name] ?? null) === null);
      if (!found && isNumbered && !turn.mayNumber) return { problems: [], isNew };
      if (faults.size === 0) return { outcome: await this.#write(found, values), problems: [] };
      // The other cells may have faults too.
      await validate(this.#view, values, { current: found?.row });
    } catch (error) {
      if (!(error instanceof FestiError) || !ROW_FAULTS.includes(error.code)) throw error;
      const entries = Object.entries(error.data.fields ?? {});
      if (entries.length === 0) faults.set(undefined, { message: error.message });
      for (const [name, message] of entries) {
        const field = this.#view.find(name);
        if (!faults.has(field)) faults.set(field, { message });
      }
    }
    return this.#refusal(number, faults, isNew);
  }

  #refusal(row: number, faults: ReadonlyMap<Field | undefined, Problem>, isNew: boolean): Attempt {
    const { fields, titles } = this.#mapping;
    const placeOf = (field: Field | undefined): number => (field ? fields.indexOf(field) : -1);
    const problems = [...faults]
      .sort(([a], [b]) => placeOf(a) - placeOf(b))
      .map(([field, problem]) => ({
        row,
        column: titles[placeOf(field)] ?? (field && this.#view.t(field.caption)),
        ...problem,
      }));
    return { problems, isNew, mayMend: [...faults.keys()].some((field) => field && this.#refersToOwnTable(field)) };
  }

  #refersToOwnTable({ column, foreignStore = "", definition }: Field): boolean {
    const { table, peers } = this.#view.store;
    const constraint = table.foreignKeys.find(({ columns }) => columns.includes(column.name));
    return (peers.get(foreignStore)?.table.name ?? definition.foreignTable ?? constraint?.table) === table.name;
  }

  /** Empty text can be one part of a key. */
  #fills(cells: SheetRow["cells"], field: Field): boolean {
    const { key } = this.#view.store;
    const cell = cells[this.#mapping.fields.indexOf(field)];
    return (
      !isEmpty(cell) || (cell !== undefined && field.column.kind === "text" && key.length > 1 && key.includes(field))
    );
  }

  async #find(key: readonly Field[], cells: SheetRow["cells"], faults: Map<Field | undefined, Problem>) {
    const [literal, read]: [Values, Values] = [{}, {}];
    for (const { index, reader } of this.#columns.filter((column) => key.includes(column.reader.field))) {
      const [{ field, kind }, cell] = [reader, cells[index] as NonNullable<Cell>];
      await this.#noting(faults, field, async () => {
        const value = (await reader.read(cell, read)) ?? "";
        // SQLite compares moments as text, so they need the spelling that they are stored in.
        read[field.name] = kind === "moment" ? reader.parsed(value) : value;
        // Trimming or respelling must not lose a key that is stored just as the cell has it.
        const isLiteral = typeof cell === "string" && (kind === "text" || kind === "moment");
        literal[field.name] = isLiteral && (kind === "text" || /^\d{4}-/.test(cell)) ? cell : read[field.name];
        this.#equals(field, literal[field.name]);
      });
    }
    if (faults.size > 0) return undefined;
    const differs = key.some(({ name }) => literal[name] !== read[name]);
    return (await this.#fetch(key, literal)) ?? (differs ? this.#fetch(key, read) : undefined);
  }

  #equals({ ref, convert }: Field, value: unknown) {
    return equalsKey(this.#view.dialect, ref as ColumnRef, convert ? convert(value) : value);
  }

  async #fetch(key: readonly Field[], values: Values): Promise<Found | undefined> {
    const view = this.#view;
    const where = and([...key.map((field) => this.#equals(field, values[field.name])), view.reach]);
    const { rows } = await view.database.query(
      sql`SELECT ${selectList(this.#reader.columns)} FROM ${view.from} WHERE ${where} LIMIT 2`,
    );
    if (rows.length > 1)
      throw new ConflictError(view.t('More than one row has the key "%s"', Object.values(values).join(", ")));
    let stored: Found | undefined;
    // As an export would show it, which is after its listeners.
    const [shown] = await (rows.length === 0
      ? []
      : this.#reader.read(rows, (row) => {
          stored = { key: view.store.key.map(({ name }) => row[name] as Value), row };
        }));
    return stored && { key: stored.key, row: shown ?? stored.row };
  }

  async #valuesOf(
    cells: SheetRow["cells"],
    found: Found | undefined,
    skipped: readonly Field[] = [],
    isCopy: boolean,
    faults: Map<Field | undefined, Problem>,
  ): Promise<Values> {
    const values: Values = {};
    const whole = { ...found?.row, ...namedValues(this.#view, forcedValues(this.#view)) };
    for (const { index, reader } of this.#written) {
      const [{ field }, cell] = [reader, cells[index]];
      // A row that was found by other fields keeps its key where the file has none.
      const isKeyLeft = found && this.#view.store.key.includes(field) && textOf(cell) === "";
      if (cell === undefined || skipped.includes(field) || isKeyLeft) continue;
      await this.#noting(faults, field, async () => {
        const { name } = field;
        const value = await (found ? reader.change(cell, whole, found.row[name]) : reader.initial(cell, whole, isCopy));
        if (value !== undefined) [values[name], whole[name]] = [value, value];
      });
    }
    return values;
  }

  async #noting(faults: Map<Field | undefined, Problem>, field: Field, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      faults.set(field, problemOf(this.#view.t, error));
    }
  }

  /** Where a store has forms, an import can do no more than they can. */
  #actions(types: readonly string[]): Action[] {
    return this.#view.permit(this.#hasForms ? types : ["csvImport"]);
  }

  async #write(found: Found | undefined, values: Values): Promise<Outcome> {
    if (found && Object.keys(values).length === 0) return "unchanged";
    if (found) await changeRow(this.#view, this.#actions(EDITS), found.key, values);
    else await addRow(this.#view, values, this.#actions(ADDS)[0]?.fields, true);
    return found ? "updated" : "inserted";
  }
}
