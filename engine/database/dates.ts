// Dates and times as text. Nothing here consults the process's time zone.
import type { ColumnType } from "./catalog.ts";
import { ValueError } from "./errors.ts";

const DATE = /^\d{4}-\d\d-\d\d$/;
const TIME = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/;
const DATETIME = /^(\d{4}-\d\d-\d\d)(?:[ T]([\d:.]+) ?(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;
const DAY_MS = 86_400_000;

const textOf = (input: unknown): string => {
  if (input instanceof Date) return Number.isNaN(input.getTime()) ? "" : input.toISOString();
  return typeof input === "string" ? input.trim() : "";
};

export function isDate(text: unknown): text is string {
  if (typeof text !== "string" || !DATE.test(text) || text.startsWith("0000")) return false;
  const time = Date.parse(text);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}

/** Undefined after the last day that has a four-digit year. */
export function dayAfter(date: string): string | undefined {
  const next = new Date(Date.parse(date) + DAY_MS).toISOString().slice(0, 10);
  return isDate(next) ? next : undefined;
}

export function parseDate(input: unknown): string {
  const text = textOf(input);
  if (!isDate(text)) throw new ValueError("Must be a date, such as 2026-03-31");
  return text;
}

function clockOf(text: string, { scale = 6 }: ColumnType): string | undefined {
  const [, hours, minutes, seconds = "00", fraction = ""] = TIME.exec(text) ?? [];
  if (!hours) return undefined;
  if (/[1-9]/.test(fraction.slice(scale))) throw new ValueError("Must have at most %s digits after the seconds", scale);
  return `${hours}:${minutes}:${seconds}${/[1-9]/.test(fraction) ? `.${fraction.slice(0, scale)}` : ""}`;
}

export function parseTime(input: unknown, type: ColumnType): string {
  const clock = clockOf(textOf(input), type);
  if (!clock) throw new ValueError("Must be a time, such as 14:30:00");
  return clock;
}

function partsOf(input: unknown, type: ColumnType): { date: string; clock: string; zone: string | undefined } {
  const [, date, time = "00:00", zone] = DATETIME.exec(textOf(input)) ?? [];
  const clock = clockOf(time, type);
  if (!isDate(date) || !clock) throw new ValueError("Must be a date and time, such as 2026-03-31 14:30:00");
  return { date, clock, zone };
}

export function parseDatetime(input: unknown, type: ColumnType): string {
  const { date, clock, zone } = partsOf(input, type);
  if (zone) throw new ValueError("Is stored without a time zone; leave the zone out, as in 2026-03-31 14:30:00");
  return `${date} ${clock}`;
}

/** ISO 8601 in UTC. A time that names no zone is taken as UTC. */
export function parseInstant(input: unknown, type: ColumnType): string {
  const { date, clock, zone = "Z" } = partsOf(input, type);
  const offset = zone === "Z" ? zone : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}`;
  const utc = new Date(`${date}T${clock.slice(0, 8)}${offset}`).toISOString();
  // The zone may move it out of the years that have four digits.
  if (!isDate(utc.slice(0, 10))) throw new ValueError("Must be a date and time, such as 2026-03-31 14:30:00");
  return `${utc.slice(0, -5)}${clock.slice(8)}Z`;
}

/** A moment as a zoneless datetime in UTC, which is how Festi's own tables hold times. */
export const utcDatetime = (time: number = Date.now()): string =>
  new Date(time).toISOString().slice(0, 19).replace("T", " ");
