// Keeps a spreadsheet from running a CSV cell as a formula, in a way that an import undoes exactly.

/** Apostrophes that are already there count too, or taking one off again would be ambiguous. */
const RUNNABLE = /^(?:['\s]*[=+\-@＝＋－＠]|'*[\t\r\n])/;

export const disarm = (text: string): string => (RUNNABLE.test(text) ? `'${text}` : text);

export function restore(text: string): string {
  if (text.startsWith("'")) return RUNNABLE.test(text.slice(1)) ? text.slice(1) : text;
  // Other programs keep a spreadsheet from dropping leading zeros in this way.
  return text.startsWith('="') ? (/^="([^"]*)"$/.exec(text)?.[1] ?? text) : text;
}
