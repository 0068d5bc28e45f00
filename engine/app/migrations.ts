// Plugins' migrations: which have been applied, and applying the rest in order.

import { hash } from "node:crypto";
import { alphabetically } from "../core/alphabetically.ts";
import type { Database } from "../database/database.ts";
import { utcDatetime } from "../database/dates.ts";
import { DatabaseError } from "../database/errors.ts";
import { groupBy } from "../database/group-by.ts";
import { applyStep } from "../database/migrations/steps.ts";
import { sql } from "../database/sql.ts";
import { splitStatements } from "../database/statements.ts";
import type { Place } from "../definitions/place.ts";
import { DefinitionError, type Problems } from "../definitions/problems.ts";
import type { MigrationFile, PluginDocuments } from "../definitions/read-plugin.ts";
import { quote } from "../definitions/suggest.ts";
import { checkSteps } from "./compile/migration-steps.ts";

export interface Migration {
  readonly plugin: string;
  readonly file: MigrationFile;
  readonly checksum: string;
  /** It can lose data, so only `festi migrate` applies it. */
  readonly destructive: boolean;
  readonly appliedAt: string | undefined;
}

const LOSES_DATA =
  /\bDROP\s+(?!INDEX|VIEW|TRIGGER|CONSTRAINT|DEFAULT|NOT\s+NULL|FOREIGN\s+KEY|FUNCTION)|\bTRUNCATE\b|^\s*(WITH\b.*)?\bDELETE\b|\bREPLACE\s+(TABLE|INTO)\b/is;

/** Of what a migration does, so that line ends, and in YAML also comments and layout, may change. */
const checksumOf = ({ source }: MigrationFile): string =>
  hash("sha256", typeof source === "string" ? source.replaceAll("\r\n", "\n").trim() : JSON.stringify(source.value));

/** A file for this dialect comes before a portable one of the same name. */
function filesFor(plugin: PluginDocuments, dialect: string, problems: Problems): MigrationFile[] {
  const named = [...groupBy(plugin.migrations, (file) => file.name)].sort(([a], [b]) => alphabetically(a, b));
  return named.flatMap(([name, files]) => {
    const portable = files.filter((file) => file.dialect === undefined);
    const chosen = files.find((file) => file.dialect === dialect) ?? portable[0];
    if (portable[1]) problems.error(portable[1].place, `another migration is named ${quote(name)}; rename one`);
    if (!chosen)
      problems.error(files[0].place, `this migration has no file for ${dialect}; add ${name}.${dialect}.sql`);
    return chosen ?? [];
  });
}

async function readApplied(database: Database): Promise<Map<string, { checksum: string; at: string }>> {
  const { rows } = await database.query(sql`SELECT plugin, name, checksum, applied_at FROM festi_applied_migrations`);
  return new Map(
    (rows as string[][]).map(([plugin, name, checksum = "", at = ""]) => [`${plugin}/${name}`, { checksum, at }]),
  );
}

/** `hasRecord` is false for a database that has none of Festi's tables yet. */
export async function planMigrations(
  database: Database,
  plugins: readonly PluginDocuments[],
  hasRecord: boolean,
  problems: Problems,
): Promise<Migration[]> {
  const { dialect } = database;
  const files = plugins.flatMap((plugin) =>
    filesFor(plugin, dialect.name, problems).map((file) => ({ plugin: plugin.name, file })),
  );
  const applied = hasRecord && files.length > 0 ? await readApplied(database) : undefined;
  return files.flatMap(({ plugin, file }) => {
    const { source } = file;
    const [checksum, record] = [checksumOf(file), applied?.get(`${plugin}/${file.name}`)];
    if (record && record.checksum !== checksum) {
      problems.error(
        file.place,
        `this migration has changed since it was applied on ${record.at}; undo the edit and add a new one`,
      );
    }
    if (typeof source !== "string") checkSteps(source, problems);
    const losses =
      typeof source === "string"
        ? splitStatements(source, dialect).map(({ bare }) => LOSES_DATA.test(bare))
        : source.value.map((step) => "dropTable" in step || "dropColumn" in step);
    // An empty file is one that someone is about to write.
    return losses.length > 0
      ? [{ plugin, file, checksum, destructive: losses.includes(true), appliedAt: record?.at }]
      : [];
  });
}

async function run(database: Database, place: Place, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    const kept = database.dialect.undoesSchemaChanges
      ? "nothing of it was kept"
      : "undo by hand what its earlier steps changed, since this database cannot";
    throw new DefinitionError([
      { ...place.position, severity: "error", message: `the migration failed: ${error.message}; ${kept}` },
    ]);
  }
}

/** Returns false where another process has applied it meanwhile. */
export function applyMigration(database: Database, { plugin, file, checksum }: Migration): Promise<boolean> {
  const { source, name } = file;
  return database.exclusively(async () => {
    if ((await readApplied(database)).has(`${plugin}/${name}`)) return false;
    if (typeof source === "string") await run(database, file.place, () => database.script(source));
    else
      for (const step of source.place.items(source.value))
        await run(database, step.place, () => applyStep(database, step.value));
    await database.execute(sql`
      INSERT INTO festi_applied_migrations (plugin, name, checksum, applied_at)
      VALUES (${plugin}, ${name}, ${checksum}, ${utcDatetime()})`);
    return true;
  });
}
