// Reads a file once before anything is saved: to count its rows, and to learn how it spells numbers and dates.
import type { Field } from "../../store/model.ts";
import { fold } from "../columns.ts";
import { kindOf } from "../fields.ts";
import { isEmpty, type SheetRow, textOf } from "../read/sheet.ts";
import type { Table } from "../read/table.ts";
import { type DateOrder, orderShownBy } from "../spellings/dates.ts";
import { type DecimalMark, markShownBy } from "../spellings/numbers.ts";

const SAMPLE_ROWS = 3;
const TOTAL = /^(?:(?:grand|sub)?totals?|sum|summe|gesamt|totale|totaal|razem|разом|всього|усього|итого|всего)$/;

export interface Survey {
  readonly count: number;
  readonly first: readonly SheetRow[];
  /** The number of the last row, if that sums up the others. */
  readonly totalsRow: number | undefined;
  /** By column. */
  readonly marks: readonly (DecimalMark | undefined)[];
  readonly orders: readonly (DateOrder | undefined)[];
}

/** A column's own cells speak first, and then the rest of the file. Either must be of one mind. */
function settle<Habit>(shown: readonly Set<Habit>[]): (Habit | undefined)[] {
  const everywhere = new Set(shown.flatMap((habits) => [...habits]));
  return shown.map((own) => (own.size > 0 ? own : everywhere)).map(([only, other]) => (other ? undefined : only));
}

function isTotals({ cells }: SheetRow, fields: readonly (Field | undefined)[]): boolean {
  const [label = 0, ...rest] = cells.flatMap((cell, index) => (isEmpty(cell) ? [] : [index]));
  const isSum = (index: number): boolean => !fields[index] || kindOf(fields[index]) === "number";
  return TOTAL.test(fold(textOf(cells[label]))) && rest.length > 0 && rest.every(isSum);
}

export async function survey(
  table: Table,
  rows: AsyncIterable<SheetRow>,
  fields: readonly (Field | undefined)[],
  step: (done: number) => Promise<void>,
): Promise<Survey> {
  const kinds = fields.map((field) => field && kindOf(field));
  const [marks, orders] = [kinds.map(() => new Set<DecimalMark>()), kinds.map(() => new Set<DateOrder>())];
  const first: SheetRow[] = [];
  let last: SheetRow | undefined;
  let count = 0;
  for await (const row of rows) {
    kinds.forEach((kind, index) => {
      const cell = row.cells[index];
      const text = typeof cell === "string" || cell?.kind === "json" ? textOf(cell) : "";
      const [mark, order] = [kind === "number" && markShownBy(text), kind === "moment" && orderShownBy(text)];
      if (mark) marks[index]?.add(mark);
      if (order) orders[index]?.add(order);
    });
    if (++count <= SAMPLE_ROWS) first.push(row);
    last = row;
    await step(0);
  }
  const totalsRow = last && count > 1 && table.format !== "json" && isTotals(last, fields) ? last.number : undefined;
  return { count, first, totalsRow, marks: settle(marks), orders: settle(orders) };
}
