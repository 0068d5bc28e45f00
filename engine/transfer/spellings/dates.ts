// Dates and times as people write them, turned into ISO 8601. Nothing here consults the process's time zone.
import { later } from "../../core/translator.ts";
import { isDate } from "../../database/dates.ts";
import { ValueError } from "../../database/errors.ts";
import { Doubt } from "../problem.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

const LANGUAGES = ["en", "en-GB", "uk", "de", "fr", "es", "it", "pt", "nl", "pl", "ru"];
const CLOCK = /(?:^|[\sT,]+)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m))\s*(?:([ap])\.?m\.?)?\s*/i;
const ZONE = /^(?:Z|UTC|GMT|(?:UTC|GMT)?([+-]\d\d(?::?\d\d)?))$/i;
const NUMERIC = /^(\d{1,4}) ?([-/.年년]) ?(\d{1,2}) ?[-/.月월] ?(\d{1,4})[.日일]?$/;

let words: Map<string, number> | undefined;

/** Months by name from 1, and 0 for weekdays and the small words that a language puts between the parts. */
function wordsOfDates(): Map<string, number> {
  const found = new Map<string, number>(["of", "st", "nd", "rd", "th", "er", "de", "р", "г", "r"].map((w) => [w, 0]));
  const learn = (options: Intl.DateTimeFormatOptions, type: "month" | "weekday", language: string): void => {
    const format = new Intl.DateTimeFormat(language, { ...options, timeZone: "UTC" });
    for (let index = 0; index < 12; index++) {
      const parts = format.formatToParts(type === "month" ? Date.UTC(2001, index) : Date.UTC(2001, 0, index + 1));
      const word = parts.find((part) => part.type === type)?.value ?? "";
      found.set(word.toLowerCase().replace(/\.$/, ""), type === "month" ? index + 1 : 0);
    }
  };
  for (const length of ["long", "short"] as const) learn({ weekday: length }, "weekday", "en");
  for (const language of LANGUAGES) {
    // Beside a day, some languages decline the month.
    for (const day of [undefined, "numeric"] as const)
      for (const month of ["long", "short"] as const) learn({ month, day }, "month", language);
  }
  return found;
}

/** Splits off the time of day, which comes back as `HH:MM:SS` with any fraction and zone. */
function takeClock(text: string): { day: string; clock: string | undefined } {
  const match = CLOCK.exec(text);
  if (!match) return { day: text, clock: undefined };
  const [whole, hours, minutes = "00", seconds = "00", fraction, half] = match;
  const rest = text.slice(match.index + whole.length);
  const zone = ZONE.exec(rest);
  if ((rest !== "" && !zone) || (half && Number(hours) > 12)) return { day: text, clock: undefined };
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const clock = `${String(hour).padStart(2, "0")}:${minutes}:${seconds}${fraction ? `.${fraction}` : ""}`;
  return { day: text.slice(0, match.index), clock: clock + (zone ? (zone[1] ?? "Z") : "") };
}

type Parts = readonly [year: string, month: string, day: string];

function partsWithName(text: string): Parts | undefined {
  words ??= wordsOfDates();
  const months = (text.toLowerCase().match(/\p{L}+/gu) ?? []).map((word) => words?.get(word)).filter((n) => n !== 0);
  const [first = "", second = "", ...more] = text.match(/\d+/g) ?? [];
  if (months.length !== 1 || !months[0] || second === "" || more.length > 0) return undefined;
  return first.length === 4 ? [first, String(months[0]), second] : [second, String(months[0]), first];
}

const write = ([year, month, day]: Parts): string => `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
const exists = ([year, month, day]: Parts): boolean => isDate(write([year.length === 2 ? "2000" : year, month, day]));

/** The orders in which three numbers make a day that exists. */
function readingsOf([, a = "", , b = "", c = ""]: readonly string[]): [DateOrder, Parts][] {
  const all: [DateOrder, Parts][] = [
    ["dmy", [c, b, a]],
    ["mdy", [c, a, b]],
    ["ymd", [a, b, c]],
  ];
  return all.filter(([, parts]) => exists(parts));
}

/** The order that this text proves. A year in front proves nothing about dates that have it behind. */
export function orderShownBy(text: string): DateOrder | undefined {
  if (/^\d{4}/.test(text) || text.length > 100) return undefined;
  const numeric = NUMERIC.exec(takeClock(text.normalize("NFKC").trim()).day);
  const readings = numeric ? readingsOf(numeric) : [];
  return readings.length === 1 ? readings[0]?.[0] : undefined;
}

export interface DateHabits {
  /** Given as an option, so no cell may contradict it. */
  readonly told: DateOrder | undefined;
  /** Shown by other cells. It settles only what a cell leaves open. */
  readonly seen: DateOrder | undefined;
  /** The first of the hundred years that two digits can mean. */
  readonly yearsFrom: number | undefined;
}

function partsOfNumbers(numeric: RegExpExecArray, { told, seen }: DateHabits): Parts | undefined {
  const [text, first = "", separator] = numeric;
  const readings = readingsOf(numeric);
  const under = (order: DateOrder | undefined) => readings.find(([other]) => other === order)?.[1];
  if (first.length === 4 || readings.length === 0) return under("ymd");
  if (told && !under(told)) throw new Doubt("dates", later('"%s" is not a date in the order that was chosen.'), text);
  if (new Set(readings.map(([, parts]) => write(parts))).size === 1) return readings[0]?.[1];
  // Wherever dates are written with dots, the day comes first.
  const parts = under(told ?? seen ?? (separator === "." ? "dmy" : undefined));
  if (parts) return parts;
  throw new Doubt("dates", later('"%s" does not tell which number is the day and which the month.'), text);
}

/** Text that is no date comes back as it is, for the field to refuse. */
export function readMoment(given: string, habits: DateHabits): string {
  if (/^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?$/.test(given) || given.length > 100) return given;
  const text = given.normalize("NFKC").trim();
  if (/^\d{5}(?:[.,]\d+)?$/.test(text))
    throw new ValueError('"%s" is a spreadsheet\'s count of days; format the column as dates and save it again', text);
  const { day, clock } = takeClock(text);
  if (day === "") return clock ?? given;
  const numeric = NUMERIC.exec(day.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3"));
  const parts = numeric ? partsOfNumbers(numeric, habits) : partsWithName(day);
  if (!parts || !exists(parts)) return given;

  let [year] = parts;
  if (year.length === 2) {
    const { yearsFrom } = habits;
    if (yearsFrom === undefined) throw new Doubt("yearsFrom", later('"%s" does not tell its century.'), day);
    year = String(yearsFrom + ((Number(year) - (yearsFrom % 100) + 100) % 100));
  }
  return write([year, parts[1], parts[2]]) + (clock ? ` ${clock}` : "");
}
