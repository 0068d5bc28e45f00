// Warns of tools that are valid MCP, and that some clients refuse all the same.
import type { JsonSchema } from "../../core/cast.ts";
import { mapSubschemas } from "../../core/subschemas.ts";
import type { Problems } from "../../definitions/problems.ts";
import { quote } from "../../definitions/suggest.ts";
import type { WrittenMethod } from "./method-events.ts";
import type { Methods } from "./methods.ts";

const MOST_NAME = 60;
const MOST_TOOLS = 40;
const HEADER_TYPES = ["string", "integer", "boolean"];
const TYPING = ["type", "enum", "const", "anyOf", "oneOf", "allOf"];

function faultsIn(schema: JsonSchema, isValue = true, isParam = true): string[] {
  const faults: string[] = [];
  const header = schema["x-mcp-header"];
  if (
    header !== undefined &&
    !(isParam && HEADER_TYPES.includes(String(schema.type)) && /^[\w-]+$/.test(String(header)))
  )
    faults.push('this "x-mcp-header"; make it one word, on a parameter that is a string, an integer or a boolean');
  if (isValue && !TYPING.some((key) => key in schema)) faults.push('a value without a "type"; give it one');
  if (Array.isArray(schema.items)) faults.push('a list of "items"; give one schema for all of them');
  else if ([schema.type].flat().includes("array") && !schema.items)
    faults.push('an array without "items"; write its type like string[]');
  mapSubschemas(schema, (inner, [key]) => {
    faults.push(...faultsIn(inner as JsonSchema, key === "properties" || key === "items", false));
    return {};
  });
  return faults;
}

export function warnOfTools({ byId }: Methods, written: readonly WrittenMethod[], problems: Problems): void {
  // A schema that is wrong stands for any value, which is no cause for a second report.
  if (problems.hasErrors) return;
  const tools = [...byId.values()].filter(({ mcp }) => mcp);
  for (const { plugin, name, definition } of written) {
    const method = byId.get(`${plugin}.${name}`);
    if (!method?.mcp) continue;
    const warn = (fault: string, ...path: string[]): void =>
      problems.warn(definition.place.at(...path), `some MCP clients refuse ${fault}, or set "mcp: false"`);
    if ((method.rpc ?? "").length > MOST_NAME)
      warn(`a tool's name of more than ${MOST_NAME} characters; give "rpc" a shorter one`, "rpc");
    if (method === tools[MOST_TOOLS])
      warn(`more than ${MOST_TOOLS} tools, and an admin is offered ${tools.length}; connect in a narrower role`, "rpc");
    for (const param of Object.keys(definition.value.params ?? {})) {
      if (param.length > MOST_NAME) warn(`a name as long as ${quote(param)}; shorten it`, "params", param);
      for (const fault of faultsIn(method.params.schema.properties[param] ?? {})) warn(fault, "params", param);
    }
  }
}
