// SQL conditions on one column, right for every kind of column and every dialect.
import type { Column, ColumnType } from "./catalog.ts";
import { dayAfter, isDate } from "./dates.ts";
import type { Dialect } from "./dialects/dialect.ts";
import { ValueError } from "./errors.ts";
import { EMPTY, FALSE, join, or, raw, type Sql, sql, TRUE } from "./sql.ts";
import { isTemporal, parseValue, type Value } from "./values.ts";

export type Comparison = "<" | "<=" | ">" | ">=";

/** A column as one query names it. */
export interface ColumnRef {
  readonly column: Column;
  readonly sql: Sql;
}

export const columnRef = (column: Column, alias?: Sql): ColumnRef => ({
  column,
  sql: sql`${alias ? sql`${alias}.` : EMPTY}${column.sql}`,
});

/** A value to compare with need not fit in the column. */
const unbounded = ({ kind, options }: ColumnType): ColumnType => ({ kind, options });

const isWholeDay = ({ kind }: Column, input: unknown): input is string =>
  (kind === "datetime" || kind === "instant") && isDate(input);

/** In a column without a type, 7 and "7" are different values, and a URL cannot say which is meant. */
function spellings(dialect: Dialect, column: Column, value: Value): Sql[] {
  if (!dialect.flexibleTypes || column.kind !== "other") return [dialect.bind(column, value)];
  const number = Number(value);
  return String(number) === String(value) ? [sql`${number}`, sql`${String(value)}`] : [sql`${value}`];
}

function isAmong(dialect: Dialect, ref: ColumnRef, values: readonly Value[]): Sql {
  const bound = values.flatMap((value) => spellings(dialect, ref.column, value));
  const operand = dialect.comparable(ref);
  if (bound.length === 0) return FALSE;
  return bound.length === 1 ? sql`${operand} = ${bound[0]}` : sql`${operand} IN (${join(bound)})`;
}

/** A date stands for its whole day in a column that also holds the time. */
export function compare(dialect: Dialect, ref: ColumnRef, comparison: Comparison, input: unknown): Sql {
  if (input === null) throw new ValueError("Cannot be compared with null; use isNull");
  if (!isWholeDay(ref.column, input)) {
    const [bound] = spellings(dialect, ref.column, parseValue(input, unbounded(ref.column)));
    return sql`${dialect.comparable(ref)} ${raw(comparison)} ${bound}`;
  }
  const before = comparison.startsWith("<");
  const edge = comparison === "<=" || comparison === ">" ? dayAfter(input) : input;
  if (edge === undefined) return before ? sql`${ref.sql} IS NOT NULL` : FALSE;
  return sql`${ref.sql} ${raw(before ? "<" : ">=")} ${edge}`;
}

/** Null among the inputs matches an empty column. */
export function equalsAny(dialect: Dialect, ref: ColumnRef, inputs: readonly unknown[]): Sql {
  const exact = inputs.filter((input) => input !== null && !isWholeDay(ref.column, input));
  const values = exact.map((input) => parseValue(input, unbounded(ref.column)));
  return or([
    ...(values.length > 0 ? [isAmong(dialect, ref, values)] : []),
    ...(inputs.includes(null) ? [sql`${ref.sql} IS NULL`] : []),
    ...inputs
      .filter((input) => isWholeDay(ref.column, input))
      .map((day) => sql`(${compare(dialect, ref, ">=", day)} AND ${compare(dialect, ref, "<=", day)})`),
  ]);
}

/** Unlike SQL's `<>`, this keeps the rows whose column is empty, unless null is among the inputs. */
export function equalsNone(dialect: Dialect, ref: ColumnRef, inputs: readonly unknown[]): Sql {
  if (inputs.length === 0) return TRUE;
  const differs = sql`NOT (${equalsAny(dialect, ref, inputs)})`;
  return inputs.includes(null) || !ref.column.nullable ? differs : or([differs, sql`${ref.sql} IS NULL`]);
}

/** Finds a key as it was read, even one that its column's kind would refuse today, such as a zero date. */
export function equalsKey(dialect: Dialect, ref: ColumnRef, input: unknown): Sql {
  const asText = (): Sql => sql`${ref.sql} = ${parseValue(input, { kind: "text" })}`;
  if (dialect.flexibleTypes && isTemporal(ref.column)) return asText();
  try {
    return isAmong(dialect, ref, [parseValue(input, unbounded(ref.column))]);
  } catch (error) {
    if (!(error instanceof ValueError) || typeof input !== "string") throw error;
    return dialect.flexibleTypes || (isTemporal(ref.column) && /^[\d :.-]+$/.test(input)) ? asText() : FALSE;
  }
}

/** Columns of different kinds, as old schemas have between a key and what refers to it, are compared as text. */
export function columnsEqual(dialect: Dialect, a: ColumnRef, b: ColumnRef): Sql {
  if (a.column.kind === b.column.kind || dialect.flexibleTypes) return sql`${a.sql} = ${b.sql}`;
  return sql`${dialect.asText(a.sql)} = ${dialect.asText(b.sql)}`;
}
