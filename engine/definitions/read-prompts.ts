// Gathers a plugin's prompts: those inline, and those in files of YAML or of Markdown with front matter.
import { join } from "node:path";
import { DEFINITION_FILE, type DocumentReader } from "./document-reader.ts";
import { type Located, Place } from "./place.ts";
import { quote } from "./suggest.ts";
import type { PluginDefinition, PromptDefinition } from "./types.ts";

const MARKDOWN = /\.md$/i;
const OPENING = /^---[ \t]*\r?\n/;

function readMarkdown(reader: DocumentReader, path: string): Located<PromptDefinition> | undefined {
  const { files, problems } = reader;
  const whole = files.readText(path, problems);
  if (whole === undefined) return undefined;
  const closing = OPENING.test(whole) ? /\n---[ \t]*(\r?\n|$)/.exec(whole) : undefined;
  if (closing === null)
    return void problems.error(
      Place.ofFile(files.display(path)),
      "the front matter never ends; close it with a line of ---",
    );
  // The opening line is YAML too, so it stays, and every line keeps its number.
  const matter = reader.readFrom<PromptDefinition>(closing ? whole.slice(0, closing.index + 1) : "", path, "prompt");
  const text = whole.slice(closing ? closing.index + closing[0].length : 0).trim();
  if (!matter || text === "") return matter;
  if (matter.value.text !== undefined)
    problems.error(matter.place.at("text").key, "the text is the Markdown below; remove this key");
  return { value: { ...matter.value, text }, place: matter.place };
}

export function readPrompts(
  reader: DocumentReader,
  folder: string,
  manifest: Located<PluginDefinition>,
): [string, Located<PromptDefinition>][] {
  const prompts = manifest.place.at("prompts").entries(manifest.value.prompts);
  for (const file of reader.files.list(folder).filter((name) => MARKDOWN.test(name) || DEFINITION_FILE.test(name))) {
    const [name, path] = [file.replace(/\.\w+$/, ""), join(folder, file)];
    const prompt = MARKDOWN.test(file) ? readMarkdown(reader, path) : reader.read<PromptDefinition>(path, "prompt");
    if (prompt && !/^[A-Za-z_][\w-]*$/.test(name))
      reader.problems.error(
        prompt.place,
        `${quote(name)} cannot name a prompt; start with a letter, then use letters, digits, _ or -`,
      );
    else if (prompt) prompts.push([name, prompt]);
  }
  return prompts;
}
