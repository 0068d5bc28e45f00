// The files that a conversion is going to write. It adds to what a project has, and replaces nothing.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isCollection, parseDocument } from "yaml";
import { findHandlerFile } from "../../app/handlers/bundle.ts";
import type { Values } from "../../core/params.ts";
import { ANNOTATIONS_FILE } from "../../definitions/annotations.ts";
import { decodeText } from "../../definitions/decode-text.ts";
import type { Located } from "../../definitions/place.ts";
import { DefinitionError, Problems } from "../../definitions/problems.ts";
import type { PluginDocuments } from "../../definitions/read-plugin.ts";
import type { Project } from "../../definitions/read-project.ts";
import { SourceFiles } from "../../definitions/source-files.ts";
import { Sources } from "../sync/sources.ts";
import { textFor, toYaml } from "../write-yaml.ts";
import type { StubKind } from "./scope.ts";
import { stubFor } from "./stubs.ts";

type Part = "sections" | "areas" | "routes" | "methods" | "menu";

export class Output {
  readonly #dir: string;
  /** Undefined in a folder that is no project yet. */
  readonly project: Project | undefined;
  readonly #texts = new Map<string, string>();
  readonly #files: SourceFiles;

  constructor(dir: string, project: Project | undefined) {
    this.#dir = dir;
    this.project = project;
    this.#files = new SourceFiles(dir);
  }

  plugin(name: string): PluginDocuments | undefined {
    return this.project?.plugins.find((plugin) => plugin.name === name);
  }

  pathOf(plugin: string, ...rest: readonly string[]): string {
    return join(this.#dir, "definitions", plugin, ...rest);
  }

  /** What a file holds, or is going to. */
  textOf(path: string): string | undefined {
    return this.#texts.get(path) ?? (existsSync(path) ? decodeText(readFileSync(path)) : undefined);
  }

  create(path: string, text: string): void {
    this.#texts.set(path, text);
  }

  /** Adds the items, or the names, that the part lacks. */
  extend(plugin: string, part: Part, more: Values | readonly unknown[]): void {
    this.#add(this.plugin(plugin)?.[part], this.pathOf(plugin, `${part}.yaml`), [], more);
  }

  /** Completes an entry that is written as `{}`. Returns whether it now says what `value` does. */
  fillIn({ value: all, place }: Located<Values | undefined>, name: string, value: Values): boolean {
    const [entry, wanted] = [{ value: all?.[name], place: place.at(name) }, JSON.parse(JSON.stringify(value))];
    const isOpen = Object.keys(entry.value ?? {}).length === 0 && !entry.place.position.file.endsWith(ANNOTATIONS_FILE);
    if (isOpen) this.#add(entry, resolve(this.#dir, entry.place.position.file), entry.place.path, wanted);
    return isOpen || Object.keys(wanted).length === 0 || isDeepStrictEqual(entry.value, wanted);
  }

  addRoles(roles: Values): void {
    const { value, place } = this.project?.settings ?? {};
    const path = place ? resolve(this.#dir, place.position.file) : this.pathOf("festi.yaml");
    this.#add(place && { value: value?.roles, place: place.at("roles") }, path, ["roles"], roles);
  }

  /** Gives each function that the handlers lack a stand-in, and its plugin a file if it has none. */
  addHandlers(needed: ReadonlyMap<string, StubKind>): void {
    const problems = new Problems();
    const sources = new Sources(this.#files, problems);
    for (const [id, kind] of needed) {
      const [plugin = "", name = ""] = id.split(".");
      if ((this.plugin(plugin)?.root ?? this.#dir) !== this.#dir) continue;
      const found = findHandlerFile(this.#files, this.#dir, plugin);
      const module = found === undefined ? undefined : sources.open(found);
      if (!this.plugin(plugin) && ![...this.#texts.keys()].some((path) => path.startsWith(this.pathOf(plugin, "/"))))
        this.create(this.pathOf(plugin, "plugin.yaml"), toYaml({ description: "Converted from PHP Festi." }));
      if (module && sources.exportsOf(module).includes(name)) continue;
      const path = found ?? join(this.#dir, "handlers", `${plugin}.ts`);
      const isTaken = Boolean(module?.declared.has(name) || module?.imported.has(name));
      const stub = stubFor(id, kind, { isTyped: path.endsWith("ts"), isTaken });
      const before = this.textOf(path)?.trimEnd();
      this.create(path, before ? `${before}\n\n${stub}` : stub);
    }
    if (problems.hasErrors) throw new DefinitionError(problems.all);
  }

  /** Returns the files' names. */
  write(): string[] {
    for (const [path, text] of this.#texts) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
    return [...this.#texts.keys()].map((path) => this.#files.display(path));
  }

  #add(
    part: Located<unknown> | undefined,
    ownPath: string,
    ownSteps: readonly string[],
    more: Values | readonly unknown[],
  ) {
    const present = Object.entries(part?.value ?? {});
    const entries = Object.entries(JSON.parse(JSON.stringify(more))).filter(([key, item]) =>
      Array.isArray(more)
        ? !present.some(([, other]) => isDeepStrictEqual(other, item))
        : !present.some(([name]) => name === key),
    );
    if (entries.length === 0) return;
    // A part that only the annotations have is placed at a file that does not hold it.
    const file = part?.value === undefined ? "" : resolve(this.#dir, part.place.position.file);
    const isWritten = extname(file) && part && this.#holds(file, part.place.path);
    const [path, steps] = isWritten ? [file, part.place.path] : [ownPath, ownSteps];
    const document = parseDocument(this.textOf(path) ?? "");
    const fresh = Array.isArray(more) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
    const isTree = entries.some(([, item]) => "items" in Object(item));
    const added = parseDocument(toYaml(fresh, isTree ? 3 : 1)).contents;
    const node = document.getIn(steps, true);
    if (isCollection(node) && isCollection(added)) (node.items as unknown[]).push(...added.items);
    else document.setIn(steps, added);
    this.create(path, textFor(path, document));
  }

  #holds(file: string, steps: readonly string[]): boolean {
    return steps.length === 0 || parseDocument(this.textOf(file) ?? "").hasIn(steps);
  }
}
