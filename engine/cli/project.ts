// Opens as much of a project as a command needs, and closes it afterwards.
import { Accounts } from "../accounts/accounts.ts";
import type { App } from "../app/app.ts";
import { rolesOf } from "../app/compile/globals.ts";
import { connect, locateDatabase } from "../app/connect.ts";
import { loadApp, mayCreateDatabase, readOrderedProject } from "../app/load.ts";
import { createLog } from "../core/log.ts";
import { createTranslator } from "../core/translator.ts";
import type { Database } from "../database/database.ts";
import { upgradeSystemTables } from "../database/system-tables.ts";
import { DefinitionError, Problems } from "../definitions/problems.ts";
import type { Project } from "../definitions/read-project.ts";
import { SourceFiles } from "../definitions/source-files.ts";

/** With `isStrict` off a broken plugin does not stop the command, so an account can be mended whatever else is wrong. */
export async function withDatabase<T>(
  dir: string,
  options: { isStrict: boolean; create?: boolean },
  work: (database: Database, project: Project) => Promise<T>,
): Promise<T> {
  const problems = new Problems();
  const project = readOrderedProject(new SourceFiles(dir), problems);
  if (options.isStrict && problems.hasErrors) throw new DefinitionError(problems.all);
  const whereabouts = locateDatabase(project);
  const database = await connect(whereabouts, options.create ?? (whereabouts.isDefault || mayCreateDatabase(project)));
  return work(database, project).finally(() => database.close());
}

export function withAccounts<T>(dir: string, work: (accounts: Accounts, database: Database) => Promise<T>): Promise<T> {
  return withDatabase(dir, { isStrict: false }, async (database, project) => {
    await upgradeSystemTables(database);
    return work(new Accounts(database, rolesOf(project), createTranslator("en", new Map())), database);
  });
}

/** Loads the project without writing to its database or starting its plugins. */
export async function withCheckedApp<T>(from: string | SourceFiles, work: (app: App) => T | Promise<T>): Promise<T> {
  const files = typeof from === "string" ? new SourceFiles(from) : from;
  const app = await loadApp(files, { purpose: "check", log: createLog() });
  try {
    return await work(app);
  } finally {
    await app.database.close();
  }
}
