// The options of a field that refers to other rows. Saving asks the same question, so only an option can be saved.
import { alphabetically } from "../../core/alphabetically.ts";
import { isObject } from "../../core/cast.ts";
import { ForbiddenError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import { equalsKey } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { and, limit, or, type Sql, selectList, sql, TRUE } from "../../database/sql.ts";
import { readValue, type Value } from "../../database/values.ts";
import type { Option, OptionQuery } from "../model.ts";
import { termsOf } from "../search.ts";
import type { View } from "../view.ts";
import type { FieldSource } from "./field-type.ts";
import { type ForeignQuery, type ForeignTarget, queryTarget } from "./foreign-target.ts";
import { dependenciesOf, type Narrowing } from "./narrowing.ts";

export type Finder = (view: View, query: OptionQuery) => Promise<Option[]>;

/** The keys that `foreignKey` and `many2many` share. */
export const CHOICE_KEYS = [
  ...["foreignStore", "foreignTable", "foreignKeyField", "foreignValueField", "alias", "valuesWhere", "unique"],
  ...["ajaxParent", "ajaxParentColumn", "ajaxFormFields", "foreignLimit", "showSearchInput"],
] as const;

/** SQLite refuses an expression that is more than 1000 deep. */
const KEYS_AT_ONCE = 400;

export const inBatches = <Item>(items: readonly Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / KEYS_AT_ONCE) }, (_, index) =>
    items.slice(index * KEYS_AT_ONCE, (index + 1) * KEYS_AT_ONCE),
  );

function firstOfEachLabel({ from, label }: ForeignQuery, key: Sql, where: Sql, order: Sql): Sql {
  return sql`
    SELECT festi_0, festi_1 FROM (
      SELECT ${selectList([key, label])}, ROW_NUMBER() OVER (PARTITION BY ${label} ORDER BY ${key}) AS twin,
        ROW_NUMBER() OVER (ORDER BY ${order}) AS place
      FROM ${from} WHERE ${where}
    ) AS numbered WHERE twin = 1 ORDER BY place`;
}

export function fromTable(source: FieldSource, target: ForeignTarget, narrow: Narrowing, own: Sql | undefined): Finder {
  return async (view, { search, values, limit: most, selected }) => {
    const { dialect, t } = view;
    const query = queryTarget(view, target);
    if (!query) throw new ForbiddenError(t("You may not read the rows that this field refers to"));
    const key = dialect.comparable(query.key);
    const byLabel = and(termsOf(view, search).map((term) => dialect.contains(query.label, term)));
    const byKey = search === "" ? undefined : equalsKey(dialect, query.key, search);
    const where = and([
      query.where,
      narrow(view, values),
      sql`${query.key.sql} IS NOT NULL`,
      byKey ? or([byLabel, byKey]) : byLabel,
      selected ? or(selected.map((value) => equalsKey(dialect, query.key, value))) : TRUE,
    ]);
    // With nothing to search for, the key's index answers at once however large the table is.
    const best = byKey && sql`CASE WHEN ${byKey} THEN 0 ELSE 1 END, LENGTH(${query.label})`;
    const order = (own ?? best) ? sql`${own ?? best}, ${key}` : key;
    const statement =
      source.definition.unique && !selected
        ? firstOfEachLabel(query, key, where, order)
        : sql`SELECT ${selectList([key, query.label])} FROM ${query.from} WHERE ${where} ORDER BY ${order}`;
    const { rows } = await view.database.query(sql`${statement} ${limit(most)}`);
    const options = rows.map(([value, label]) => ({ value: readValue(value, target.key), label: String(label) }));
    return options.length < most && !own ? options.sort((a, b) => alphabetically(a.label, b.label)) : options;
  };
}

/** Takes a list of `{ value, label }`, or labels by value. */
function asOptions(given: unknown, who: string): Option[] {
  const list = isObject(given) ? Object.entries(given).map(([value, label]) => ({ value, label })) : given;
  if (!Array.isArray(list) || !list.every((option) => isObject(option) && option.value !== undefined))
    throw new Error(`${who} must give a list of { value, label }, or labels by value`);
  return list.map(({ value, label = value }) => ({ value, label: String(label) }));
}

export function fromHandler({ definition: { name, valuesHandler = "" }, place, linker }: FieldSource): Finder {
  const handler = linker.handler(valuesHandler, place.at("valuesHandler"));
  return async (view, { search, values, selected }) => {
    const terms = termsOf(view, search).map((term) => term.toLowerCase());
    const given = await handler?.(view.caller, { store: view.store.id, field: name, search, values, selected });
    return asOptions(given, valuesHandler).filter(({ label }) =>
      terms.every((term) => label.toLowerCase().includes(term)),
    );
  };
}

export interface Choices {
  readonly dependsOn: readonly string[];
  readonly options: Finder;
  /** Throws a ValueError unless each of `picked` is an option. */
  admit(view: View, picked: readonly Value[], values: Values): Promise<void>;
}

/** `parse` gives a key the spelling that the field's own values have. */
export function compileChoices(source: FieldSource, find: Finder, parse: (input: unknown) => Value): Choices {
  const { name: field, ajaxParent: parent } = source.definition;
  const dependsOn = dependenciesOf(source);
  function spelled(value: Value): string {
    try {
      return String(parse(value));
    } catch {
      return String(value);
    }
  }
  const options: Finder = async (view, query) => {
    const { search, values, selected } = query;
    const event = { field, parent, search, values, selected, options: await find(view, query) };
    if (dependsOn.length > 0 && values) await view.emit("loadChildFieldValues", event);
    await view.emit("prepareForeignFieldValues", event);
    const found = asOptions(event.options, `a listener of ${view.store.id}`);
    const wanted = new Set(selected?.map(spelled));
    return selected ? found.filter(({ value }) => wanted.has(spelled(value))) : found;
  };
  return {
    dependsOn,
    options,
    async admit(view, picked, values) {
      for (const selected of inBatches(picked)) {
        const found = await options(view, { search: "", values, selected, limit: 10 * KEYS_AT_ONCE });
        const offered = new Set(found.map(({ value }) => spelled(value)));
        const stranger = selected.find((value) => !offered.has(spelled(value)));
        if (stranger !== undefined) throw new ValueError('There is no "%s" to choose', stranger);
      }
    },
  };
}
