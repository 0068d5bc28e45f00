// Row rules: which rows a caller reaches, and which values their saves are given.
import type { Caller } from "../core/caller.ts";
import { ForbiddenError } from "../core/errors.ts";
import type { Values } from "../core/params.ts";
import { passesAll } from "../core/permissions.ts";
import type { Column } from "../database/catalog.ts";
import type { Dialect } from "../database/dialects/dialect.ts";
import { ValueError } from "../database/errors.ts";
import { and, FALSE, type Sql } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import { parseStorable } from "../database/writes.ts";
import { compileFilter, type FilterScope, noSuchField, operatorsOf } from "./filter.ts";
import { columnNames, locate } from "./joins.ts";
import type { Field, Rule, Store, StoreHead } from "./model.ts";
import { expandPlaceholders, type Lookup, lookupIn, type Scope } from "./placeholders.ts";
import type { View } from "./view.ts";

export type Ruled = StoreHead & { readonly fields: readonly Field[] };

/** Undefined for a caller whom the row rules leave with nothing. */
function rulesFor(store: Store, caller: Caller): Rule[] | undefined {
  const role = caller.system ? undefined : caller.user?.role;
  const rules = store.rules.filter(({ roles }) => !roles || (role !== undefined && roles.includes(role)));
  return store.hasRowRules && !passesAll(caller) && !rules.some(({ roles }) => roles) ? undefined : rules;
}

export function lookupFor(store: Store, caller: Caller, request: Values): Lookup {
  const equalities = (): Values =>
    Object.fromEntries(
      (rulesFor(store, caller) ?? [])
        .flatMap((rule) => rule.filters.flatMap((filter) => Object.entries(filter)))
        .map(([name, condition]) => [name, Object.fromEntries(operatorsOf(condition)).eq]),
    );
  return lookupIn(caller.user, request, equalities);
}

const convertFor = (store: Ruled, column: Column) => store.fields.find((field) => field.column === column)?.convert;

/** A rule may name any column, whether or not it is a field and whoever may read it. */
export function ruleScope(store: Ruled, dialect: Dialect, { t, lookup }: Scope, alias = store.alias): FilterScope {
  return {
    dialect,
    t,
    expand: (input) => expandPlaceholders(input, lookup),
    operand(name) {
      const ref = locate(store, name, alias);
      if (ref) return { ref, convert: convertFor(store, ref.column) };
      return noSuchField(t, name, columnNames(store));
    },
  };
}

/** Only a store whose rules stand on its own table alone can be asked under another `alias`. */
export const isSelfContained = ({ joins, fields }: Store): boolean =>
  joins.length === 0 && !fields.some(({ condition }) => condition);

export function reachOf(store: Store, caller: Caller, lookup: Lookup, alias?: Sql): Sql {
  const filters = rulesFor(store, caller)?.flatMap((rule) => rule.filters);
  if (!filters) return FALSE;
  const scope = { t: caller.t, lookup };
  return and([
    ...filters.map((filter) => compileFilter(filter, ruleScope(store, store.database.dialect, scope, alias))),
    ...store.fields.flatMap(({ condition }) => condition?.(scope) ?? []),
  ]);
}

export const forcedColumns = (store: Store, caller: Caller): Column[] =>
  (rulesFor(store, caller) ?? []).flatMap((rule) => [...rule.forced.keys()]);

export function parseForced(store: Ruled, dialect: Dialect, column: Column, input: unknown): Value {
  return parseStorable(dialect, column, input === null ? null : (convertFor(store, column)?.(input) ?? input));
}

export function forcedValues({ store, caller, dialect, lookup, t }: View): Map<Column, Value> {
  const rules = rulesFor(store, caller);
  if (!rules) throw new ForbiddenError(t("Your role reaches no rows here"));
  const entries = rules.flatMap((rule) => [...rule.forced]);
  return new Map(
    entries.map(([column, written]) => {
      const input = expandPlaceholders(written, lookup);
      try {
        if (input !== undefined) return [column, parseForced(store, dialect, column, input)];
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
      }
      throw new ForbiddenError(t("Saving here needs %s, for which your account has no fitting value", written));
    }),
  );
}
