// A store as one caller sees it: the fields that they may read and the rows that they reach. Every query starts here.
import type { Caller } from "../core/caller.ts";
import { ForbiddenError, ValidationError } from "../core/errors.ts";
import { emit } from "../core/events.ts";
import { choices } from "../core/params.ts";
import { permit, permits } from "../core/permissions.ts";
import type { Translator } from "../core/translator.ts";
import type { ColumnRef } from "../database/conditions.ts";
import type { Database } from "../database/database.ts";
import type { Dialect } from "../database/dialects/dialect.ts";
import { type Sql, sql, TRUE } from "../database/sql.ts";
import { compileFilter } from "./filter.ts";
import type { Field, Store } from "./model.ts";
import { reachOf } from "./rules.ts";
import { loadSource } from "./source.ts";

export class View {
  readonly store: Store;
  readonly caller: Caller;
  readonly t: Translator;
  readonly database: Database;
  readonly dialect: Dialect;
  readonly fields: readonly Field[];
  /** The condition that the row rules make. */
  readonly reach: Sql;
  readonly #sources = new Map<Store, Sql>();

  constructor(store: Store, caller: Caller) {
    this.store = store;
    this.caller = caller;
    this.t = caller.t;
    this.database = store.database;
    this.dialect = store.database.dialect;
    this.fields = store.fields.filter((field) => permits(caller, field.readGuard));
    this.reach = reachOf(store, caller, store.alias);
  }

  /** Asks the handlers for the rows of this store and of those that it refers to, where no table holds them. */
  async load(): Promise<this> {
    for (const store of [this.store, ...this.fields.map((field) => this.foreignStoreOf(field))]) {
      if (store?.source) this.#sources.set(store, await loadSource(store, this.caller));
    }
    return this;
  }

  /** Throws unless the store has one of these actions and the caller may use it. */
  permit(types: readonly string[]): void {
    const { store, caller, t } = this;
    const offered = types.flatMap((type) => store.actions.get(type) ?? []);
    if (offered.some(({ guard }) => permits(caller, guard))) return;
    if (offered[0]) permit(caller, offered[0].guard);
    const usable = [...store.actions.values()].filter(({ guard }) => permits(caller, guard)).map(({ type }) => type);
    throw new ForbiddenError(`${t('%s has no action "%s".', t(store.caption), types[0])} ${choices(t, "", usable)}`);
  }

  sourceOf(store: Store): Sql {
    return this.#sources.get(store) ?? store.table.sql;
  }

  get from(): Sql {
    return sql`${this.sourceOf(this.store)} AS ${this.store.alias}`;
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
    return `${this.t('There is no field "%s".', name)} ${choices(this.t, name, names)}`;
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
      operand: (name) => {
        const field = this.find(name);
        if (!field?.ref) return field ? this.#incomparable(name) : this.unknown(name);
        const { ref, convert, contains } = field;
        return { ref, convert, contains: contains && ((term) => contains(this, term)) };
      },
    });
  }

  /** Fires `store.NAME`: first at the store's own listeners, then at those for all stores. */
  emit<Event extends object>(name: string, event: Event): Promise<Event> {
    return emit(this.caller, `store.${name}`, Object.assign(event, { store: this.store.id }), this.store.listeners);
  }

  #incomparable(name: string): string {
    return this.t('"%s" cannot be filtered, sorted or grouped by', name);
  }
}
