// Puts messages into a caller's language. The English text is the message's key, as in gettext.

export interface Translator {
  /** Fills `%s`, or `%1$s` where the order differs, from `args`. */
  (message: string, ...args: readonly unknown[]): string;
  /** Chooses the form for `count`, which is also the first argument. */
  plural(singular: string, plural: string, count: number, ...args: readonly unknown[]): string;
  readonly language: string;
}

export interface Translation {
  readonly forms: readonly string[];
  readonly formFor: (count: number) => number;
}

function fill(text: string, args: readonly unknown[]): string {
  if (args.length === 0) return text;
  let next = 0;
  return text.replace(/%%|%(?:(\d+)\$)?[sd]/g, (match, position?: string) =>
    match === "%%" ? "%" : String(args[position ? Number(position) - 1 : next++]),
  );
}

export function createTranslator(language: string, messages: ReadonlyMap<string, Translation>): Translator {
  const translate = (message: string, ...args: readonly unknown[]) =>
    fill(messages.get(message)?.forms[0] || message, args);
  const plural: Translator["plural"] = (singular, plural, count, ...args) => {
    const known = messages.get(singular);
    return fill(known?.forms[known.formFor(count)] || (count === 1 ? singular : plural), [count, ...args]);
  };
  return Object.assign(translate, { plural, language });
}

/** Marks a message for the catalogue where it is translated later, when the caller is known. */
export const later = (message: string): string => message;
