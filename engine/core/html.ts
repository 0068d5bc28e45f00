// Marks text as HTML on purpose. Everything else that reaches a page is escaped.
import nunjucks from "nunjucks";

export interface Html {
  readonly val: string;
  toString(): string;
}

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

export const trusted = (markup: string): Html => new nunjucks.runtime.SafeString(markup);

export const isHtml = (value: unknown): value is Html => value instanceof nunjucks.runtime.SafeString;

export function toMarkup(value: unknown): string {
  if (Array.isArray(value)) return value.map(toMarkup).join("");
  return isHtml(value) ? value.val : String(value ?? "").replace(/[&<>"']/g, (character) => ENTITIES[character] ?? "");
}

/** A tag for template literals: the literal is HTML, and the values in it are escaped unless they are HTML too. */
export const html = (strings: TemplateStringsArray, ...values: readonly unknown[]): Html =>
  trusted(strings.reduce((markup, text, index) => markup + toMarkup(values[index - 1]) + text));
