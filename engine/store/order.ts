// The order of a list, and the cursors that continue it.
import { hash } from "node:crypto";
import { ValidationError } from "../core/errors.ts";
import type { Column } from "../database/catalog.ts";
import { columnRef } from "../database/conditions.ts";
import { EMPTY, FALSE, join, or, raw, type Sql, sql, TRUE } from "../database/sql.ts";
import { parseValue, type Value } from "../database/values.ts";
import type { SortTerm } from "./model.ts";
import type { View } from "./view.ts";

const LABELS = "_labels.";
const MOST_TERMS = 16;
const MOST_CURSOR = 600;
/** The kinds whose values come back exactly, and compare as they sort. */
const SEEKABLE = new Set(["integer", "decimal", "boolean", "text", "uuid", "date", "time", "datetime", "instant"]);

interface Term extends SortTerm {
  readonly sql: Sql;
  /** Set where a cursor can seek by this term's value. */
  readonly column: Column | undefined;
}

export function parseSort(sort: string | readonly string[]): SortTerm[] {
  return [sort].flat().map((term) => ({ name: term.replace(/^-/, ""), descending: term.startsWith("-") }));
}

function termOf(view: View, { name, descending }: SortTerm): Term {
  const field = view.comparable(name.startsWith(LABELS) ? name.slice(LABELS.length) : name, "sort");
  if (field.name !== name && field.labelSql)
    return { name, descending, sql: field.labelSql(view, field.ref), column: undefined };
  const { column } = field.ref;
  return {
    name,
    descending,
    sql: view.dialect.comparable(field.ref),
    column: SEEKABLE.has(column.kind) ? column : undefined,
  };
}

/** Rows that tie would otherwise move between pages. Without a key, the fields themselves settle it. */
function tieBreakers(view: View, descending: boolean): Term[] {
  const { store, dialect } = view;
  if (store.key.length === 0) {
    const comparable = view.fields.filter((field) => field.ref).slice(0, MOST_TERMS);
    return comparable.map(({ name }) => ({ ...termOf(view, { name, descending }), column: undefined }));
  }
  return store.key.map(({ name, column }) => ({
    name,
    descending,
    sql: dialect.comparable(columnRef(column, store.alias)),
    column: SEEKABLE.has(column.kind) ? column : undefined,
  }));
}

export class Order {
  readonly clause: Sql;
  /** What the query must also read, for `cursorAfter`. */
  readonly columns: readonly Sql[];
  readonly #view: View;
  readonly #terms: readonly Term[];
  readonly #signature: string;

  constructor(view: View, sort: readonly SortTerm[] | undefined) {
    const given = sort ?? view.store.defaultSort.filter(({ name }) => view.find(name));
    if (given.length > MOST_TERMS)
      throw new ValidationError({ sort: view.t("Must have at most %s terms", MOST_TERMS) });
    const rest = tieBreakers(view, given.at(-1)?.descending ?? false).filter(
      ({ name }) => !given.some((term) => term.name === name),
    );
    const terms = [...given.map((term) => termOf(view, term)), ...rest];
    const directed = terms.map((term) => (term.descending ? sql`${term.sql} DESC` : term.sql));
    const names = terms.map(({ name, descending }) => (descending ? `-${name}` : name));
    this.clause = terms.length > 0 ? sql`ORDER BY ${join(directed)}` : EMPTY;
    this.columns = terms.every((term) => term.column) ? terms.map((term) => term.sql) : [];
    this.#view = view;
    this.#terms = terms;
    this.#signature = hash("sha1", `${view.store.id} ${names}`, "base64url").slice(0, 6);
  }

  /** A cursor holds the last row's place in the order where that can be sought, and else how many rows came before. */
  cursorAfter(values: readonly unknown[], position: number): string {
    const exact = values.length > 0 && !values.some((value) => typeof value === "object" && value !== null);
    const seek = exact && JSON.stringify(values).length < MOST_CURSOR ? values : null;
    return Buffer.from(JSON.stringify([this.#signature, position, seek])).toString("base64url");
  }

  resume(cursor: string): { position: number; offset: number; where: Sql } {
    try {
      const [signature, position, seek] = JSON.parse(Buffer.from(cursor, "base64url").toString());
      if (signature === this.#signature && Number.isSafeInteger(position) && position >= 0) {
        return seek
          ? { position, offset: 0, where: this.#beyond(seek, 0) }
          : { position, offset: position, where: TRUE };
      }
    } catch {
      // Whatever is wrong with it, the cure is the same.
    }
    throw new ValidationError({ after: this.#view.t('Must be the "next" of a list of this store with the same sort') });
  }

  #beyond(values: readonly Value[], index: number): Sql {
    const term = this.#terms[index];
    if (!term) return FALSE;
    const { dialect } = this.#view;
    const [column, value] = [term.column as Column, values[index] as Value];
    const nullsLast = dialect.nullsFirst === term.descending;
    const rest = this.#beyond(values, index + 1);
    if (value === null)
      return or([sql`(${term.sql} IS NULL AND ${rest})`, nullsLast ? FALSE : sql`${term.sql} IS NOT NULL`]);

    const bound = dialect.bind(column, typeof value === "boolean" ? value : parseValue(value, { kind: "other" }));
    const sign = raw(term.descending ? "<" : ">");
    // The first comparison is the one that lets the database enter an index at the right place.
    const later = sql`(${term.sql} ${sign}= ${bound} AND (${term.sql} ${sign} ${bound} OR ${rest}))`;
    return nullsLast && column.nullable ? or([later, sql`${term.sql} IS NULL`]) : later;
  }
}
