// Days, months and years as `store.aggregate` spells them: `2026-03-31`, `2026-03` and `2026`. All are in UTC.
import { isDate } from "../../database/dates.ts";

const DAY_MS = 86_400_000;

export const daysAgo = (days: number): string => new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10);

const firstDayOf = (period: string): string => period + "0000-01-01".slice(period.length);

/** SQLite lets a date column hold any text. */
export const isPeriod = (value: unknown): value is string => typeof value === "string" && isDate(firstDayOf(value));

/** Up to `most` periods from `first` to `last`, with none left out. Of more, the last ones. */
export function periodsBetween(first: string, last: string, most: number): string[] {
  const periods: string[] = [];
  for (let period = last; period >= first && periods.length < most; ) {
    periods.unshift(period);
    period = new Date(Date.parse(firstDayOf(period)) - DAY_MS).toISOString().slice(0, last.length);
  }
  return periods;
}

export function periodLabeller(interval: string, language: string): (period: string) => string {
  const month = interval === "year" ? undefined : "short";
  const parts = interval === "day" ? ({ day: "numeric" } as const) : ({ year: "numeric" } as const);
  const format = new Intl.DateTimeFormat(language, { timeZone: "UTC", month, ...parts });
  return (period) => format.format(Date.parse(firstDayOf(period)));
}
