// `festi migrate`.
import { applyMigration, type Migration, planMigrations } from "../../app/migrations.ts";
import { ValidationError } from "../../core/errors.ts";
import type { Database } from "../../database/database.ts";
import { upgradeSystemTables } from "../../database/system-tables.ts";
import { DefinitionError } from "../../definitions/problems.ts";
import type { Project } from "../../definitions/read-project.ts";
import { generateMigrations } from "../../workbench/generate-migration.ts";
import { type Command, print, printTable, tell, UsageError } from "../command.ts";
import { withDatabase } from "../project.ts";

const nameOf = ({ plugin, file }: Migration): string => `${plugin}/${file.name}`;

async function apply(database: Database, waiting: readonly Migration[]): Promise<undefined> {
  await upgradeSystemTables(database);
  for (const migration of waiting) if (await applyMigration(database, migration)) print(`applied ${nameOf(migration)}`);
  return waiting.length === 0 ? tell("Nothing to apply.") : undefined;
}

async function generate(database: Database, project: Project, waiting: readonly Migration[]): Promise<undefined> {
  if (waiting[0])
    throw new ValidationError(`${nameOf(waiting[0])} is not applied yet; run "festi migrate" first, or delete it`);
  const written = generateMigrations(project, await database.readCatalog());
  if (written.length === 0) return tell("Nothing to write: every store has its table and columns.");
  print(written.join("\n"));
  return tell('Read it, then run "festi migrate".');
}

export const commands: Record<string, Command> = {
  migrate: {
    usage: "[--status] [--generate]",
    summary: "Applies the plugins' migrations, lists them, or writes one for the tables and columns that stores lack.",
    options: { status: { type: "boolean" }, generate: { type: "boolean" } },
    run({ dir, flag }) {
      if (flag("status") && flag("generate")) throw new UsageError("choose one of --status and --generate");
      return withDatabase(dir, { isStrict: true, create: flag("generate") || undefined }, async (database, project) => {
        const { problems } = project.reader;
        const hasRecord = (await database.readCatalog()).has("festi_applied_migrations");
        const migrations = await planMigrations(database, project.plugins, hasRecord, problems);
        const waiting = migrations.filter(({ appliedAt }) => !appliedAt);
        if (flag("status")) {
          const statusOf = ({ appliedAt, destructive }: Migration) =>
            appliedAt ? `applied ${appliedAt}` : `pending${destructive ? ", can lose data" : ""}`;
          printTable(
            migrations.map((migration) => ({ migration: nameOf(migration), status: statusOf(migration) })),
            false,
          );
        }
        if (problems.hasErrors) throw new DefinitionError(problems.all);
        if (flag("status")) return undefined;
        return flag("generate") ? generate(database, project, waiting) : apply(database, waiting);
      });
    },
  },
};
