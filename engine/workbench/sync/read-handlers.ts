// Reads all the annotations of one plugin's handlers into a draft.
import type { Comment } from "@babel/types";
import type { Problems } from "../../definitions/problems.ts";
import { quote } from "../../definitions/suggest.ts";
import { commentOf, type Doc, isDocComment, NO_DOC, readDoc } from "./doc-comment.ts";
import type { Draft } from "./draft.ts";
import { FunctionTags } from "./function-tags.ts";
import { SignatureReader, signatureOf } from "./signature.ts";
import { type Module, placeOf, type Sources } from "./sources.ts";
import { FUNCTION_TAGS, isStranger, PLUGIN_KEYS, PLUGIN_TAGS, reportStranger } from "./tags.ts";

const hasAny = ({ tags }: Doc, names: readonly string[]): boolean => tags.some(({ name }) => names.includes(name));

function applyPluginTags(doc: Doc, draft: Draft, problems: Problems): void {
  const isAlone = !hasAny(doc, FUNCTION_TAGS);
  for (const tag of doc.tags) {
    const { name, text, place } = tag;
    const key = (PLUGIN_KEYS as Record<string, string>)[name];
    if (isAlone && isStranger(tag)) reportStranger(tag, PLUGIN_TAGS, problems);
    if (!PLUGIN_TAGS.includes(name)) continue;
    if (isAlone) draft.infer(["description"], doc.description, place);
    if (text === "") problems.error(place, `@${name} needs a value`);
    else if (name === "pluginName") {
      if (![draft.plugin, `${draft.plugin}Plugin`].includes(text.replaceAll(" ", "")))
        problems.warn(place, `a plugin has the name of its file or folder, so this one is ${quote(draft.plugin)}`);
    } else if (key === undefined) draft.add(["dependencies"], text.split(/[\s<]/)[0], place);
    else if (draft.get([key]) !== undefined) problems.error(place, `this plugin already has @${name}; keep one`);
    else draft.set([key], text, place);
  }
}

export function readHandlers(entry: Module, draft: Draft, sources: Sources, problems: Problems): void {
  const signatures = new SignatureReader(sources, problems);
  const modules = new Set([entry]);
  const read = new Set<Comment>();
  for (const name of sources.exportsOf(entry)) {
    const declared = sources.exported(entry, name).filter(({ node }) => /Function|VariableDeclarator/.test(node.type));
    const found = declared.find(({ statement }) => commentOf(statement));
    const comment = found && commentOf(found.statement);
    if (!found || !comment) continue;
    const doc = readDoc(comment, found.module.file);
    modules.add(found.module);
    // The comment at the top of a file is the plugin's, even where a function follows it directly.
    if (hasAny(doc, PLUGIN_TAGS) && !hasAny(doc, FUNCTION_TAGS)) continue;
    read.add(comment);
    const subject = { name, doc, place: placeOf(found), signature: signatureOf(sources, found) };
    new FunctionTags(subject, draft, problems).apply(signatures);
  }
  for (const module of modules) {
    for (const comment of module.comments) {
      const doc = isDocComment(comment) ? readDoc(comment, module.file) : NO_DOC;
      const stray = read.has(comment) ? undefined : doc.tags.find(({ name }) => FUNCTION_TAGS.includes(name));
      if (stray)
        problems.warn(stray.place, `@${stray.name} counts only on a function that ${entry.file} exports by name`);
      if (module === entry && hasAny(doc, PLUGIN_TAGS)) applyPluginTags(doc, draft, problems);
    }
  }
}
