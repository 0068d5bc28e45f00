// `rpc.discover`: the caller's methods as an OpenRPC document.
import type { Context } from "festi";

export function discover(ctx: Context) {
  const { name: title, version } = ctx.project;
  const methods = ctx.project.methods().filter(({ name }) => name !== "rpc.discover");
  return {
    openrpc: "1.3.2",
    info: { title, version },
    methods: methods.map(({ name, title: summary, description, params, result, readOnly, annotations }) => ({
      name,
      summary,
      description,
      paramStructure: "either",
      params: params.map((param) => ({ ...param, description: param.schema.description })),
      result: { name: "result", schema: result ?? {} },
      "x-read-only": readOnly,
      "x-annotations": annotations,
    })),
  };
}
