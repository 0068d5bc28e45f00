// Imports a file into a store, all of it or nothing.
import { FestiError } from "../../core/errors.ts";
import { ValueError } from "../../database/errors.ts";
import { explainRefusal } from "../../store/save/constraints.ts";
import type { View } from "../../store/view.ts";
import { Matcher } from "../columns.ts";
import { namedFields } from "../fields.ts";
import { excerpt, type Problem, problemOf } from "../problem.ts";
import { type OnProgress, pacer } from "../progress.ts";
import { type InputFile, isEmpty, type SheetRow, textOf } from "../read/sheet.ts";
import { type Layout, openTable, type Table } from "../read/table.ts";
import type { DateOrder } from "../spellings/dates.ts";
import type { DecimalMark } from "../spellings/numbers.ts";
import { CellReader } from "./cell-reader.ts";
import { isImportable, type Mapping, type MappingParams, mapColumns } from "./mapping.ts";
import { saveAll } from "./passes.ts";
import { byRow, type Report } from "./report.ts";
import { type Attempt, type Column, RowSaver } from "./save-row.ts";
import { type Survey, survey } from "./survey.ts";

const MOST_PROBLEMS = 1000;

export interface ImportParams extends Layout, MappingParams {
  /** `preview` only reads the file. `check` also saves it, and rolls that back. */
  readonly mode: "preview" | "check" | "save";
  readonly decimal?: DecimalMark;
  readonly dates?: DateOrder;
  readonly yearsFrom?: number;
}

export interface Observer {
  readonly onProgress?: OnProgress;
  /** Hears of every problem, also of those that the report has no room for. */
  readonly onProblem?: (problem: Problem) => void;
}

interface Job {
  readonly view: View;
  readonly params: ImportParams;
  readonly report: Report;
  readonly step: ReturnType<typeof pacer>;
  note(problem: Problem): void;
}

class Rollback extends Error {}

function withDefaults({ store }: View, params: ImportParams): ImportParams {
  const { delimiter, decimal, dates, isFirstRowHeader } = store.actions.get("csvImport")?.definition ?? {};
  return { delimiter, decimal, dates, headerRow: isFirstRowHeader === false ? 0 : undefined, ...params };
}

function columnsOf({ view, params }: Job, { format, delimiter }: Table, mapping: Mapping, found: Survey): Column[] {
  const usual = delimiter === ";" ? "comma" : delimiter === "," || format === "json" ? "point" : undefined;
  return mapping.fields.flatMap((field, index) => {
    if (!field || !(isImportable(view, field) || mapping.keys.flat().includes(field))) return [];
    const isWhole = field.column.kind === "integer";
    const numbers = { told: params.decimal, seen: found.marks[index], usual, isWhole } as const;
    const dates = { told: params.dates, seen: found.orders[index], yearsFrom: params.yearsFrom };
    return [{ index, reader: new CellReader(view, field, { format, numbers, dates }) }];
  });
}

/** Numbers and dates show as they are understood. Only a preview reports their doubts, since saving finds them again. */
async function describeColumns(job: Job, mapping: Mapping, columns: readonly Column[], { first }: Survey) {
  const described: Report["columns"][number][] = [];
  for (const [index, title] of mapping.titles.entries()) {
    const reader = columns.find((column) => column.index === index)?.reader;
    const samples: string[] = [];
    for (const { number, cells } of first) {
      let shown: unknown = textOf(cells[index]);
      try {
        if (reader?.kind === "number" || reader?.kind === "moment") shown = await reader.read(cells[index] ?? "", {});
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        if (job.params.mode === "preview") job.note({ row: number, column: title, ...problemOf(job.view.t, error) });
      }
      samples.push(excerpt(String(shown ?? "")));
    }
    described.push({ title, field: mapping.fields[index]?.name, isUsed: reader !== undefined, samples });
  }
  return described;
}

function misshapen({ t }: View, table: Table, { totalsRow }: Survey, { number, cells }: SheetRow): Attempt | undefined {
  const width = table.header.findLastIndex((title) => title !== "") + 1;
  const filled = cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
  const message =
    table.format === "csv" && filled > width
      ? t("This row has %s cells and the header has %s; a cell that holds the delimiter needs quotes", filled, width)
      : number === totalsRow && t("This row looks like the total of the others; remove it");
  return message ? { problems: [{ row: number, message }] } : undefined;
}

async function run(job: Job, file: InputFile): Promise<void> {
  const { view, params, report, step, note } = job;
  const { header, rows: allRows, ...layout } = await openTable(file, params, new Matcher(namedFields(view)).count);
  report.layout = layout;
  const table = { ...layout, header, rows: allRows };
  if (layout.format === "json" && header.length === 0) {
    report.isSaved = params.mode === "save";
    return;
  }
  const mapping = mapColumns(view, table, params);
  const isMapped = mapping.fields.some(Boolean);
  async function* rows(): AsyncGenerator<SheetRow> {
    let skipped = 0;
    for await (const row of allRows()) {
      if (!isMapped || mapping.fields.some((field, index) => field && !isEmpty(row.cells[index]))) yield row;
      else report.skipped = Math.max(report.skipped, ++skipped);
    }
  }
  const found = await survey(table, rows(), mapping.fields, step);
  const columns = columnsOf(job, table, mapping, found);
  report.rows = found.count;
  report.columns = await describeColumns(job, mapping, columns, found);
  for (const problem of mapping.problems) note(problem);
  if (params.mode === "preview" || report.problemCount > 0) return;

  const saver = new RowSaver(view, mapping, columns);
  const save: RowSaver["save"] = async (row, turn) => misshapen(view, table, found, row) ?? saver.save(row, turn);
  const bringsKeys = view.store.key.some((field) => field.column.autoIncrement && mapping.fields.includes(field));
  let done = 0;
  await view.database.transaction(async () => {
    await view.database.afterCommit(async () => {
      report.isSaved = true;
    });
    const { finish } = await saveAll(view, save, { rows, count: found.count, bringsKeys }, ({ outcome, problems }) => {
      if (outcome) report[outcome]++;
      for (const problem of problems) note(problem);
      return step(++done, found.count);
    });
    if (params.mode === "check" || report.problemCount > 0) throw new Rollback();
    await finish();
  });
}

export async function importRows(
  view: View,
  given: ImportParams,
  file: InputFile,
  observer: Observer,
): Promise<Report> {
  const { t, store } = view;
  const fields = view.fields
    .filter((field) => isImportable(view, field) || store.key.includes(field))
    .map(({ name, caption, ref }) => ({ name, caption: t(caption), canFind: ref !== undefined }));
  const counts = { rows: 0, skipped: 0, inserted: 0, updated: 0, unchanged: 0, problemCount: 0 };
  const report: Report = { ...counts, fields, columns: [], problems: [], isSaved: false };
  const params = withDefaults(view, given);
  function note(problem: Problem): void {
    observer.onProblem?.(problem);
    if (++report.problemCount <= MOST_PROBLEMS) report.problems.push(problem);
  }
  try {
    await run({ view, params, report, note, step: pacer(view, observer.onProgress) }, file);
  } catch (error) {
    // A listener that fails after the commit has found no fault in the file, and has undone nothing.
    if (report.isSaved) throw error;
    // A deferred constraint fails at the commit, where no row can be blamed.
    const refusal = explainRefusal(view, error);
    if (error instanceof ValueError) note(problemOf(t, error));
    else if (refusal !== error && refusal instanceof FestiError) note({ message: refusal.message });
    else if (!(error instanceof Rollback)) throw error;
  }
  report.problems.sort(byRow);
  return report;
}
