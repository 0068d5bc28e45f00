// `festi sync`: works out each plugin's annotations.yaml from its handlers, and writes all of them or none.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { findHandlerFile } from "../../app/handlers/bundle.ts";
import { startupCaller } from "../../core/caller.ts";
import { emit } from "../../core/events.ts";
import type { Log } from "../../core/log.ts";
import { ANNOTATIONS_FILE } from "../../definitions/annotations.ts";
import { decodeText } from "../../definitions/decode-text.ts";
import { Place } from "../../definitions/place.ts";
import { DefinitionError, type Problem, Problems } from "../../definitions/problems.ts";
import { BUILT_IN_PLUGINS, PLUGIN_NAME, type Project, readProject } from "../../definitions/read-project.ts";
import { SourceFiles } from "../../definitions/source-files.ts";
import { closest, quote } from "../../definitions/suggest.ts";
import type { ListenerDefinition, PluginDefinition } from "../../definitions/types.ts";
import { annotationsText, isUntouched, saysTheSame } from "./annotations-file.ts";
import { Draft } from "./draft.ts";
import { readHandlers } from "./read-handlers.ts";
import { Sources } from "./sources.ts";
import { FUNCTION_TAGS, PLUGIN_TAGS, reportStranger } from "./tags.ts";
import { type Trial, tryDrafts } from "./trial.ts";

export interface Change {
  readonly path: string;
  /** As messages name it. */
  readonly file: string;
  /** Undefined for a file that no annotation needs any more. */
  readonly text: string | undefined;
}

const NAMING_EVENT = "rpc.beforeAnnotationsParse";

/** The plugins that have definitions, and those that so far have only handlers. */
function pluginNames(files: SourceFiles): string[] {
  const names = ["definitions", "handlers"].flatMap((folder) => files.list(join(files.projectDir, folder)));
  return [...new Set(names.map((name) => name.replace(/\.\w+$/, "")))]
    .filter((name) => PLUGIN_NAME.test(name) && name !== "festi" && !BUILT_IN_PLUGINS.includes(name))
    .sort();
}

/** A section or an area that no plugin declares is declared by the first that names it. */
function declareShared(project: Project, drafts: readonly Draft[], problems: Problems): void {
  const namesOf = (part: "sections" | "areas") =>
    project.plugins.flatMap((each) => Object.keys(each[part].value ?? {}));
  const known = { sections: namesOf("sections"), areas: ["default", "backend", ...namesOf("areas")] };
  const written = structuredClone(known);
  for (const draft of drafts) {
    for (const { path, place } of [...draft.origins]) {
      const value = draft.get(path) as string | { area?: string | string[] };
      const isSection = path.length === 3 && path[2] === "section";
      const part = isSection ? "sections" : "areas";
      const names =
        typeof value === "string" ? (isSection ? value.split("|", 1) : []) : path.length === 2 ? value.area : [];
      for (const name of [names ?? []].flat().filter((each) => !known[part].includes(each))) {
        const near = closest(name, written[part]);
        if (near) problems.warn(place, `this adds ${quote(name)} to the ${part}; did you mean ${quote(near)}?`);
        known[part].push(name);
        draft.set([part, name], {}, place);
      }
    }
  }
}

/** Asks the plugins which further tags they read, and keeps those under their methods' `annotations`. */
async function settleStrangers(trial: Trial, problems: Problems): Promise<void> {
  const drafts = [...trial.drafts.values()].filter(({ strangers }) => strangers.length > 0);
  const named = new Map<Draft, readonly string[]>();
  if (trial.needsDatabase && drafts.length > 0) {
    await tryDrafts(trial, problems, async (app) => {
      for (const draft of drafts)
        named.set(draft, (await emit(startupCaller(app), NAMING_EVENT, { plugin: draft.plugin, names: [] })).names);
    });
    if (problems.hasErrors) return;
  }
  for (const draft of drafts) {
    const names = named.get(draft) ?? [];
    for (const { tag, method } of draft.strangers) {
      const alike = draft.strangers.filter((other) => other.method === method && other.tag.name === tag.name);
      const values = alike.map((other) => other.tag.text || true);
      if (!names.includes(tag.name)) reportStranger(tag, [...FUNCTION_TAGS, ...PLUGIN_TAGS, ...names], problems);
      else if (method === undefined)
        problems.error(tag.place, `@${tag.name} counts only on a method; add @rpc or @urlRule`);
      else draft.set(["methods", method, "annotations", tag.name], values.length > 1 ? values : values[0], tag.place);
    }
  }
}

function changeFor(path: string, draft: Draft, files: SourceFiles, problems: Problems): Change[] {
  const file = files.display(path);
  const before = existsSync(path) ? decodeText(readFileSync(path)) : undefined;
  const text = Object.keys(draft.data).length > 0 ? annotationsText(draft.data) : undefined;
  if (before === undefined) return text === undefined ? [] : [{ path, file, text }];
  if (text !== undefined && saysTheSame(before, text)) return [];
  if (isUntouched(before)) return [{ path, file, text }];
  problems.error(
    Place.ofFile(file),
    "this file was written or changed by hand, so it stays; move what you need to plugin.yaml, then delete it",
  );
  return [];
}

/** Throws a DefinitionError with every problem. Nothing is written yet. */
export async function planSync(dir: string, log: Log): Promise<{ changes: Change[]; warnings: Problem[] }> {
  const problems = new Problems();
  const files = new SourceFiles(dir);
  const pathOf = (name: string): string => join(dir, "definitions", name, ANNOTATIONS_FILE);
  const names = pluginNames(files);
  const blanked = names.map(pathOf).filter((path) => existsSync(path));
  const project = readProject(new SourceFiles(dir, new Map(blanked.map((path) => [path, ""]))), problems);
  const stopOnErrors = (): void => {
    if (problems.hasErrors) throw new DefinitionError(problems.all);
  };
  stopOnErrors();

  const sources = new Sources(files, problems);
  const all = new Map<string, Draft>();
  for (const name of names.filter((each) => !project.disabled.includes(each))) {
    const written = project.plugins.find((plugin) => plugin.name === name);
    const draft = new Draft(name, written, problems);
    const path = (written?.root ?? dir) === dir ? findHandlerFile(files, dir, name) : undefined;
    const entry = path === undefined ? undefined : sources.open(path);
    if (entry) readHandlers(entry, draft, sources, problems);
    all.set(pathOf(name), draft);
  }
  declareShared(project, [...all.values()], problems);
  stopOnErrors();

  const listeners: (ListenerDefinition | undefined)[] = [
    ...project.plugins.filter(({ name }) => !BUILT_IN_PLUGINS.includes(name)).flatMap((each) => each.listeners.value),
    ...[...all.values()].flatMap(({ data }) => (data as PluginDefinition).listeners),
  ];
  const drafts = new Map([...all].filter(([, draft]) => draft.written || Object.keys(draft.data).length > 0));
  const needsDatabase = listeners.some((each) => [NAMING_EVENT, "rpc.prepareMethodValues"].includes(each?.event ?? ""));
  // A file of handlers/ without definitions or annotations is no plugin, so its tags are nobody's business.
  await settleStrangers({ dir, drafts, needsDatabase, log }, problems);
  if (!problems.hasErrors) await tryDrafts({ dir, drafts, needsDatabase, log }, problems);
  const changes = [...all].flatMap(([path, draft]) => changeFor(path, draft, files, problems));
  stopOnErrors();
  return { changes, warnings: problems.all };
}

/** Each file is swapped in whole, since a server may be watching. */
export function applyChanges(changes: readonly Change[]): void {
  for (const { path, text } of changes) {
    const folder = dirname(path);
    if (text === undefined) {
      rmSync(path);
      if (readdirSync(folder).length === 0) rmdirSync(folder);
      continue;
    }
    const temporary = join(folder, `.${ANNOTATIONS_FILE}.${process.pid}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  }
}
