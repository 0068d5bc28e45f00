// `ctx.store(name)`: the `store.*` methods as functions. Each call goes through the dispatcher.
import type { Values } from "../../core/params.ts";
import type { Value } from "../../database/values.ts";
import type { AggregateParams } from "../../store/actions/aggregate.ts";
import type { ActionResult } from "../../store/actions/custom.ts";
import type { StoreDescription } from "../../store/actions/describe.ts";
import type { DownloadParams, DownloadResult } from "../../store/actions/download.ts";
import type { HistoryResult } from "../../store/actions/history.ts";
import type { ListParams, ListResult } from "../../store/actions/list.ts";
import type { OptionsParams, OptionsResult } from "../../store/actions/options.ts";
import type { PrefillParams } from "../../store/actions/prefill.ts";
import type { RevertResult } from "../../store/actions/revert.ts";
import type { Row, RowResult } from "../../store/rows.ts";
import type { StoreShape } from "./project-types.ts";

type OneOrMore<Item> = Item | readonly Item[];
type Labelled<Field extends string> = Field | `_labels.${Field}`;
type Measure<Field> = { readonly [Kind in "sum" | "avg" | "min" | "max"]?: Field } & {
  readonly count?: Field | "*" | true;
};

type Operator = "eq" | "ne" | "gt" | "gte" | "lt" | "lte" | "in" | "notIn" | "contains" | "isNull";
type Condition = OneOrMore<Value | Date> | { readonly [Name in Operator]?: unknown };

type Filter<Field extends string> = string extends Field
  ? Values
  : { readonly [Name in Field]?: Condition } & { readonly [Joint in "or" | "and"]?: readonly Filter<Field>[] };

/** `Any` as it is for a store whose fields are not known, else with `Exact` in place of its vaguer keys. */
type With<Shape extends StoreShape, Any, Exact> = string extends Shape["field"] ? Any : Omit<Any, keyof Exact> & Exact;

type Saved<Shape extends StoreShape> = With<
  Shape,
  RowResult,
  { readonly key: Shape["key"]; readonly row: Shape["row"] }
>;

interface Listing<Field extends string> {
  readonly filter?: Filter<Field>;
  readonly sort?: OneOrMore<Labelled<Field> | `-${Labelled<Field>}`>;
  readonly fields?: OneOrMore<Field>;
}

interface Grouping<Field extends string> {
  readonly measures: Readonly<Record<string, Measure<Field>>>;
  readonly groupBy?: OneOrMore<Field>;
  readonly filter?: Filter<Field>;
}

/** A number may come as text, as it does from a URL or a form. */
type KeyOf<Shape extends StoreShape> = Shape["key"] | (number extends Shape["key"] ? string : never);

export interface StoreClient<Shape extends StoreShape = StoreShape> {
  describe(params?: { display?: boolean }): Promise<StoreDescription>;
  list(
    params?: With<Shape, ListParams, Listing<Shape["field"]>>,
  ): Promise<With<Shape, ListResult, { readonly rows: Shape["row"][] }>>;
  get(key: KeyOf<Shape>, params?: { display?: boolean }): Promise<Saved<Shape>>;
  insert(values: Shape["values"]): Promise<Saved<Shape>>;
  update(key: KeyOf<Shape>, values: Shape["values"], version?: string): Promise<Saved<Shape>>;
  remove(key: KeyOf<Shape>, version?: string): Promise<{ removed: true }>;
  aggregate(params: With<Shape, AggregateParams, Grouping<Shape["field"]>>): Promise<{ rows: Row[]; more: boolean }>;
  options(field: Shape["field"], params?: OptionsParams): Promise<OptionsResult>;
  action<Action extends keyof Shape["forms"] & string>(
    action: Action,
    keys?: readonly KeyOf<Shape>[],
    values?: Partial<Shape["forms"][Action]>,
  ): Promise<ActionResult>;
  history(key: KeyOf<Shape>, after?: string): Promise<HistoryResult>;
  revert(key: KeyOf<Shape>, entry: number, version?: string): Promise<RevertResult>;
  prefill(params?: PrefillParams): Promise<{ values: Values }>;
  download(key: KeyOf<Shape>, field: Shape["field"], params?: DownloadParams): Promise<DownloadResult>;
}

export type Dispatch = (method: string, params: Values) => Promise<unknown>;

/** `request` gives the values of the store's `G%name%` placeholders. */
export function createStoreClient<Shape extends StoreShape = StoreShape>(
  store: string,
  dispatch: Dispatch,
  request?: Values,
): StoreClient<Shape> {
  const call = <Result>(method: keyof StoreClient, params: object = {}): Promise<Result> =>
    dispatch(`store.${method}`, {
      ...params,
      store,
      ...(request && method !== "describe" && { request }),
    }) as Promise<Result>;
  return {
    describe: (params) => call("describe", params),
    list: (params) => call("list", params),
    get: (key, params) => call("get", { ...params, key }),
    insert: (values) => call("insert", { values }),
    update: (key, values, version) => call("update", { key, values, version }),
    remove: (key, version) => call("remove", { key, version }),
    aggregate: (params) => call("aggregate", params),
    options: (field, params) => call("options", { ...params, field }),
    action: (action, keys, values) => call("action", { action, keys, values }),
    history: (key, after) => call("history", { key, after }),
    revert: (key, entry, version) => call("revert", { key, entry, version }),
    prefill: (params) => call("prefill", params),
    download: (key, field, params) => call("download", { ...params, key, field }),
  };
}
