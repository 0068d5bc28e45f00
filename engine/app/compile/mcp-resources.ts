// Compiles the plugins' MCP resources.
import { readFileSync } from "node:fs";
import { resolve, sep } from "node:path";
import { type Method, plainMethod } from "../../core/app.ts";
import { Params } from "../../core/params.ts";
import { ADMIN_ONLY } from "../../core/permissions.ts";
import type { Located } from "../../definitions/place.ts";
import type { PluginDocuments } from "../../definitions/read-plugin.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { ResourceDefinition } from "../../definitions/types.ts";
import type { Resource } from "../mcp-catalog.ts";
import { firstOfEach } from "./globals.ts";
import { checkNames, compileCompleters, type OfferScope, readingMethod } from "./mcp-offers.ts";
import { oneOf } from "./one-of.ts";

type Written = Located<ResourceDefinition>;

const VARIABLE = /\{(\+?)([A-Za-z_]\w*)\}/g;
const TEXTUAL = /^text\/|[/+](json|xml|yaml|javascript|sql)\b/;

/** Levels 1 and 2 of RFC 6570, less fragments. */
function compileUri({ value: { uri }, place }: Written, { linker }: OfferScope) {
  const variables = [...uri.matchAll(VARIABLE)].map(([, , name = ""]) => name);
  if (/[{}]/.test(uri.replace(VARIABLE, "")))
    linker.problems.error(place.at("uri"), "write a variable as {name}, or as {+name} where it may hold slashes");
  // Several variables in one stretch could share its text in many ways, and a long URI would try them all.
  else if (/\}[^/]*\{|\{\+.*\{\+/.test(uri) || new Set(variables).size < variables.length)
    linker.problems.error(place.at("uri"), "put a / between variables, name each once, and keep to one {+name}");
  const source = uri.replace(/\{(\+?)\w+\}|[^\w]/g, (text, plus?: string) =>
    plus === undefined ? `\\${text}` : plus ? "(.+)" : "([^/]+)",
  );
  const expression = new RegExp(`^${source}$`);
  const match: Resource["match"] = (given) => {
    const found = expression.exec(given);
    try {
      return found
        ? Object.fromEntries(variables.map((name, index) => [name, decodeURIComponent(found[index + 1] ?? "")]))
        : undefined;
    } catch {
      return undefined;
    }
  };
  return { variables, match };
}

function readFile({ folder }: PluginDocuments, { value, place }: Written, { linker }: OfferScope): unknown {
  const { files, problems } = linker.known.project.reader;
  const [path, at] = [resolve(folder, value.file ?? ""), place.at("file")];
  if (!path.startsWith(resolve(folder) + sep)) return problems.error(at, "name a file inside the plugin's folder");
  if (!files.exists(path) || files.isFolder(path))
    return problems.error(
      at,
      `there is no file ${files.display(path)}${suggest(value.file ?? "", files.listDeep(folder))}`,
    );
  if (!value.mimeType) return problems.error(place.at("mimeType"), 'a file needs a "mimeType", such as text/markdown');
  return TEXTUAL.test(value.mimeType) ? files.readText(path, problems) : readFileSync(path);
}

function methodOf(
  plugin: PluginDocuments,
  name: string,
  written: Written,
  variables: string[],
  scope: OfferScope,
): Method | undefined {
  const { value, place } = written;
  const { linker, compiler } = scope;
  const [kind, guard] = [oneOf(["text", "file", "method"], written, linker), linker.guard(value, place)];
  if (kind === "method") {
    const target = readingMethod(value.method ?? "", plugin.name, place.at("method"), scope);
    if (target) checkNames(target, [variables, variables], place.at("uri"), scope);
    return target && { ...target, guard: [...(guard ?? []), ...target.guard] };
  }
  if (kind && variables.length > 0) linker.problems.error(place.at("uri"), 'a URI with variables needs a "method"');
  const content = kind === "file" ? readFile(plugin, written, scope) : value.text;
  return plainMethod(plugin.name, name, new Params(compiler, []), guard ?? ADMIN_ONLY, () => async () => content);
}

function compileResource(plugin: PluginDocuments, name: string, written: Written, scope: OfferScope): Resource[] {
  const { value, place } = written;
  const { problems } = scope.linker;
  const { variables, match } = compileUri(written, scope);
  const method = methodOf(plugin, name, written, variables, scope);
  const list = value.list === undefined ? undefined : readingMethod(value.list, plugin.name, place.at("list"), scope);
  if (list) checkNames(list, [[], []], place.at("list"), scope);
  if (list && variables.length === 0)
    problems.error(place.at("list").key, "a URI without variables is listed as it is; remove this key");
  const complete = place.at("complete").entries(value.complete);
  for (const [variable, { place: at }] of complete.filter(([variable]) => !variables.includes(variable)))
    problems.error(at.key, `the URI has no variable ${quote(variable)}${suggest(variable, variables)}`);
  const { uri, title, description, mimeType = value.text === undefined ? undefined : "text/plain" } = value;
  const completers = compileCompleters(plugin.name, complete, scope);
  const isTemplate = variables.length > 0;
  return method ? [{ name, uri, title, description, mimeType, isTemplate, method, list, completers, match }] : [];
}

export function compileResources(scope: OfferScope): Resource[] {
  const { problems, known } = scope.linker;
  const written = known.project.plugins.flatMap((plugin) =>
    plugin.resources.place.entries(plugin.resources.value).map(([name, resource]) => ({ plugin, name, resource })),
  );
  const byUri = written.map(({ resource }): [string, Written] => [
    resource.value.uri.replace(VARIABLE, "{…}"),
    resource,
  ]);
  firstOfEach("the URI", byUri, problems);
  return written
    .flatMap(({ plugin, name, resource }) => compileResource(plugin, name, resource, scope))
    .sort((a, b) => Number(a.isTemplate) - Number(b.isTemplate));
}
