// Row rules: which rows a caller reaches, and which values their saves are given.
import type { Caller } from "../core/caller.ts";
import { ForbiddenError } from "../core/errors.ts";
import { choices } from "../core/params.ts";
import { passesAll } from "../core/permissions.ts";
import type { Translator } from "../core/translator.ts";
import type { Column } from "../database/catalog.ts";
import { columnRef } from "../database/conditions.ts";
import type { Dialect } from "../database/dialects/dialect.ts";
import { ValueError } from "../database/errors.ts";
import { and, FALSE, type Sql } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import { parseStorable } from "../database/writes.ts";
import { compileFilter, type FilterScope } from "./filter.ts";
import type { Field, Rule, Store, StoreHead } from "./model.ts";
import { expandPlaceholders } from "./placeholders.ts";

type Ruled = StoreHead & { readonly fields: readonly Field[] };

/** Undefined for a caller whom the row rules leave with nothing. */
function rulesFor(store: Store, caller: Caller): Rule[] | undefined {
  const role = caller.system ? undefined : caller.user?.role;
  const rules = store.rules.filter(({ roles }) => !roles || (role !== undefined && roles.includes(role)));
  return store.hasRowRules && !passesAll(caller) && !rules.some(({ roles }) => roles) ? undefined : rules;
}

const convertFor = (store: Ruled, column: Column) => store.fields.find((field) => field.column === column)?.convert;

/** A rule may name any column, whether or not it is a field and whoever may read it. */
export function ruleScope(
  store: Ruled,
  dialect: Dialect,
  t: Translator,
  user: Caller["user"],
  alias: Sql,
): FilterScope {
  return {
    dialect,
    t,
    expand: (input) => expandPlaceholders(input, user),
    operand(name) {
      const column = store.columnNamed(name);
      if (column) return { ref: columnRef(column, alias), convert: convertFor(store, column) };
      return `${t('There is no field "%s".', name)} ${choices(
        t,
        name,
        store.table.columns.map((other) => other.name),
      )}`;
    },
  };
}

export function reachOf(store: Store, caller: Caller, alias: Sql): Sql {
  const filters = rulesFor(store, caller)?.flatMap((rule) => rule.filters);
  if (!filters) return FALSE;
  return and(
    filters.map((filter) =>
      compileFilter(filter, ruleScope(store, store.database.dialect, caller.t, caller.user, alias)),
    ),
  );
}

export const forcedColumns = (store: Store, caller: Caller): Column[] =>
  (rulesFor(store, caller) ?? []).flatMap((rule) => [...rule.forced.keys()]);

export function parseForced(store: Ruled, dialect: Dialect, column: Column, input: unknown): Value {
  return parseStorable(dialect, column, input === null ? null : (convertFor(store, column)?.(input) ?? input));
}

export function forcedValues(store: Store, caller: Caller): Map<Column, Value> {
  const { t, user } = caller;
  const rules = rulesFor(store, caller);
  if (!rules) throw new ForbiddenError(t("Your role reaches no rows here"));
  const entries = rules.flatMap((rule) => [...rule.forced]);
  return new Map(
    entries.map(([column, written]) => {
      const input = expandPlaceholders(written, user);
      try {
        if (input !== undefined) return [column, parseForced(store, store.database.dialect, column, input)];
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
      }
      throw new ForbiddenError(t("Saving here needs %s, for which your account has no fitting value", written));
    }),
  );
}
