// Formats numbers for people, from their text, so that no digit passes through a float.

const NUMBER = /^-?\d+(?:\.(\d*))?$/;

const formats = new Map<string, Intl.NumberFormat>();

function formatWith(value: unknown, key: string, create: () => Intl.NumberFormat): string {
  const text = String(value ?? "");
  if (!NUMBER.test(text)) return text;
  if (!formats.has(key)) formats.set(key, create());
  return (formats.get(key) as Intl.NumberFormat).format(text as `${number}`);
}

/** What is no number, as SQLite allows in any column, is returned as it is. */
export const formatNumber = (value: unknown, locale: string, options: Intl.NumberFormatOptions): string =>
  formatWith(value, locale + JSON.stringify(options), () => new Intl.NumberFormat(locale, options));

/** Without `decimals`, with the currency's digits after the point, and as many more as the amount has. */
export function formatMoney(value: unknown, locale = "en", currency?: string, decimals?: number): string {
  const fraction = NUMBER.exec(String(value))?.[1]?.replace(/0+$/, "") ?? "";
  const most = decimals ?? Math.min(Math.max(fraction.length, 2), 20);
  const least = decimals ?? (currency ? undefined : 2);
  const style = currency ? "currency" : "decimal";
  const create = () =>
    new Intl.NumberFormat(locale, { style, currency, minimumFractionDigits: least, maximumFractionDigits: most });
  return formatWith(value, `${locale} ${currency} ${least} ${most}`, create);
}
