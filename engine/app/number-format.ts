// Formats numbers for people, from their text, so that no digit passes through a float.

const formats = new Map<string, Intl.NumberFormat>();

/** What is no number, as SQLite allows in any column, is returned as it is. */
export function formatMoney(value: unknown, locale = "en", currency?: string): string {
  const text = String(value ?? "");
  const [, fraction] = /^-?\d+(?:\.(\d*))?$/.exec(text) ?? [text, null];
  if (fraction === null) return text;
  const digits = Math.min(Math.max(fraction?.replace(/0+$/, "").length ?? 0, 2), 20);
  const key = `${locale} ${currency} ${digits}`;
  const options = { style: currency ? "currency" : "decimal", currency, maximumFractionDigits: digits } as const;
  const format =
    formats.get(key) ?? new Intl.NumberFormat(locale, { ...options, minimumFractionDigits: currency ? undefined : 2 });
  formats.set(key, format);
  return format.format(text as `${number}`);
}
