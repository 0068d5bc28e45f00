// A compiled store: what its definition says, with every default filled in and every name resolved.
import type { Handler } from "../core/app.ts";
import type { Listeners } from "../core/events.ts";
import type { Values } from "../core/params.ts";
import type { Guard } from "../core/permissions.ts";
import type { Column, Table } from "../database/catalog.ts";
import type { ColumnRef } from "../database/conditions.ts";
import type { Database } from "../database/database.ts";
import type { Sql } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import type { FieldDefinition } from "../definitions/types.ts";
import type { View } from "./view.ts";

export interface Option {
  readonly value: Value;
  readonly label: string;
}

export interface OptionQuery {
  readonly search: string;
  /** The form's values, by field. */
  readonly values: Values;
  readonly limit: number;
}

/** What a field's type decides. Each has a default, so a type gives only what differs. */
export interface Behaviour {
  /** What filters, sorting and grouping use. Undefined where they may not. */
  readonly ref: ColumnRef | undefined;
  /** What a query reads. Undefined for a value that is never shown. */
  readonly select: Sql | undefined;
  read(stored: unknown): unknown;
  /** Never given null. Throws a ValueError. */
  parse(input: unknown): Value;
  readonly readonly: boolean;
  readonly required: boolean;
  /** What a NOT NULL column gets when a new row gives nothing and none is required. */
  readonly blank?: Value;
  /** The audit log notes that it changed, and not how. */
  readonly secret?: boolean;
  /** The search box looks here. */
  readonly searchable?: boolean;
  /** The store whose rows this field reads. */
  readonly foreignStore?: string;
  /** Turns a filter's value into the column's. */
  convert?(input: unknown): unknown;
  /** Turns a parsed value into the stored one, after the last listener has seen it. */
  encode?(value: Value): Promise<Value>;
  /** Throws a ValueError for a value that this caller could not have picked. */
  verify?(view: View, value: Value): Promise<void>;
  labelOf?(view: View, value: unknown): string | undefined;
  labelSql?(view: View, ref: ColumnRef): Sql;
  contains?(view: View, term: string): Sql;
  options?(view: View, query: OptionQuery): Promise<Option[]>;
  /** Whether the caller can give a value at all. */
  isOpenTo?(view: View): boolean;
  /** The type's own part of `store.describe`. */
  describe?(view: View): Values;
}

export interface Field extends Behaviour {
  readonly name: string;
  readonly type: string;
  readonly caption: string;
  readonly column: Column;
  readonly definition: FieldDefinition;
  readonly default: Value | undefined;
  readonly readGuard: Guard;
  readonly writeGuard: Guard;
}

export interface Action {
  readonly type: string;
  readonly caption: string;
  /** The store's guard is part of it. */
  readonly guard: Guard;
  readonly writes: boolean;
  /** Set for an action of the user's own. */
  readonly handler: Handler | undefined;
}

export interface Rule {
  /** Undefined for the rule at the top of a store, which binds everyone. */
  readonly roles: readonly string[] | undefined;
  readonly filters: readonly Values[];
  /** The values may still hold placeholders. */
  readonly forced: ReadonlyMap<Column, unknown>;
}

export interface SortTerm {
  readonly name: string;
  readonly descending: boolean;
}

/** What other stores may know of a store while all are still being compiled. */
export interface StoreHead {
  /** `Plugin.name`. */
  readonly id: string;
  readonly plugin: string;
  readonly name: string;
  readonly table: Table;
  /** What queries call the table. */
  readonly alias: Sql;
  readonly keyColumns: readonly Column[];
  /** Gives the rows where no table does. */
  readonly source: Handler | undefined;
  /** By a field's name or by its own. */
  columnNamed(name: string): Column | undefined;
}

export interface Store extends StoreHead {
  readonly database: Database;
  readonly caption: string;
  readonly description: string | undefined;
  readonly emptyMessage: string | undefined;
  /** What it takes to read the store. */
  readonly guard: Guard;
  readonly fields: readonly Field[];
  readonly key: readonly Field[];
  readonly actions: ReadonlyMap<string, Action>;
  readonly rules: readonly Rule[];
  readonly hasRowRules: boolean;
  readonly defaultSort: readonly SortTerm[];
  readonly rowsForPage: number;
  readonly listeners: Listeners;
  /** All the App's stores by id, this one among them. */
  readonly peers: ReadonlyMap<string, Store>;
}
