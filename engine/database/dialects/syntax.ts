// The pieces of SQL syntax that more than one dialect has.
import { raw, type Sql } from "../sql.ts";

export const doubleQuoted = (name: string): Sql => raw(`"${name.replaceAll('"', '""')}"`);

/** For `LIKE … ESCAPE '!'`. A backslash would mean different things under different server settings. */
export const likePattern = (term: string): string => `%${term.replace(/[!%_]/g, "!$&")}%`;

export const isAscii = (text: string): boolean => /^\p{ASCII}*$/u.test(text);

/** Each character of `term` in all its cases, for databases that fold ASCII alone or follow their locale. */
export const caseVariants = (term: string): string[][] =>
  [...term].map((character) => {
    const upper = character.toUpperCase();
    const variants = new Set([character, character.toLowerCase(), upper, upper.toLowerCase()]);
    return [...variants].filter((variant) => [...variant].length === 1);
  });
