// The text of .festi/types.ts: a loaded project's stores and methods, as the package's types want to know them.
import { join, relative, sep } from "node:path";
import type { App } from "../../app/app.ts";
import { findHandlerFile } from "../../app/handlers/bundle.ts";
import type { Method } from "../../core/app.ts";
import { startupCaller } from "../../core/caller.ts";
import { BUILT_IN_PLUGINS } from "../../definitions/read-project.ts";
import { SourceFiles } from "../../definitions/source-files.ts";
import { EDITOR_FOLDER } from "./editor-files.ts";
import { storeTypes } from "./store-types.ts";
import { literal, type Member, objectText, schemaText, unionText } from "./type-text.ts";

const HEADER = '// Written by "festi types" from the definitions. Change those, not this file.\nimport "festi";';

/** Stands for one that is not described, for which the package's types then admit anything. */
const VAGUE = "unknown";

const CHECK = `/** Fails where a handler takes a parameter that its method does not have. */
type Declares<Names, _Taken extends Names> = never;
type Taken<Handler> = Handler extends (ctx: never, params: infer Params) => unknown
  ? string extends keyof Params ? never : keyof NonNullable<Params>
  : never;`;

/** `byId` gives a type for each `Plugin.name`. A bare name that several have is vague, since the caller's plugin decides. */
function byEveryName(byId: ReadonlyMap<string, string>, hasBareName: (id: string) => boolean): string {
  const members = new Map(byId);
  for (const [id, type] of byId) {
    const bare = id.slice(id.indexOf(".") + 1);
    if (hasBareName(id) && !byId.has(bare)) members.set(bare, members.has(bare) ? VAGUE : type);
  }
  return objectText([...members].map(([name, type]): Member => ({ name, type })));
}

function methodShape({ params, result }: Method): string {
  return objectText([
    { name: "args", type: schemaText(params.schema, false) },
    { name: "params", type: schemaText(params.schema, true) },
    { name: "result", type: schemaText(result, true) },
  ]);
}

function handlerChecks({ project, methods }: App): string[] {
  const files = new SourceFiles(project.dir);
  const pathOf = (name: string): string | undefined => {
    const isOwn = project.plugins.some((plugin) => plugin.name === name && plugin.root === project.dir);
    const path = isOwn && !BUILT_IN_PLUGINS.includes(name) ? findHandlerFile(files, project.dir, name) : undefined;
    return path?.endsWith("ts") ? relative(join(project.dir, EDITOR_FOLDER), path).split(sep).join("/") : undefined;
  };
  const written = project.plugins.flatMap(({ name: plugin, methods: own }) =>
    Object.entries(own.value ?? {}).flatMap(([name, definition]) =>
      definition && !definition.sql && !definition.store ? [[`${plugin}.${name}`, definition.handler] as const] : [],
    ),
  );
  // A handler that several methods share may take what only one of them has.
  const names = new Map<string, string[]>();
  for (const [id, handler = id] of written)
    names.set(handler, [...(names.get(handler) ?? []), ...(methods.get(id)?.params.names ?? [])]);
  return [...names].flatMap(([handler, params]) => {
    const [plugin = "", name] = handler.split(".");
    const path = pathOf(plugin);
    const module = `(typeof import(${literal(path)}))`;
    return path
      ? `  Declares<${unionText(params.map(literal))}, Taken<${module}[${literal(name)}]>>, // ${handler}`
      : [];
  });
}

export function declarationsOf(app: App): string {
  const caller = startupCaller(app);
  const aliases: string[] = [];
  const taken = new Set<string>();
  const nameFor = (id: string, kind: string): string => {
    let name = `${id.replace(/\W+/g, "_")}_${kind}`;
    while (taken.has(name)) name += "_";
    taken.add(name);
    return name;
  };
  const stores = new Map<string, string>();
  for (const { name: plugin, stores: own } of app.project.plugins) {
    for (const id of [...own.keys()].map((name) => `${plugin}.${name}`)) {
      // One whose table waits for a migration is not compiled.
      const store = BUILT_IN_PLUGINS.includes(plugin) ? undefined : app.stores.byId.get(id);
      stores.set(id, store ? nameFor(id, "Store") : VAGUE);
      if (!store) continue;
      const rowName = nameFor(id, "Row");
      const { row, shape } = storeTypes(store, caller, rowName);
      aliases.push(`type ${rowName} = ${row};`, `type ${stores.get(id)} = ${shape};`);
    }
  }
  const methods = new Map<string, string>();
  for (const [id, method] of app.methods) {
    const isOwn = method.plugin !== "store" && !BUILT_IN_PLUGINS.includes(method.plugin);
    methods.set(id, isOwn ? nameFor(id, "Method") : VAGUE);
    if (isOwn) aliases.push(`type ${methods.get(id)} = ${methodShape(method)};`);
  }
  const all = objectText([
    { name: "stores", type: byEveryName(stores, () => true) },
    { name: "methods", type: byEveryName(methods, (id) => methods.get(id) !== VAGUE) },
  ]);
  const checks = handlerChecks(app);
  const parts = [
    HEADER,
    ...aliases,
    `declare module "festi" {\n${`interface ProjectTypes ${all}`.replace(/^/gm, "  ")}\n}`,
    ...(checks.length > 0 ? [CHECK, `export type Handlers = [\n${checks.join("\n")}\n];`] : []),
  ];
  return `${parts.join("\n\n")}\n`;
}
