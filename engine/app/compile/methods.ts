// Compiles the plugins' methods, and gives the published ones their public names.
import type { Ajv } from "ajv";
import type { Handler, Method } from "../../core/app.ts";
import { Params, type Values } from "../../core/params.ts";
import { ADMIN_ONLY } from "../../core/permissions.ts";
import { createResultCheck } from "../../core/result.ts";
import { type Database, objectsOf } from "../../database/database.ts";
import { splitStatements } from "../../database/statements.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { BUILT_IN_PLUGINS } from "../../definitions/read-project.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { MethodDefinition } from "../../definitions/types.ts";
import type { App } from "../app.ts";
import { onlyReads, runStatement } from "../context/db.ts";
import type { ProjectLinker } from "./linker.ts";
import type { WrittenMethod } from "./method-events.ts";
import { storePageMethod } from "./store-page-method.ts";
import type { Types } from "./types.ts";

export interface MethodScope {
  readonly linker: ProjectLinker;
  readonly database: Database;
  readonly compiler: () => Ajv;
}

export interface OwnScope extends MethodScope {
  /** Not yet whole; only for a call that is running. */
  readonly app: App;
  readonly types: Types;
}

export interface Methods {
  /** By `Plugin.name`. */
  readonly byId: Map<string, Method>;
  readonly byRpcName: Map<string, Method>;
  readonly templates: Map<Method, string>;
}

export const toolNameOf = (rpcName: string): string => rpcName.replaceAll(".", "_");

function paramsOf(plugin: string, { value, place }: Located<MethodDefinition>, { types, compiler }: OwnScope): Params {
  const declared = place.at("params").entries(value.params);
  return new Params(
    compiler,
    declared.map(([name, schema]) => [name, types.schema(plugin, schema, `parameter ${quote(name)}`)]),
  );
}

function resultOf(
  plugin: string,
  name: string,
  { value, place }: Located<MethodDefinition>,
  { types, compiler }: OwnScope,
): Partial<Method> {
  const isRows = value.sql !== undefined && !value.listener && !value.interceptor;
  if (value.result === undefined) return isRows ? { result: { type: "array", items: { type: "object" } } } : {};
  const { optional, ...result } = types.schema(
    plugin,
    { value: value.result, place: place.at("result") },
    "the result",
  );
  const schema = optional ? { anyOf: [result, { type: "null" }] } : result;
  return { result: schema, checkResult: createResultCheck(compiler, schema, `${plugin}.${name}`) };
}

function sqlHandler(
  { value, place }: Located<MethodDefinition>,
  params: Params,
  readOnly: boolean,
  { linker, database }: MethodScope,
): Handler | undefined {
  const refuse = (message: string): void => linker.problems.error(place.at("sql"), message);
  const [statement, another] = splitStatements(value.sql ?? "", linker.dialect);
  if (value.handler !== undefined) refuse('keep one of "sql" and "handler"');
  if (!statement || another) return void refuse("write exactly one statement; a handler can run several");
  if (readOnly && !onlyReads(statement)) refuse("this statement writes, so the method cannot be readOnly");
  for (const name of statement.parameters.map(String).filter((name) => !params.names.includes(name))) {
    if (!place.at("params", name).isDiscarded) refuse(`:${name} is not under "params"${suggest(name, params.names)}`);
  }
  const absent = Object.fromEntries(params.names.map((name) => [name, null]));
  return async (_caller, given) =>
    objectsOf(await runStatement(database, statement, { ...absent, ...(given as Values) }));
}

function compileMethod(
  plugin: string,
  name: string,
  definition: Located<MethodDefinition>,
  listParams: Params | undefined,
  scope: OwnScope,
): Method {
  const { value, place } = definition;
  const { linker } = scope;
  const params = paramsOf(plugin, definition, scope);
  const readOnly = value.readOnly ?? (value.store !== undefined || name.startsWith("onDisplay"));
  const handlersAt = (key: "prepare" | "listener" | "interceptor"): Handler[] =>
    place
      .at(key)
      .items(value[key])
      .flatMap((item) => linker.handler(item.value, item.place) ?? []);
  const handlerAt: Place =
    value.handler === undefined && !place.at("handler").isDiscarded ? place.key : place.at("handler");
  const page = value.store === undefined ? undefined : storePageMethod(plugin, definition, listParams, scope);
  const run = page
    ? undefined
    : value.sql === undefined
      ? linker.handler(value.handler ?? `${plugin}.${name}`, handlerAt)
      : sqlHandler(definition, params, readOnly, scope);
  const rpc = value.rpc === true ? name : value.rpc || undefined;
  if (value.mcp && !rpc) linker.problems.error(place.at("mcp").key, 'only an RPC method is a tool; add "rpc: true"');
  return {
    plugin,
    name,
    description: value.description,
    params,
    guard: linker.guard(value, place) ?? ADMIN_ONLY,
    readOnly,
    rpc,
    mcp: rpc && value.mcp !== false ? { ...(typeof value.mcp === "object" && value.mcp) } : undefined,
    annotations: value.annotations,
    prepare: handlersAt("prepare"),
    listeners: handlersAt("listener"),
    interceptors: handlersAt("interceptor"),
    bind: (caller, given) => async () => run?.(caller, given),
    ...page,
    ...resultOf(plugin, name, definition, scope),
  };
}

export function compileMethods(
  builtIn: readonly Method[],
  written: readonly WrittenMethod[],
  scope: OwnScope,
): Methods {
  const { linker } = scope;
  const methods: Methods = { byId: new Map(), byRpcName: new Map(), templates: new Map() };
  const tools = new Map<string, Method>();

  function add(method: Method, place?: Place): void {
    const { rpc, mcp } = method;
    methods.byId.set(`${method.plugin}.${method.name}`, method);
    if (rpc === undefined) return;
    const twin = methods.byRpcName.get(rpc) ?? (mcp && tools.get(toolNameOf(rpc)));
    if (place && twin) {
      const kind = twin.rpc === rpc ? `RPC name ${quote(rpc)}` : `tool name ${quote(toolNameOf(rpc))}`;
      linker.problems.error(place, `${twin.plugin}.${twin.name} already has the ${kind}; give "rpc" another name`);
    } else if (place && !BUILT_IN_PLUGINS.includes(method.plugin) && /^(rpc|store)\./.test(rpc))
      linker.problems.error(place, `names that start like ${quote(rpc)} are reserved; choose another`);
    methods.byRpcName.set(rpc, method);
    if (mcp) tools.set(toolNameOf(rpc), method);
  }

  for (const method of builtIn) add(method);
  const listParams = methods.byId.get("store.list")?.params;
  for (const { plugin, name, definition } of written) {
    const method = compileMethod(plugin, name, definition, listParams, scope);
    const { template } = definition.value;
    add(method, definition.place.at("rpc"));
    if (template) methods.templates.set(method, linker.template(template, plugin, definition.place.at("template")));
  }
  return methods;
}
