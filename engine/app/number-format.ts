// Formats numbers for people, from their text, so that no digit passes through a float.

const NUMBER = /^-?\d+(?:\.(\d*))?$/;

const formats = new Map<string, Intl.NumberFormat>();

/** What is no number, as SQLite allows in any column, is returned as it is. */
export function formatNumber(value: unknown, locale: string, options: Intl.NumberFormatOptions): string {
  const text = String(value ?? "");
  if (!NUMBER.test(text)) return text;
  const key = locale + JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.NumberFormat(locale, options);
  formats.set(key, format);
  return format.format(text as `${number}`);
}

/** Without `decimals`, with the currency's digits after the point, and as many more as the amount has. */
export function formatMoney(value: unknown, locale = "en", currency?: string, decimals?: number): string {
  const fraction = NUMBER.exec(String(value))?.[1]?.replace(/0+$/, "") ?? "";
  return formatNumber(value, locale, {
    style: currency ? "currency" : "decimal",
    currency,
    minimumFractionDigits: decimals ?? (currency ? undefined : 2),
    maximumFractionDigits: decimals ?? Math.min(Math.max(fraction.length, 2), 20),
  });
}
