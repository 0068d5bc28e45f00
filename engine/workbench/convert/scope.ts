// What the parts of one store's conversion share, and the two things that they ask of the project: sections and handlers.
import type { Values } from "../../core/params.ts";
import { BUILT_IN_PLUGINS, PLUGIN_NAME } from "../../definitions/read-project.ts";
import { quote } from "../../definitions/suggest.ts";
import { nameFrom } from "./keys.ts";
import type { Tag } from "./tag.ts";

/** What a function does until it is ported. One that only shapes a page passes, and any other refuses. */
export type StubKind = "refuses" | "passes" | "cell" | "field";

export interface Needs {
  readonly sections: Set<string>;
  /** By `Plugin.export`. */
  readonly handlers: Map<string, StubKind>;
}

export type FieldDraft = Values & { name: string };

export interface StoreScope {
  readonly table: string;
  readonly key: string | undefined;
  /** The plugin whose methods a callback means where it names none. */
  readonly plugin: string;
  readonly needs: Needs;
  readonly fields: FieldDraft[];
  /** Whether the project has, or is getting, a store of that name. */
  hasStore(name: string): boolean;
}

export function takePermission(tag: Tag, { needs }: StoreScope): string | undefined {
  const written = tag.take("permission");
  const name = written && nameFrom(written);
  if (name) needs.sections.add(name);
  return name;
}

/** Undefined where the names cannot be a handler's. */
export function needHandler(plugin: string, method: string, kind: StubKind, needs: Needs): string | undefined {
  if (!PLUGIN_NAME.test(plugin) || BUILT_IN_PLUGINS.includes(plugin) || !/^[A-Za-z_]\w*$/.test(method))
    return undefined;
  const id = `${plugin}.${method}`;
  if (needs.handlers.get(id) !== "refuses") needs.handlers.set(id, kind);
  return id;
}

export function handlerAt(tag: Tag, plugin: string | undefined, method: string, kind: StubKind, scope: StoreScope) {
  const php = `${plugin ?? scope.plugin}::${method}`;
  const id = needHandler(plugin ?? scope.plugin, method, kind, scope.needs);
  if (id) tag.notes.add(tag.line, `the code of ${php} is PHP; port it to the handler ${id}`);
  else tag.notes.add(tag.line, `${quote(php)} is left out: it cannot name a handler of this project`);
  if (!id && kind === "refuses") tag.notes.isGuardLost = true;
  return id;
}

export const ownColumn = (name: string, { table }: StoreScope): string =>
  name.startsWith(`${table}.`) ? name.slice(table.length + 1) : name;

/** PHP Festi may name any column where only a field will do here, so one that has none gets a hidden one. */
export function fieldFor(written: string, tag: Tag, attribute: string, scope: StoreScope): string | undefined {
  const name = ownColumn(written, scope);
  const field = scope.fields.find((each) => each.name === name || `${each.store}.${each.column ?? each.name}` === name);
  if (field || name === scope.key) return field?.name ?? name;
  if (!/^\w+$/.test(name)) return tag.lose(attribute, `there is no field ${quote(name)}`);
  scope.fields.push({ name, hide: true, readonly: true });
  tag.remark(attribute, `needs a field, so ${quote(name)} was added: hidden and read-only, but the API shows it`);
  return name;
}

/** Text in which `%ID%` and `%_foreign_name%` have become the fields that they stand for. */
export function withRowValues(text: unknown, tag: Tag, attribute: string, scope: StoreScope): unknown {
  if (typeof text !== "string") return text;
  return text.replace(/%[\dA-F]{2}(?!\w*%)|%([A-Za-z_]\w*)%/g, (match, written?: string) => {
    const name = written === "ID" ? scope.key : written?.replace(/^_foreign_/, "");
    return name === undefined || /^[\dA-F]{2}$/.test(name) ? match : `%${fieldFor(name, tag, attribute, scope)}%`;
  });
}
