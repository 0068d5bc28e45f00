// `ctx.store(name)`: the `store.*` methods as functions. Each call goes through the dispatcher.
import type { Values } from "../../core/params.ts";
import type { AggregateParams } from "../../store/actions/aggregate.ts";
import type { ActionResult } from "../../store/actions/custom.ts";
import type { StoreDescription } from "../../store/actions/describe.ts";
import type { DownloadParams, DownloadResult } from "../../store/actions/download.ts";
import type { HistoryResult } from "../../store/actions/history.ts";
import type { ListParams, ListResult } from "../../store/actions/list.ts";
import type { OptionsParams, OptionsResult } from "../../store/actions/options.ts";
import type { PrefillParams } from "../../store/actions/prefill.ts";
import type { RevertResult } from "../../store/actions/revert.ts";
import type { Key } from "../../store/keys.ts";
import type { Row, RowResult } from "../../store/rows.ts";

export interface StoreClient {
  describe(params?: { display?: boolean }): Promise<StoreDescription>;
  list(params?: ListParams): Promise<ListResult>;
  get(key: Key, params?: { display?: boolean }): Promise<RowResult>;
  insert(values: Values): Promise<RowResult>;
  update(key: Key, values: Values, version?: string): Promise<RowResult>;
  remove(key: Key, version?: string): Promise<{ removed: true }>;
  aggregate(params: AggregateParams): Promise<{ rows: Row[]; more: boolean }>;
  options(field: string, params?: OptionsParams): Promise<OptionsResult>;
  action(action: string, keys?: readonly Key[], values?: Values): Promise<ActionResult>;
  history(key: Key, after?: string): Promise<HistoryResult>;
  revert(key: Key, entry: number, version?: string): Promise<RevertResult>;
  prefill(params?: PrefillParams): Promise<{ values: Values }>;
  download(key: Key, field: string, params?: DownloadParams): Promise<DownloadResult>;
}

/** `request` gives the values of the store's `G%name%` placeholders. */
export function createStoreClient(
  store: string,
  dispatch: (method: string, params: Values) => Promise<unknown>,
  request?: Values,
): StoreClient {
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
