// Compiles the plugins' MCP prompts.
import nunjucks from "nunjucks";
import { type Method, plainMethod } from "../../core/app.ts";
import { dispatch } from "../../core/dispatch.ts";
import { Params, type Values } from "../../core/params.ts";
import { ADMIN_ONLY } from "../../core/permissions.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { PromptDefinition, PromptMessageDefinition } from "../../definitions/types.ts";
import type { Offer, PromptMessage } from "../mcp-catalog.ts";
import { firstOfEach } from "./globals.ts";
import { checkNames, compileCompleters, type OfferScope, readingMethod } from "./mcp-offers.ts";
import { oneOf } from "./one-of.ts";

type Written = Located<PromptDefinition>;

const PRINTED_NAME = /\{\{-?\s*([A-Za-z_]\w*)\s*(?:\||-?\}\})/g;
const BINDS_NAMES = /\{%-?\s*(set|for|macro|raw|verbatim)\b/;

function compileText(source: string, names: readonly string[] | undefined, place: Place, { linker }: OfferScope) {
  for (const [, name = ""] of BINDS_NAMES.test(source) ? [] : source.matchAll(PRINTED_NAME)) {
    if (names && !names.includes(name))
      linker.problems.error(place, `${quote(name)} is not under "arguments"${suggest(name, names)}`);
  }
  // A prompt is not HTML, so nothing is escaped; and with no loader it can include no file.
  const environment = new nunjucks.Environment([], { autoescape: false, trimBlocks: true, lstripBlocks: true });
  try {
    const template = new nunjucks.Template(source, environment, undefined, true);
    return (values: Values) => template.render(values);
  } catch (error) {
    const cause = (error as Error).message.replace("(unknown path)", "").replace(/\s+/g, " ").trim();
    linker.problems.error(place, `this template cannot be read: ${cause}`);
    return () => "";
  }
}

function compileMessage(
  message: Located<PromptMessageDefinition>,
  names: readonly string[] | undefined,
  scope: OfferScope,
) {
  const { role = "user", text, resource } = message.value;
  const kind = oneOf(["text", "resource"], message, scope.linker) ?? "text";
  const render = compileText(text ?? resource ?? "", names, message.place.at(kind), scope);
  return (values: Values): PromptMessage => {
    if (resource === undefined) return { role, content: render(values) };
    // An argument is one part of the URI, unless the URI begins with it.
    const encoded = Object.entries(values).map(([name, value]) => [name, encodeURIComponent(String(value))]);
    return { role, resource: render(resource.startsWith("{") ? values : Object.fromEntries(encoded)) };
  };
}

function methodOf(plugin: string, name: string, written: Written, scope: OfferScope): Method | undefined {
  const { value, place } = written;
  const { app, linker, compiler } = scope;
  const [kind, guard] = [oneOf(["text", "messages", "method"], written, linker), linker.guard(value, place)];
  const declared = Object.entries(value.arguments ?? {});
  const params = new Params(
    compiler,
    declared.map(([argument, { complete: _, ...rest }]) => [argument, { type: "string", ...rest }]),
  );
  if (kind !== "method") {
    const messages = value.messages
      ? place.at("messages").items(value.messages)
      : [{ value: { text: value.text }, place }];
    const names = place.at("arguments").isDiscarded ? undefined : params.names;
    const renders = messages.map((message) => compileMessage(message, names, scope));
    return plainMethod(
      plugin,
      name,
      params,
      guard ?? ADMIN_ONLY,
      (_caller, given) => async () => renders.map((render) => render(given)),
    );
  }
  const target = readingMethod(value.method ?? "", plugin, place.at("method"), scope);
  if (!target) return undefined;
  const always = declared.filter(([, argument]) => !argument.optional || "default" in argument).map(([key]) => key);
  if (value.arguments) checkNames(target, [always, params.names], place.at("arguments").key, scope);
  const bind: Method["bind"] = (caller, given) => async (): Promise<PromptMessage[]> => [
    { role: "user", content: await dispatch(app, caller, target, given) },
  ];
  const method = plainMethod(
    plugin,
    name,
    value.arguments ? params : target.params,
    [...(guard ?? []), ...target.guard],
    bind,
  );
  return { ...method, isOfUseTo: target.isOfUseTo };
}

export function compilePrompts(scope: OfferScope): Map<string, Offer> {
  const { problems, known } = scope.linker;
  const { plugins } = known.project;
  firstOfEach(
    "prompt",
    plugins.flatMap(({ prompts }) => prompts),
    problems,
  );
  const compiled = new Map<string, Offer>();
  for (const plugin of plugins) {
    for (const [name, written] of plugin.prompts) {
      const { value, place } = written;
      const method = methodOf(plugin.name, name, written, scope);
      const complete = place
        .at("arguments")
        .entries(value.arguments)
        .map(
          ([argument, about]) =>
            [argument, { value: about.value.complete, place: about.place.at("complete") }] as const,
        );
      const completers = compileCompleters(plugin.name, complete, scope);
      if (method) compiled.set(name, { name, title: value.title, description: value.description, method, completers });
    }
  }
  return compiled;
}
