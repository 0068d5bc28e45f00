// Reads SQL that people wrote: finds its statements and parameters, and leaves strings and comments alone.
import type { Dialect } from "./dialects/dialect.ts";
import { PLACEHOLDER } from "./sql.ts";

export interface Statement {
  /** With a placeholder for each parameter. */
  readonly text: string;
  /** In order: a name for `:name`, a position for `?`. */
  readonly parameters: readonly (string | number)[];
  /** The statement without its strings, quoted names and comments. */
  readonly bare: string;
}

/** With `positional` off a `?` is left as it is, because PostgreSQL has operators of that name. */
export function splitStatements(source: string, dialect: Dialect, positional = false): Statement[] {
  const tokens = new RegExp(`(${dialect.opaque.source})|::|(?<![\\w\\]]):(?<name>[A-Za-z_]\\w*)|[?;]|\\w+|[^]`, "g");
  const statements: Statement[] = [];
  let current = { text: "", parameters: [] as (string | number)[], bare: "" };
  let position = 0;
  for (const { 0: token, 1: opaque, groups } of source.matchAll(tokens)) {
    if (token === ";") {
      statements.push(current);
      current = { text: "", parameters: [], bare: "" };
      continue;
    }
    const parameter = token === "?" && positional ? position++ : groups?.name;
    if (parameter !== undefined) current.parameters.push(parameter);
    current.text += parameter === undefined ? token.replaceAll(PLACEHOLDER, "") : PLACEHOLDER;
    current.bare += opaque === undefined ? token : " ";
  }
  return [...statements, current].filter(({ bare }) => bare.trim() !== "");
}
