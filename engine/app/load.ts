// Loads a project: reads it, opens its database, migrates, compiles and starts it. A failure leaves nothing open.
import { isDeepStrictEqual } from "node:util";
import { startupCaller } from "../core/caller.ts";
import { emit } from "../core/events.ts";
import type { Log } from "../core/log.ts";
import type { Database } from "../database/database.ts";
import { upgradeSystemTables } from "../database/system-tables.ts";
import type { DocumentCache } from "../definitions/document-reader.ts";
import { DefinitionError, Problems } from "../definitions/problems.ts";
import { BUILT_IN_PLUGINS, type Project, readProject } from "../definitions/read-project.ts";
import { SourceFiles } from "../definitions/source-files.ts";
import type { App } from "./app.ts";
import { compileApp } from "./compile/app.ts";
import { connect, locateDatabase } from "./connect.ts";
import { Context, runUserCode } from "./context/context.ts";
import { DefinitionEditor, type Trial } from "./definition-editor.ts";
import { Handlers, type Runtime } from "./handlers/handlers.ts";
import { PREBUILT } from "./handlers/prebuilt.ts";
import type { Exports } from "./handlers/script.ts";
import { applyMigration, type Migration, planMigrations } from "./migrations.ts";
import { orderPlugins } from "./plugin-order.ts";

export interface LoadOptions {
  /** `check` changes no table. `start` applies the migrations that lose no data. `reload` applies none. */
  readonly purpose: "check" | "start" | "reload";
  readonly log: Log;
  /** In place of the database that the project names. */
  readonly database?: string;
  /** In place of the files in handlers/, by plugin. */
  readonly handlers?: Readonly<Record<string, Exports>>;
  /** The panel may write to the definitions. */
  readonly editable?: boolean;
  /** Lends its connections and what has not changed. */
  readonly previous?: App;
  readonly cache?: DocumentCache;
  readonly reload?: App["reload"];
}

export function readOrderedProject(files: SourceFiles, problems: Problems, cache?: DocumentCache): Project {
  const project = readProject(files, problems, cache);
  if (!project.settings || project.settings.place.at("database").isDiscarded) throw new DefinitionError(problems.all);
  return { ...project, plugins: orderPlugins(project, problems) };
}

/** A mistyped path must not turn into an empty database, so a file is made only where something could fill it. */
export function mayCreateDatabase({ plugins }: Project): boolean {
  const own = plugins.filter(({ name }) => !BUILT_IN_PLUGINS.includes(name));
  const needsTables = own.some(({ stores }) => [...stores.values()].some((store) => !store?.value.source));
  return !needsTables || own.some(({ migrations }) => migrations.length > 0);
}

async function databaseFor(project: Project, { previous, database: override }: LoadOptions): Promise<Database> {
  const { problems } = project.reader;
  try {
    const whereabouts = locateDatabase(project, override);
    if (previous && isDeepStrictEqual(previous.database.address, whereabouts.address)) return previous.database;
    return await connect(whereabouts, whereabouts.isDefault || mayCreateDatabase(project));
  } catch (error) {
    if (!(error instanceof DefinitionError)) throw error;
    throw new DefinitionError([...error.problems, ...problems.all]);
  }
}

/** Returns the migrations that are still waiting. */
async function migrate(
  database: Database,
  project: Project,
  hasRecord: boolean,
  { purpose, log }: LoadOptions,
): Promise<Migration[]> {
  const { problems } = project.reader;
  const waiting = (await planMigrations(database, project.plugins, hasRecord, problems)).filter(
    ({ appliedAt }) => !appliedAt,
  );
  while (purpose === "start" && !problems.hasErrors && waiting[0] && !waiting[0].destructive) {
    const migration = waiting.shift() as Migration;
    if (await applyMigration(database, migration))
      log.info(`applied migration ${migration.plugin}/${migration.file.name}`);
  }
  const [next] = waiting;
  if (next && purpose === "check")
    problems.warn(
      next.file.place,
      'this migration is not applied yet, so tables that are missing were not checked; run "festi migrate"',
    );
  else if (next && !problems.hasErrors) {
    const why = next.destructive ? "can lose data, so it is applied only when asked" : "is not applied yet";
    problems.error(next.file.place, `this migration ${why}; run "festi migrate"`);
  }
  return waiting;
}

// These two are made outside `loadApp`, whose closures would keep the earlier App, and so every App before it.
const runtimeOf = (app: App): Runtime => ({
  context: (caller, plugin) => new Context(app, caller, plugin),
  startupCaller: () => startupCaller(app),
  run: (caller, name, work) => runUserCode(app, caller, name, work),
});

function trialOf(app: App, dir: string, { previous: _earlier, ...options }: LoadOptions): Trial {
  return async (overlay) =>
    (await loadApp(new SourceFiles(dir, overlay), { ...options, purpose: "check", previous: app })).project;
}

/** Throws a DefinitionError with every problem, or a DatabaseError. */
export async function loadApp(files: SourceFiles, options: LoadOptions): Promise<App> {
  const { purpose, log, previous, reload } = options;
  const problems = new Problems();
  const project = readOrderedProject(files, problems, options.cache);
  const app = {} as App;
  const given = { ...PREBUILT, ...options.handlers };
  const handlers = await Handlers.compile(project, given, runtimeOf(app), previous?.handlers);
  const database = await databaseFor(project, options);
  try {
    const mayWrite = purpose !== "check" && !problems.hasErrors;
    if (mayWrite) await upgradeSystemTables(database);
    const early = mayWrite ? undefined : await database.readCatalog();
    const waiting = await migrate(database, project, early?.has("festi_applied_migrations") ?? true, options);
    const catalog = early ?? (await database.readCatalog());
    const definitions = new DefinitionEditor(
      project,
      options.editable ? trialOf(app, files.projectDir, options) : undefined,
    );
    await compileApp(app, {
      project,
      database,
      catalog,
      isMigrating: waiting.length > 0,
      handlers,
      definitions,
      log,
      reload,
    });
    if (problems.hasErrors) throw new DefinitionError(problems.all);
    return app;
  } catch (error) {
    if (database !== previous?.database) await database.close();
    throw error;
  }
}

/** Runs the plugins' start-up code. */
export async function startApp(app: App, previous?: App): Promise<void> {
  if (previous) await app.handlers.rehearse(previous.handlers);
  await app.refresh();
  await emit(startupCaller(app), "core.afterInit", { isReload: previous !== undefined });
}
