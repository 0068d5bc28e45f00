// The search box: every word must occur in some field that the caller may read.
import { ValidationError } from "../core/errors.ts";
import { equalsAny } from "../database/conditions.ts";
import { ValueError } from "../database/errors.ts";
import { and, or, type Sql, TRUE } from "../database/sql.ts";
import { parseTerm } from "./filter.ts";
import type { Field } from "./model.ts";
import type { View } from "./view.ts";

const MOST_WORDS = 12;

/** Words, and phrases in double quotes. */
export function termsOf(view: View, search: string): string[] {
  try {
    const terms = [...parseTerm(search).matchAll(/"([^"]+)"|\S+/g)].map(([word, phrase]) => phrase ?? word);
    if (terms.length > MOST_WORDS)
      throw new ValueError("Must have at most %s words; put a phrase in double quotes", MOST_WORDS);
    return terms;
  } catch (error) {
    throw error instanceof ValueError ? new ValidationError({ search: view.t(error.message, ...error.args) }) : error;
  }
}

function matches(view: View, { ref, contains }: Field, term: string): Sql[] {
  if (contains) return [contains(view, term)];
  if (!ref) return [];
  if (ref.column.kind !== "integer") return [view.dialect.contains(ref.sql, term)];
  return /^-?\d{1,19}$/.test(term) ? [equalsAny(view.dialect, ref, [term])] : [];
}

export function searchCondition(view: View, search = ""): Sql {
  if (search === "") return TRUE;
  const fields = view.fields.filter((field) => field.searchable);
  return and(termsOf(view, search).map((term) => or(fields.flatMap((field) => matches(view, field, term)))));
}
