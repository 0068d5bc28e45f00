// Compiles what MCP clients are offered: resources, prompts and added methods of the protocol.
import type { Method } from "../../core/app.ts";
import { quote } from "../../definitions/suggest.ts";
import type { McpCatalog } from "../mcp-catalog.ts";
import { compilePrompts } from "./mcp-prompts.ts";
import { compileResources } from "./mcp-resources.ts";
import type { WrittenMethod } from "./method-events.ts";
import type { Methods, OwnScope } from "./methods.ts";
import { warnOfTools } from "./tool-warnings.ts";

const RESERVED =
  /^(initialize|ping)$|^(completion|elicitation|events|logging|notifications|prompts|resources|roots|sampling|server|subscriptions|tasks|tools)\//;

function addedMethods(methods: Methods, written: readonly WrittenMethod[], { linker }: OwnScope): Map<string, Method> {
  const added = new Map<string, Method>();
  for (const { plugin, name, definition } of written) {
    const { mcpMethod } = definition.value;
    if (mcpMethod === undefined) continue;
    const [place, twin] = [definition.place.at("mcpMethod"), added.get(mcpMethod)];
    if (RESERVED.test(mcpMethod))
      linker.problems.error(place, `${quote(mcpMethod)} belongs to the protocol; start it with a word of your own`);
    if (twin) linker.problems.error(place, `${twin.plugin}.${twin.name} already answers ${quote(mcpMethod)}`);
    added.set(mcpMethod, methods.byId.get(`${plugin}.${name}`) as Method);
  }
  return added;
}

export function compileMcp(methods: Methods, written: readonly WrittenMethod[], scope: OwnScope): McpCatalog {
  warnOfTools(methods, written, scope.linker.problems);
  return {
    resources: compileResources({ ...scope, methods }),
    prompts: compilePrompts({ ...scope, methods }),
    methods: addedMethods(methods, written, scope),
  };
}
