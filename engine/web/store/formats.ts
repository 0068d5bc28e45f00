// A value's text under its field's `format` and `decimals`. Numbers keep their digits, and dates their zone.
import { formatMoney, formatNumber } from "../../app/number-format.ts";
import { isDate } from "../../database/dates.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";

const MOMENT = /^(\d{4}-\d\d-\d\d)?[ T]?(?:(\d\d):(\d\d)(?::(\d\d))?)?/;
const SHORTHANDS: Readonly<Record<string, string>> = { F: "%Y-%m-%d", D: "%m/%d/%y", T: "%H:%M:%S", R: "%H:%M" };
const PRINTF = /%(?:%|([-+ 0]*)(\d{0,2})(?:\.(\d{1,2}))?([dfs]))/g;

function strftime(pattern: string, text: string, language: string): string {
  const [whole, day = "1970-01-01", H = "00", M = "00", S = "00"] = MOMENT.exec(text) ?? [];
  if (!whole?.trim() || !isDate(day)) return text;
  const [Y = "", m = "", d = ""] = day.split("-");
  const named = (options: Intl.DateTimeFormatOptions): string =>
    new Date(day).toLocaleDateString(language, { timeZone: "UTC", ...options });
  const parts: Readonly<Record<string, string | (() => string)>> = {
    ...{ Y, m, d, H, M, S, y: Y.slice(2), e: String(Number(d)), p: Number(H) < 12 ? "AM" : "PM", "%": "%" },
    I: String(Number(H) % 12 || 12).padStart(2, "0"),
    b: () => named({ month: "short" }),
    B: () => named({ month: "long" }),
    a: () => named({ weekday: "short" }),
    A: () => named({ weekday: "long" }),
  };
  const fill = (own: string): string =>
    own.replace(/%(.)/g, (sign, letter: string) => {
      const part = SHORTHANDS[letter] ? fill(SHORTHANDS[letter]) : (parts[letter] ?? sign);
      return typeof part === "string" ? part : part();
    });
  return fill(pattern);
}

const fixed = (digits: number | undefined): Intl.NumberFormatOptions =>
  digits === undefined
    ? { maximumFractionDigits: 20 }
    : { minimumFractionDigits: digits, maximumFractionDigits: digits };

function printf(pattern: string, text: string): string {
  return pattern.replace(PRINTF, (_, flags = "", width = "", precision = "", letter = "") => {
    if (!letter) return "%";
    const digits = letter === "d" ? 0 : Math.min(Number(precision || 6), 20);
    const options = {
      ...fixed(digits),
      useGrouping: false,
      signDisplay: flags.includes("+") ? "always" : "auto",
    } as const;
    const shown = letter === "s" ? text.slice(0, Number(precision) || undefined) : formatNumber(text, "en", options);
    if (flags.includes("-")) return shown.padEnd(Number(width));
    if (!flags.includes("0")) return shown.padStart(Number(width));
    const [sign = ""] = /^[+-]?/.exec(shown) ?? [];
    return sign + shown.slice(sign.length).padStart(Number(width) - sign.length, "0");
  });
}

export const isNumeric = ({ type, format = type, decimals }: FieldDescription): boolean =>
  type === "number" || type === "price" || ["number", "price", "percent"].includes(format) || decimals !== undefined;

/** Undefined where the field names no format. */
export function formatted(field: FieldDescription, text: string, language: string): string | undefined {
  const { type, decimals, currency, locale = language } = field;
  const format = field.format ?? (type === "price" ? "price" : decimals === undefined ? undefined : "number");
  // The database has put a composite's text together by its format.
  if (format === undefined || type === "composite") return undefined;
  if (format === "price") return formatMoney(text, locale, currency, decimals);
  if (format === "number") return formatNumber(text, locale, fixed(decimals));
  if (format === "percent") return formatNumber(text, locale, { ...fixed(decimals), style: "unit", unit: "percent" });
  const isMoment = type === "datetime" || /%[YymHbBFDTR]/.test(format);
  return isMoment ? strftime(format, text, language) : printf(format, text);
}
