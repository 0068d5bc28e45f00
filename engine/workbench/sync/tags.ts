// The tags that `festi sync` reads, and what it says of one that it does not.
import type { Problems } from "../../definitions/problems.ts";
import { closest } from "../../definitions/suggest.ts";
import type { Tag } from "./doc-comment.ts";

/** Each publishes a function as a method. */
export const DOORS = ["urlRule", "rpc", "mcpTool", "mcpResource", "mcpPrompt"];
export const MCP_HINTS = { mcpDestructive: "destructive", mcpIdempotent: "idempotent", mcpOpenWorld: "openWorld" };
/** Each makes a function a method, for `ctx.call` at least. */
export const METHOD_TAGS = [
  ...DOORS,
  ...["section", "userType", "prepare", "listener", "interceptor", "mcpReadOnly", "mcpTitle"],
  ...Object.keys(MCP_HINTS),
];
export const PLUGIN_KEYS = { pluginVersion: "version", pluginUrl: "url", pluginSource: "source" };
export const PLUGIN_TAGS = [...Object.keys(PLUGIN_KEYS), "pluginName", "pluginDependency"];
export const FUNCTION_TAGS = [...METHOD_TAGS, "area", "event", "hook"];

/** JSDoc's and PHPDoc's own. `access` and `template` are among them, and count only on a method. */
const FOR_READERS = new Set(
  `access alpha async author beta callback category constant copyright defaultValue deprecated desc description example
  experimental file fileoverview function group ignore inheritDoc internal license link listens memberof module name note
  override package packageDocumentation param private prop property protected public readonly remarks return returns
  satisfies see since summary template this throws todo type typeParam typedef var version yields`.split(/\s+/),
);

export const isStranger = ({ name }: Tag): boolean =>
  !FOR_READERS.has(name) && !FUNCTION_TAGS.includes(name) && !PLUGIN_TAGS.includes(name);

/** A near miss is an error, since a guard that is misspelt would otherwise be a guard that is missing. */
export function reportStranger({ name, place }: Tag, known: readonly string[], problems: Problems): void {
  if (FOR_READERS.has(name)) return;
  const meant = closest(name, known);
  if (meant) problems.error(place, `there is no tag @${name}; did you mean @${meant}?`);
  else problems.warn(place, `nothing reads the tag @${name} here`);
}
