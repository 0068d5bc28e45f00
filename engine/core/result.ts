// Holds a method's result to the JSON Schema that its clients were told.
import type { Ajv, ValidateFunction } from "ajv";
import { cast, type JsonSchema } from "./cast.ts";
import { McpContent } from "./content.ts";
import { toJson } from "./json.ts";

/** A result that does not fit is the author's fault and not the caller's, so the error is a plain one, for the log. */
export function createResultCheck(
  compiler: () => Ajv,
  schema: JsonSchema,
  method: string,
): (result: unknown) => unknown {
  let accepts: ValidateFunction | undefined;
  return (result) => {
    if (result instanceof McpContent) throw new Error(`${method} returns mcpContent, so it cannot have a "result"`);
    const value = cast(JSON.parse(toJson(result)), schema);
    accepts ??= compiler().compile(schema);
    if (accepts(value)) return value;
    const faults = compiler().errorsText(accepts.errors?.slice(0, 5), { dataVar: "result" });
    throw new Error(`${method} returned what its "result" does not allow: ${faults}`);
  };
}
