// The RPC methods as one caller may know them.
import type { Caller } from "../core/caller.ts";
import type { JsonSchema } from "../core/cast.ts";
import { isOffered } from "../core/dispatch.ts";
import type { Values } from "../core/params.ts";
import type { App } from "./app.ts";
import { toolNameOf } from "./compile/methods.ts";

export interface MethodEntry {
  /** Its name over JSON-RPC. */
  readonly name: string;
  /** Its name for `ctx.call`. */
  readonly id: string;
  /** Its name over MCP, if it is a tool. */
  readonly tool: string | undefined;
  readonly title: string | undefined;
  readonly description: string | undefined;
  readonly readOnly: boolean;
  /** In their order. */
  readonly params: readonly { readonly name: string; readonly required: boolean; readonly schema: JsonSchema }[];
  readonly result: JsonSchema | undefined;
  readonly annotations: Values | undefined;
}

export function methodsFor(app: App, caller: Caller): MethodEntry[] {
  const entries = [...app.rpcMethods]
    .filter(([, method]) => isOffered(caller, method))
    .map(([name, { plugin, name: own, mcp, description, readOnly, params, result, annotations }]) => ({
      name,
      id: `${plugin}.${own}`,
      tool: mcp && toolNameOf(name),
      title: mcp?.title,
      description,
      readOnly,
      params: params.names.map((param) => ({
        name: param,
        required: params.schema.required.includes(param),
        schema: params.schema.properties[param] ?? {},
      })),
      result,
      annotations,
    }));
  // The schemas are those that validate every call, so a handler gets copies.
  return structuredClone(entries);
}
