// Lists definitions for the system screens, and writes an admin's edit back to its file with the comments kept.
import { existsSync, readFileSync, realpathSync, renameSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, resolve } from "node:path";
import { type Document, isCollection, isScalar, parseDocument } from "yaml";
import { ConflictError, ForbiddenError, NotFoundError, ValidationError } from "../core/errors.ts";
import type { Values } from "../core/params.ts";
import type { Translator } from "../core/translator.ts";
import { ANNOTATIONS_FILE } from "../definitions/annotations.ts";
import { decodeText } from "../definitions/decode-text.ts";
import { escapeVariables } from "../definitions/environment.ts";
import type { Located, Place } from "../definitions/place.ts";
import { DefinitionError } from "../definitions/problems.ts";
import type { PluginDocuments } from "../definitions/read-plugin.ts";
import type { Project } from "../definitions/read-project.ts";
import type { Overlay } from "../definitions/source-files.ts";

export type DefinitionKind = "plugins" | "routes" | "areas" | "sections" | "menu";

export interface DefinitionEntry {
  /** A name, or for an item of a list its plugin and position: `Shop:2`, `Shop:1.3`. */
  readonly id: string;
  readonly plugin: string;
  readonly value: Values;
  /** As `file:line`. */
  readonly source: string;
}

type Placed = Omit<DefinitionEntry, "source"> & { readonly place: Place };
/** Loads the project with these files in place of the real ones, or throws a DefinitionError. */
export type Trial = (overlay: Overlay) => Promise<Project>;

function listed(plugin: string, { value, place }: Located<unknown>, prefix = `${plugin}:`): Placed[] {
  return place.items(value as Values[] | undefined).flatMap((item, index) => {
    const id = `${prefix}${index + 1}`;
    return [
      { ...item, id, plugin },
      ...listed(plugin, { value: item.value.items, place: item.place.at("items") }, `${id}.`),
    ];
  });
}

function pluginsOf({ plugins, disabled, settings }: Project): Placed[] {
  const all = [
    ...plugins.map(({ name, manifest }) => ({ name, about: manifest.value })),
    ...disabled.map((name) => ({ name, about: {} })),
  ];
  return all.flatMap(({ name, about }) => {
    const value = { ...about, enabled: true, ...settings?.value.plugins?.[name] };
    return settings ? [{ id: name, plugin: name, value, place: settings.place.at("plugins", name) }] : [];
  });
}

function escaped(value: unknown): unknown {
  return typeof value === "string" ? escapeVariables(value) : Array.isArray(value) ? value.map(escaped) : value;
}

/** Changes a scalar in place where there is one, so that its comment and its quotes stay. */
function setKey(document: Document, path: readonly string[], value: unknown): void {
  const node = document.getIn(path, true);
  if (value === undefined || value === null) {
    if (node !== undefined) document.deleteIn(path);
  } else if (isScalar(node) && typeof value !== "object") node.value = escaped(value);
  else
    document.setIn(
      path,
      typeof value === "object" ? document.createNode(escaped(value), { flow: true }) : escaped(value),
    );
}

export class DefinitionEditor {
  #project: Project;
  readonly #trial: Trial | undefined;

  /** Without `trial` nothing can be edited. */
  constructor(project: Project, trial: Trial | undefined) {
    this.#project = project;
    this.#trial = trial;
  }

  get isEditable(): boolean {
    return this.#trial !== undefined;
  }

  entries(kind: DefinitionKind): DefinitionEntry[] {
    return this.#placed(kind).map(({ place, ...entry }) => {
      const { file, line } = (kind === "plugins" && this.#plugin(entry.id)?.manifest.place.position) || place.position;
      return { ...entry, source: isAbsolute(file) ? basename(file) : `${file}:${line}` };
    });
  }

  async save(t: Translator, kind: DefinitionKind, id: string, changes: Values | null): Promise<void> {
    const place = this.#placed(kind).find((entry) => entry.id === id)?.place;
    if (!place) throw new NotFoundError(t('There is no definition "%s"', id));
    await this.#edit(t, place, (document) => {
      if (changes === null) document.deleteIn(place.path);
      for (const [key, value] of Object.entries(changes ?? {})) setKey(document, [...place.path, key], value);
    });
  }

  async add(t: Translator, kind: DefinitionKind, within: string, value: Values, name?: string): Promise<string> {
    const group = kind === "menu" ? this.#placed(kind).find((entry) => entry.id === within) : undefined;
    const place = group?.place.at("items") ?? (kind === "plugins" ? undefined : this.#plugin(within)?.[kind].place);
    if (!place) throw new NotFoundError(t('There is no definition "%s"', within));
    if (name !== undefined && this.#placed(kind).some((entry) => entry.id === name)) {
      throw new ValidationError({ name: t("Another row has this value") });
    }
    let position = 0;
    await this.#edit(t, place, (document) => {
      const given = Object.entries(value).flatMap(([key, inner]) =>
        inner === null || inner === undefined ? [] : [[key, escaped(inner)]],
      );
      const node = document.createNode(Object.fromEntries(given), { flow: true });
      if (!isCollection(document.getIn(place.path)))
        document.setIn(place.path, document.createNode(name === undefined ? [] : {}));
      if (name === undefined) document.addIn(place.path, node);
      else document.setIn([...place.path, name], node);
      position = (document.getIn(place.path) as { items: unknown[] }).items.length;
    });
    return name ?? `${within}${group ? "." : ":"}${position}`;
  }

  #plugin(name: string): PluginDocuments | undefined {
    return this.#project.plugins.find((plugin) => plugin.name === name);
  }

  #placed(kind: DefinitionKind): Placed[] {
    if (kind === "plugins") return pluginsOf(this.#project);
    return this.#project.plugins.flatMap(({ name: plugin, [kind]: part }) => {
      if (kind === "routes" || kind === "menu") return listed(plugin, part);
      return part.place.entries(part.value as Record<string, Values>).map(([id, entry]) => ({ ...entry, id, plugin }));
    });
  }

  #refuseStale(t: Translator): void {
    if (!this.#project.reader.files.hasChanged()) return;
    throw new ConflictError(t("The files have changed since they were loaded. Mend any error in them, and try again."));
  }

  async #edit(t: Translator, place: Place, change: (document: Document) => void): Promise<void> {
    const { file } = place.position;
    if (!this.#trial) throw new ForbiddenError(t('Definitions can be edited here only under "festi serve --watch"'));
    if (
      isAbsolute(file) ||
      file.split("/").includes("node_modules") ||
      /^definitions\/(Jimbo|Mcp|Rpc)\//.test(`${file}/`)
    ) {
      throw new ForbiddenError(t("This definition comes from a package, and cannot be edited"));
    }
    if (basename(file) === ANNOTATIONS_FILE)
      throw new ForbiddenError(t('This definition comes from a doc comment. Change that, and run "festi sync".'));
    // A plugin that has only a folder is placed at that folder.
    const path = resolve(this.#project.dir, file, extname(file) ? "" : "plugin.yaml");
    const before = existsSync(path) ? decodeText(readFileSync(path)) : "";
    const document = parseDocument(before);
    this.#refuseStale(t);
    change(document);
    const written = path.endsWith(".json")
      ? `${JSON.stringify(document, null, 2)}\n`
      : document.toString({ lineWidth: 0, flowCollectionPadding: true });
    const text = before.includes("\r\n") ? written.replaceAll(/\r?\n/g, "\r\n") : written;

    const project = await this.#trial(new Map([[path, text]])).catch((error) => {
      if (!(error instanceof DefinitionError)) throw error;
      throw new ValidationError(
        error.problems
          .filter(({ severity }) => severity === "error")
          .map(({ message }) => message)
          .join("\n"),
      );
    });
    this.#refuseStale(t);
    const target = existsSync(path) ? realpathSync(path) : path;
    const temporary = join(dirname(target), `.${basename(target)}.${process.pid}`);
    writeFileSync(temporary, text, { mode: statSync(target, { throwIfNoEntry: false })?.mode });
    renameSync(temporary, target);
    // The request that made the edit finishes on this App, and must read back what it wrote.
    this.#project = project;
  }
}
