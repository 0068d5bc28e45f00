// The SQL and the filters that definitions hold: read once, tried at load, and filled with values for each request.
import { createTranslator } from "../../core/translator.ts";
import { FALSE, PLACEHOLDER, raw, Sql, sql } from "../../database/sql.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import { compileFilter, FilterError, type FilterScope } from "../filter.ts";
import type { Condition } from "../model.ts";
import { NO_VALUES, PLACEHOLDERS, type Scope } from "../placeholders.ts";
import type { Linker } from "./linker.ts";

const AT_LOAD: Scope = { t: createTranslator("en", new Map()), lookup: NO_VALUES };
const WHOLE = /^('?)([SCG])%(\w+)%\1$/;

interface Fragment {
  readonly text: string;
  readonly placeholders: readonly (readonly [kind: string, name: string])[];
}

/** It ends on a new line, so that a comment at its end cannot swallow the rest of a query. */
function readFragment({ value, place }: Located<string>, { dialect, problems }: Linker): Fragment {
  const placeholders: [string, string][] = [];
  const tokens = new RegExp(`${dialect.opaque.source}|${PLACEHOLDERS.source}|;`, "g");
  const text = value.replaceAll(PLACEHOLDER, "").replace(tokens, (token) => {
    const [, , kind, name] = WHOLE.exec(token) ?? [];
    if (kind && name) return placeholders.push([kind, name]) ? PLACEHOLDER : "";
    if (token === ";") problems.error(place, "this must be a piece of one statement; remove the semicolon");
    if (token.startsWith("'") && token.match(PLACEHOLDERS))
      problems.error(place, `a placeholder cannot be part of the string ${token}; let it stand alone`);
    return token === ";" ? "" : token;
  });
  return { text: /--|#/.test(text) ? `${text}\n` : text, placeholders };
}

/** SQL that is the same for every request. */
export function compileSql(written: Located<string>, linker: Linker): Sql {
  const { text, placeholders } = readFragment(written, linker);
  if (placeholders.length > 0) linker.problems.error(written.place, "a placeholder can only stand in a condition");
  return raw(text.replaceAll(PLACEHOLDER, "NULL"));
}

export function checkFilter(
  { value, place }: Located<Record<string, unknown>>,
  scopeOf: (scope: Scope) => FilterScope,
  linker: Linker,
): void {
  // One condition at a time, so that each wrong one is reported.
  for (const [name, condition] of Object.entries(value)) {
    try {
      compileFilter({ [name]: condition }, scopeOf(AT_LOAD));
    } catch (error) {
      if (!(error instanceof FilterError)) throw error;
      linker.problems.error(place.at(...error.path).key, `${quote(error.path.at(-1) ?? name)}: ${error.reason}`);
    }
  }
}

export function tryOn(from: Sql, condition: Sql, place: Place, { probe }: Linker): void {
  void probe.run(sql`SELECT 1 FROM ${from} WHERE 1 = 0 AND ${condition}`, place);
}

/** `from` is what SQL is tried on, and `scopeOf` finds the columns that a filter names. */
export function compileCondition(
  { value, place }: Located<string | Record<string, unknown>>,
  from: Sql,
  scopeOf: (scope: Scope) => FilterScope,
  linker: Linker,
): Condition {
  if (typeof value !== "string") {
    checkFilter({ value, place }, scopeOf, linker);
    return (scope) => compileFilter(value, scopeOf(scope));
  }
  const { text, placeholders } = readFragment({ value, place }, linker);
  const filled = (values: readonly unknown[]): Sql => new Sql(`(${text})`, values);
  tryOn(from, filled(placeholders.map(() => null)), place, linker);
  return ({ lookup }) => {
    const values = placeholders.map(([kind, name]) => lookup(kind, name));
    return values.includes(undefined) ? FALSE : filled(values);
  };
}
