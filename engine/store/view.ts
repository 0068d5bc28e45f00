// A store as one caller sees it: the fields that they may read and the rows that they reach. Every query starts here.
import type { Caller, User } from "../core/caller.ts";
import { ForbiddenError, ValidationError } from "../core/errors.ts";
import { emit, isHeard } from "../core/events.ts";
import { choices, type Values } from "../core/params.ts";
import { permit, permits } from "../core/permissions.ts";
import type { Translator } from "../core/translator.ts";
import type { ColumnRef } from "../database/conditions.ts";
import type { Database } from "../database/database.ts";
import type { Dialect } from "../database/dialects/dialect.ts";
import { type Sql, sql, TRUE } from "../database/sql.ts";
import { compileFilter, noSuchField } from "./filter.ts";
import { fromOf, groupClause } from "./joins.ts";
import type { Action, Field, Store } from "./model.ts";
import { type Lookup, lookupInForm, type Scope } from "./placeholders.ts";
import { lookupFor, reachOf } from "./rules.ts";
import { loadSource } from "./source.ts";

const withSources = new WeakMap<Store, Store[]>();

/** The store and those that it refers to, where a handler gives their rows. */
function sourcesOf(store: Store): Store[] {
  const known = withSources.get(store);
  if (known) return known;
  const fields = [...store.fields, ...[...store.actions.values()].flatMap(({ form }) => form ?? [])];
  const stores = new Set([store, ...fields.flatMap(({ foreignStore = "" }) => store.peers.get(foreignStore) ?? [])]);
  const found = [...stores].filter(({ source }) => source);
  withSources.set(store, found);
  return found;
}

type Memo = Map<unknown, unknown>;

/** An account's user is read anew each second, so nothing here outlives the grants and attributes that it was made from. */
const memos = new WeakMap<User, WeakMap<Store, Memo>>();

function memoFor(store: Store, { user, system }: Caller, request: Values): Memo {
  if (!user || system || Object.keys(request).length > 0 || sourcesOf(store).length > 0) return new Map();
  const known = memos.get(user)?.get(store);
  if (known) return known;
  const memo: Memo = new Map();
  memos.set(user, (memos.get(user) ?? new WeakMap()).set(store, memo));
  return memo;
}

export class View {
  readonly store: Store;
  readonly caller: Caller;
  /** What `G%name%` stands for. */
  readonly request: Values;
  readonly t: Translator;
  readonly lookup: Lookup;
  readonly database: Database;
  readonly dialect: Dialect;
  readonly fields: readonly Field[];
  /** The condition that the row rules make, on the rows of `from`. */
  readonly reach: Sql;
  /** The same before rows are grouped, which is where a grouped store applies it. */
  readonly #rules: Sql;
  readonly #sources = new Map<Store, Sql>();
  readonly #memo: Memo;

  constructor(store: Store, caller: Caller, request: Values = {}) {
    this.store = store;
    this.caller = caller;
    this.request = request;
    this.t = caller.t;
    this.lookup = lookupFor(store, caller, request);
    this.database = store.database;
    this.dialect = store.database.dialect;
    this.#memo = memoFor(store, caller, request);
    this.fields = this.once("fields", () => store.fields.filter((field) => permits(caller, field.readGuard)));
    this.#rules = this.once("rules", () => reachOf(store, caller, this.lookup));
    this.reach = store.groupSelect ? TRUE : this.#rules;
  }

  /** For SQL and the like that depend only on who the caller is, and so can serve their next request too. Never for rows. */
  once<T>(key: unknown, compile: () => T): T {
    if (!this.#memo.has(key)) this.#memo.set(key, compile());
    return this.#memo.get(key) as T;
  }

  /** Asks the handlers for the rows of this store and of those that it refers to, where no table holds them. */
  async load(): Promise<this> {
    for (const store of sourcesOf(this.store)) {
      if (store === this.store || permits(this.caller, store.guard))
        this.#sources.set(store, await loadSource(store, this.caller));
    }
    return this;
  }

  /** Those of these actions that the store has and the caller may use. */
  usable(types: readonly string[]): Action[] {
    return types
      .map((type) => this.store.actions.get(type))
      .filter((action): action is Action => action !== undefined && permits(this.caller, action.guard));
  }

  /** The same, but throws where there is none. */
  permit(types: readonly string[]): Action[] {
    const { store, caller, t } = this;
    const usable = this.usable(types);
    if (usable.length > 0) return usable;
    for (const type of types) permit(caller, store.actions.get(type)?.guard ?? []);
    const others = this.usable([...store.actions.keys()]).map(({ type }) => type);
    throw new ForbiddenError(`${t('%s has no action "%s".', t(store.caption), types[0])} ${choices(t, "", others)}`);
  }

  /** For conditions that may name the fields of a form. */
  scopeWith(values: Values): Scope {
    return { t: this.t, lookup: lookupInForm(values, this.lookup) };
  }

  sourceOf(store: Store): Sql {
    return this.#sources.get(store) ?? store.table.sql;
  }

  get from(): Sql {
    const { store } = this;
    const from = fromOf(store, this.sourceOf(store));
    if (!store.groupSelect) return from;
    return sql`(SELECT ${store.groupSelect} FROM ${from} WHERE ${this.#rules} ${groupClause(store)}) AS ${store.alias}`;
  }

  /** Undefined where there is none, or the caller may not read it. */
  foreignStoreOf({ foreignStore }: Pick<Field, "foreignStore">): Store | undefined {
    const store = foreignStore === undefined ? undefined : this.store.peers.get(foreignStore);
    return store && permits(this.caller, store.guard) ? store : undefined;
  }

  find(name: string): Field | undefined {
    return this.fields.find((field) => field.name === name);
  }

  /** The same for a field that the caller may not read as for one that does not exist. */
  unknown(name: string): string {
    const names = this.fields.map((field) => field.name);
    return noSuchField(this.t, name, names);
  }

  /** `parameter` is the one that named the field, for the error. */
  field(name: string, parameter: string): Field {
    const field = this.find(name);
    if (!field) throw new ValidationError({ [parameter]: this.unknown(name) });
    return field;
  }

  /** A field that can be filtered, sorted and grouped by. */
  comparable(name: string, parameter: string): Field & { readonly ref: ColumnRef } {
    const field = this.field(name, parameter);
    if (!field.ref) throw new ValidationError({ [parameter]: this.#incomparable(name) });
    return field as Field & { ref: ColumnRef };
  }

  filter(filter: unknown): Sql {
    if (filter === undefined) return TRUE;
    return compileFilter(filter, {
      dialect: this.dialect,
      t: this.t,
      limits: this.caller.limits,
      operand: (name) => {
        const field = this.find(name);
        if (field?.operand) return field.operand(this);
        if (!field?.ref) return field ? this.#incomparable(name) : this.unknown(name);
        const { ref, convert, contains } = field;
        return { ref, convert, contains: contains && ((term) => contains(this, term)) };
      },
    });
  }

  hears(name: string): boolean {
    return isHeard(this.caller, `store.${name}`, this.store.listeners);
  }

  /** Fires `store.NAME`: first at the store's own listeners, then at those for all stores. */
  emit<Event extends object>(name: string, event: Event): Promise<Event> {
    return emit(this.caller, `store.${name}`, Object.assign(event, { store: this.store.id }), this.store.listeners);
  }

  #incomparable(name: string): string {
    return this.t('"%s" cannot be filtered, sorted or grouped by', name);
  }
}
