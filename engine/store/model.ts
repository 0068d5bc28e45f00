// A compiled store: what its definition says, with every default filled in and every name resolved.
import type { Handler } from "../core/app.ts";
import type { JsonSchema } from "../core/cast.ts";
import type { Listeners } from "../core/events.ts";
import type { Values } from "../core/params.ts";
import type { Guard } from "../core/permissions.ts";
import type { Column, Table } from "../database/catalog.ts";
import type { ColumnRef } from "../database/conditions.ts";
import type { Database } from "../database/database.ts";
import type { Sql } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import type { ActionDefinition, FieldDefinition, StoreDefinition } from "../definitions/types.ts";
import type { Operand } from "./filter.ts";
import type { Scope } from "./placeholders.ts";
import type { Row } from "./rows.ts";
import type { View } from "./view.ts";

export interface Option {
  readonly value: Value;
  readonly label: string;
}

export interface OptionQuery {
  readonly search: string;
  /** The form's values, by field. Undefined where there is no form, as in a filter. */
  readonly values: Values | undefined;
  readonly limit: number;
  /** Only these are asked about. */
  readonly selected?: readonly Value[];
}

/** What a save knows around one field. */
export interface Around {
  /** The whole row as it is about to be. */
  readonly values: Values;
  /** The field's own value until now. */
  readonly before: unknown;
}

/** What a field's type decides. Each has a default, so a type gives only what differs. */
export interface Behaviour {
  /** What filters, sorting and grouping use. Undefined where they may not. */
  readonly ref: ColumnRef | undefined;
  /** What a query reads. Undefined for a value that is never shown. */
  readonly select: Sql | undefined;
  read(stored: unknown): unknown;
  /** Never given null. Returns the value as `read` would give it. Throws a ValueError. */
  parse(input: unknown): unknown;
  readonly readonly: boolean;
  readonly required: boolean;
  /** What the audit log calls the value. Undefined for one that is not stored. */
  readonly slot: string | undefined;
  /** What a NOT NULL column gets when a new row gives nothing and none is required. */
  readonly blank?: unknown;
  /** What its values are, where the column may not tell. An `option` is one of a fixed list, and `links` are several. */
  readonly holds?: "boolean" | "number" | "moment" | "json" | "bytes" | "option" | "links";
  /** The shape of its values, where that is more than a JSON type. */
  readonly schema?: JsonSchema;
  /** The audit log notes that it changed, and not how. */
  readonly secret?: boolean;
  /** It takes an upload, so what is read of it can neither be written back nor tell that it changed. */
  readonly takesFile?: boolean;
  /** The search box looks here. */
  readonly searchable?: boolean;
  /** The store whose rows this field reads. */
  readonly foreignStore?: string;
  /** The fields whose values decide its options. */
  readonly dependsOn?: readonly string[];
  /** What every row of the store must meet. */
  readonly condition?: Condition;
  /** What a definition's `default` stands for at this moment, where that is not a constant. */
  freshDefault?(): Value;
  /** Turns a filter's value into the column's. */
  convert?(input: unknown): unknown;
  /** How filters reach a value that is in no column. */
  operand?(view: View): Operand;
  /** Turns a parsed value into the stored one, after the last listener has seen it. */
  encode?(value: unknown): Promise<Value>;
  /** Throws a ValueError for a value that this caller could not have picked. */
  verify?(view: View, value: unknown, around: Around): Promise<void>;
  /** Does what needs the row to exist. What it returns is stored in the field's column. */
  finish?(view: View, key: readonly Value[], value: unknown, around: Around): Promise<Value | undefined>;
  /** Lets go of what the row holds elsewhere, just before it is deleted. */
  release?(view: View, key: readonly Value[], value: unknown): Promise<void>;
  /** Completes rows that were read, with one query for all of them. */
  attach?(view: View, rows: readonly Row[]): Promise<void>;
  /** Cuts values of the audit log down to what this caller may see. */
  censor?(view: View, values: readonly unknown[]): Promise<unknown[]>;
  /** The value with one change taken back, where that is not simply the old one. */
  undo?(current: unknown, change: { readonly old?: unknown; readonly new?: unknown }): unknown;
  /** Undefined where there is no such file. `index` counts among several. */
  download?(view: View, key: readonly Value[], value: unknown, which: Download): Promise<StoredFile | undefined>;
  labelOf?(view: View, value: unknown): string | undefined;
  labelSql?(view: View, ref: ColumnRef): Sql;
  contains?(view: View, term: string): Sql;
  options?(view: View, query: OptionQuery): Promise<Option[]>;
  /** Whether the caller can give a value at all. */
  isOpenTo?(view: View): boolean;
  /** The type's own part of `store.describe`. */
  describe?(view: View): Values;
}

export interface Download {
  readonly index: number;
  readonly thumb: boolean;
}

export interface StoredFile {
  readonly name: string;
  readonly bytes: Buffer;
}

export interface Field extends Behaviour {
  readonly name: string;
  /** A built-in type. */
  readonly type: string;
  /** The plugin's own type that the definition named, as `Plugin.name`. */
  readonly preset: string | undefined;
  readonly caption: string;
  /** An imagined one where no table has it. */
  readonly column: Column;
  /** Set where the column is a joined table's. */
  readonly join: Join | undefined;
  readonly definition: FieldDefinition;
  readonly default: unknown;
  readonly readGuard: Guard;
  readonly writeGuard: Guard;
  readonly handlers: Readonly<Partial<Record<"handler" | "onValidateValue" | "cellViewHandler", Handler>>>;
  /** Throws a ValueError for a value that breaks the definition's own rules. Listeners' values are not held to them. */
  check(value: unknown): void;
}

/** SQL or a filter from a definition, whose placeholders are filled for each request. */
export type Condition = (scope: Scope) => Sql;

export interface Join {
  /** What fields and SQL call it. */
  readonly name: string;
  /** With columns of its own, even where the store's table is joined to itself. Undefined where only a handler knows it. */
  readonly table: Table | undefined;
  readonly alias: Sql;
  readonly clause: Sql;
  /** Set where the join is one equality with the store's table, and so can be written. */
  readonly link: { readonly own: Column; readonly theirs: Column; readonly isDependent: boolean } | undefined;
  readonly handler: Handler | undefined;
  readonly cascade: boolean;
  readonly isInner: boolean;
}

export interface Relation {
  readonly type: "parent" | "child";
  /** The other store's id. */
  readonly store: string;
  readonly own: Column;
  readonly theirs: Column;
  readonly caption: string | undefined;
  readonly treeCaption: string | undefined;
  readonly cascade: boolean;
}

export interface Action {
  readonly type: string;
  readonly caption: string;
  readonly definition: Exclude<ActionDefinition, string>;
  /** The store's guard is part of it. */
  readonly guard: Guard;
  readonly writes: boolean;
  /** Where a list offers it, apart from the selection's bar. */
  readonly place: "row" | "top" | undefined;
  readonly isGrouped: boolean;
  /** Set for an action of the user's own. */
  readonly handler: Handler | undefined;
  readonly when: Condition | undefined;
  /** The only fields that it may set. */
  readonly fields: readonly string[] | undefined;
  /** What a handler's action asks for. */
  readonly form: readonly Field[] | undefined;
  readonly relation: Relation | undefined;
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

export interface Highlight {
  readonly cssClass: string;
  readonly condition: Condition;
  /** It would tell the values of these, so it shows only to those who may read them. */
  readonly fields: readonly Field[];
}

/** What other stores may know of a store while all are still being compiled. */
export interface StoreHead {
  /** `Plugin.name`. */
  readonly id: string;
  readonly plugin: string;
  readonly name: string;
  readonly caption: string;
  readonly definition: StoreDefinition;
  readonly table: Table;
  /** What queries call the table. */
  readonly alias: Sql;
  readonly keyColumns: readonly Column[];
  /** Gives the rows where no table does. */
  readonly source: Handler | undefined;
  readonly joins: readonly Join[];
  /** The terms of GROUP BY, with the column for each that is one. */
  readonly groups: readonly { readonly sql: Sql; readonly column: Column | undefined }[];
  /** A column of the store's own table, by a field's name or by its own. */
  columnNamed(name: string): Column | undefined;
}

export interface Store extends StoreHead {
  readonly database: Database;
  readonly description: string | undefined;
  readonly emptyMessage: string | undefined;
  /** What it takes to read the store. */
  readonly guard: Guard;
  readonly fields: readonly Field[];
  readonly key: readonly Field[];
  /** Those of its table's columns that a query can read: all, unless the rows are groups. */
  readonly columns: readonly Column[];
  /** What a group's row is made of. */
  readonly groupSelect: Sql | undefined;
  readonly actions: ReadonlyMap<string, Action>;
  readonly relations: readonly Relation[];
  readonly rules: readonly Rule[];
  readonly hasRowRules: boolean;
  /** The names of its `G%name%` placeholders that no field answers. */
  readonly requestNames: readonly string[];
  readonly highlights: readonly Highlight[];
  readonly defaultSort: readonly SortTerm[];
  readonly rowsForPage: number;
  readonly listeners: Listeners;
  /** All the App's stores by id, this one among them. */
  readonly peers: ReadonlyMap<string, Store>;
}
