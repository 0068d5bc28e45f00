// The `store.*` methods: a fixed set, however many stores there are.
import type { Ajv } from "ajv";
import type { Method, ToolTraits } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import type { JsonSchema } from "../core/cast.ts";
import { ValidationError } from "../core/errors.ts";
import { Params, type Values } from "../core/params.ts";
import { signInNeeded } from "../core/permissions.ts";
import { DatabaseError } from "../database/errors.ts";
import type { Limits } from "../definitions/limits.ts";
import { aggregate } from "./actions/aggregate.ts";
import { action } from "./actions/custom.ts";
import { describeForDisplay, describeStore, summarize, usableActions } from "./actions/describe.ts";
import { download } from "./actions/download.ts";
import { get } from "./actions/get.ts";
import { history } from "./actions/history.ts";
import { insert } from "./actions/insert.ts";
import { list } from "./actions/list.ts";
import { options } from "./actions/options.ts";
import { prefill } from "./actions/prefill.ts";
import { remove } from "./actions/remove.ts";
import { revert } from "./actions/revert.ts";
import { DISPLAY, MOST_ROWS, type StoreMethod } from "./actions/store-method.ts";
import { update } from "./actions/update.ts";
import type { Stores } from "./registry.ts";
import { RESULT_SCHEMAS } from "./result-schemas.ts";
import { explainRefusal } from "./save/constraints.ts";
import { View } from "./view.ts";

const ON_A_STORE: Readonly<Record<string, StoreMethod<never>>> = {
  list,
  get,
  insert,
  update,
  remove,
  aggregate,
  options,
  action,
  history,
  revert,
  prefill,
  download,
};

const STORE: JsonSchema = {
  description: "The store: Plugin.name, or the name alone. store.describe lists them.",
  type: "string",
};

const REQUEST: JsonSchema = {
  description: "Only where store.describe lists names under `request`: their values.",
  type: "object",
  optional: true,
};

const DESCRIBE = {
  title: "Describe stores",
  description:
    "Start here. Without `store`, lists the stores that you may use, with their fields' names. With it, gives that store's fields, key, actions and JSON Schema.",
  params: { store: { ...STORE, optional: true }, display: DISPLAY },
};

const TOOL_TRAITS: Readonly<Record<string, ToolTraits>> = {
  // A model pays for every row that it is sent, so it gets few unless it asks.
  aggregate: { defaults: { limit: 50 } },
  download: { givesFile: true },
};

function isAnyOfUse(stores: Stores, caller: Caller, writes: boolean): boolean {
  if (!writes && caller.user) return true;
  return [...stores.byId.values()].some((store) =>
    usableActions(store, caller).some((usable) => usable.writes || !writes),
  );
}

function publish(
  name: string,
  about: Omit<StoreMethod, "actions" | "run">,
  compiler: () => Ajv,
  bind: Method["bind"],
): Method {
  return {
    plugin: "store",
    name,
    description: about.description,
    params: new Params(compiler, Object.entries(about.params)),
    result: RESULT_SCHEMAS[name],
    // Each store has its own guard, which `bind` applies.
    guard: [],
    readOnly: !about.writes,
    rpc: `store.${name}`,
    mcp: { title: about.title, destructive: about.writes === "changes", unlisted: ["display"], ...TOOL_TRAITS[name] },
    prepare: [],
    listeners: [],
    interceptors: [],
    bind,
  };
}

export function explain(view: View, method: Pick<StoreMethod, "writes">, error: unknown): unknown {
  // A deferred constraint fails at the commit, after the statement that broke it.
  if (method.writes) return explainRefusal(view, error);
  const isValue = error instanceof DatabaseError && error.failure.reason === "value";
  return isValue
    ? new ValidationError(view.t("The database cannot compare one of these values with its column"))
    : error;
}

function withPageSize(params: StoreMethod["params"], most: number): StoreMethod["params"] {
  const { limit } = params;
  if (limit?.maximum !== MOST_ROWS) return params;
  const description = String(limit.description).replace(String(MOST_ROWS), String(most));
  return { ...params, limit: { ...limit, maximum: most, description } };
}

export function storeMethods(stores: Stores, compiler: () => Ajv, { pageSize }: Limits): Method[] {
  const describe = publish("describe", DESCRIBE, compiler, (caller, { store: name, display }) => {
    const store = typeof name === "string" ? stores.open(name, caller) : undefined;
    if (store) return async () => (display ? describeForDisplay : describeStore)(new View(store, caller));
    const usable = stores.usableBy(caller);
    if (usable.length === 0 && !caller.user) throw signInNeeded(caller);
    return async () => ({ stores: usable.map((other) => summarize(other, caller)) });
  });

  const others = Object.entries(ON_A_STORE).map(([name, method]) =>
    publish(
      name,
      { ...method, params: { store: STORE, ...withPageSize(method.params, pageSize), request: REQUEST } },
      compiler,
      (caller, params) => {
        const view = new View(stores.open(String(params.store), caller), caller, params.request as Values | undefined);
        view.permit(method.actions(params as never));
        return async () => {
          try {
            return await method.run(await view.load(), params as never);
          } catch (error) {
            throw explain(view, method, error);
          }
        };
      },
    ),
  );
  return [describe, ...others].map((method) => ({
    ...method,
    isOfUseTo: (caller) => isAnyOfUse(stores, caller, !method.readOnly),
  }));
}
