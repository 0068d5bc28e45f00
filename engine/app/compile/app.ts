// Compiles a project's documents into an App, checking each against the others and the database.
import type { Ajv } from "ajv";
import { Issuer } from "../../accounts/issuer.ts";
import type { Handler } from "../../core/app.ts";
import { startupCaller } from "../../core/caller.ts";
import { Listeners } from "../../core/events.ts";
import type { Log } from "../../core/log.ts";
import { createSchemaCompiler } from "../../core/params.ts";
import { Rate } from "../../core/rate.ts";
import type { Catalog } from "../../database/catalog.ts";
import type { Database } from "../../database/database.ts";
import type { Project } from "../../definitions/read-project.ts";
import { storeMethods } from "../../store/methods.ts";
import { Stores } from "../../store/registry.ts";
import type { App } from "../app.ts";
import { Catalogues } from "../catalogues.ts";
import type { DefinitionEditor } from "../definition-editor.ts";
import type { Handlers } from "../handlers/handlers.ts";
import { compileTrust } from "../proxies.ts";
import { Settings } from "../settings.ts";
import { compileAreas, compileSections, rolesOf } from "./globals.ts";
import { ProjectLinker } from "./linker.ts";
import { compileMcp } from "./mcp.ts";
import { compileMenu } from "./menu.ts";
import { offerMethods, writtenMethods } from "./method-events.ts";
import { compileMethods } from "./methods.ts";
import { compileRoutes } from "./routes.ts";
import { compileSignIn } from "./sign-in.ts";
import { compileStores } from "./stores.ts";
import { compileThemes } from "./themes.ts";
import { Types } from "./types.ts";

export interface Ingredients {
  readonly project: Project;
  readonly database: Database;
  readonly catalog: Catalog;
  readonly isMigrating: boolean;
  readonly handlers: Handlers;
  readonly definitions: DefinitionEditor;
  readonly log: Log;
  readonly reload: App["reload"];
}

function compileHooks(linker: ProjectLinker): Map<string, Handler[]> {
  const hooks = new Map<string, Handler[]>();
  const seen = new Set<string>();
  for (const [name, { value, place }] of linker.known.project.plugins.flatMap(({ hooks }) =>
    hooks.place.entries(hooks.value),
  )) {
    for (const plugin of place.items(value)) {
      const id = `${plugin.value}.${name}`;
      // Switching a plugin off must not need an edit to every list that names it.
      const handler =
        seen.has(id) || linker.known.project.disabled.includes(plugin.value)
          ? undefined
          : linker.handler(id, plugin.place);
      seen.add(id);
      if (handler) hooks.set(name, [...(hooks.get(name) ?? []), handler]);
    }
  }
  return hooks;
}

/** Fills `app` in place, because handlers are bound to it before it is whole. */
export async function compileApp(
  app: App,
  { project, database, catalog, isMigrating, handlers, definitions, log, reload }: Ingredients,
): Promise<void> {
  let ajv: Ajv | undefined;
  const compiler = (): Ajv => {
    ajv ??= createSchemaCompiler();
    return ajv;
  };
  const themes = compileThemes(project);
  const [sections, areas] = [compileSections(project), compileAreas(project, themes.names)];
  const linker = new ProjectLinker({
    project,
    database,
    catalog,
    isMigrating,
    handlers,
    sections,
    areas,
    themes,
  });
  const [stores, listeners] = [new Stores(), new Listeners()];
  const [catalogues, settings] = [new Catalogues(project), new Settings(database, project.plugins)];
  const scope = { app, linker, database, compiler, types: new Types(linker, compiler) };
  const [builtIn, written] = [storeMethods(stores, compiler, project.reader.limits), writtenMethods(project)];
  const early = compileMethods(builtIn, written, scope);
  const oauth = project.settings?.value.mcp?.oauth;
  for (const plugin of project.plugins) linker.addListeners(listeners, plugin.listeners);

  const parts: Omit<App, "routes" | "menu" | "mcp" | "warnings"> = {
    ...{
      project,
      database,
      catalog,
      handlers,
      definitions,
      log,
      themes,
      sections,
      areas,
      stores,
      listeners,
      catalogues,
      settings,
    },
    name: project.settings?.value.name ?? "Festi",
    ...compileSignIn(project, database),
    issuer: oauth && new Issuer(oauth),
    reload,
    limits: project.reader.limits,
    rate: new Rate(),
    trust: compileTrust(project),
    roles: rolesOf(project),
    roleGuards: linker.roleGuards,
    methods: early.byId,
    rpcMethods: early.byRpcName,
    hooks: compileHooks(linker),
    translator: (language) => catalogues.translator(language),
    refresh: () => settings.refresh(),
  };
  Object.assign(app, parts);
  await compileStores(stores, database, linker, startupCaller(app));
  // Listeners may use methods and stores, so they have their say only now, and what they changed is compiled anew.
  const offered = await offerMethods(written, linker, startupCaller(app));
  const methods = offered === written ? early : compileMethods(builtIn, offered, scope);
  Object.assign(app, {
    methods: methods.byId,
    rpcMethods: methods.byRpcName,
    mcp: compileMcp(methods, offered, scope),
  });
  const routes = compileRoutes({ linker, database, compiler, methods, stores, caller: startupCaller(app) });
  Object.freeze(Object.assign(app, { routes, menu: compileMenu(stores, linker), warnings: linker.problems.all }));
}
