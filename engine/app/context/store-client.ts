// `ctx.store(name)`: the `store.*` methods as functions. Each call goes through the dispatcher.
import type { Values } from "../../core/params.ts";
import type { AggregateParams } from "../../store/actions/aggregate.ts";
import type { ActionResult } from "../../store/actions/custom.ts";
import type { StoreDescription } from "../../store/actions/describe.ts";
import type { HistoryResult } from "../../store/actions/history.ts";
import type { ListParams, ListResult } from "../../store/actions/list.ts";
import type { OptionsResult } from "../../store/actions/options.ts";
import type { Key } from "../../store/keys.ts";
import type { Row, RowResult } from "../../store/rows.ts";

export interface StoreClient {
  describe(): Promise<StoreDescription>;
  list(params?: ListParams): Promise<ListResult>;
  get(key: Key): Promise<RowResult>;
  insert(values: Values): Promise<RowResult>;
  update(key: Key, values: Values, version?: string): Promise<RowResult>;
  remove(key: Key, version?: string): Promise<{ removed: true }>;
  aggregate(params: AggregateParams): Promise<{ rows: Row[]; more: boolean }>;
  options(field: string, params?: { search?: string; values?: Values; limit?: number }): Promise<OptionsResult>;
  action(action: string, keys?: readonly Key[], values?: Values): Promise<ActionResult>;
  history(key: Key, after?: string): Promise<HistoryResult>;
}

export function createStoreClient(
  store: string,
  dispatch: (method: string, params: Values) => Promise<unknown>,
): StoreClient {
  const call = <Result>(method: keyof StoreClient, params: object = {}): Promise<Result> =>
    dispatch(`store.${method}`, { ...params, store }) as Promise<Result>;
  return {
    describe: () => call("describe"),
    list: (params) => call("list", params),
    get: (key) => call("get", { key }),
    insert: (values) => call("insert", { values }),
    update: (key, values, version) => call("update", { key, values, version }),
    remove: (key, version) => call("remove", { key, version }),
    aggregate: (params) => call("aggregate", params),
    options: (field, params) => call("options", { ...params, field }),
    action: (action, keys, values) => call("action", { action, keys, values }),
    history: (key, after) => call("history", { key, after }),
  };
}
