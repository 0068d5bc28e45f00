// Finds and opens a project's database.
import { Database } from "../database/database.ts";
import { DatabaseError } from "../database/errors.ts";
import { type Address, parseAddress } from "../database/url.ts";
import { limitsOf } from "../definitions/limits.ts";
import { DefinitionError } from "../definitions/problems.ts";
import type { ProjectSettings } from "../definitions/read-project.ts";

const DEFAULT_URL = "sqlite:data/app.sqlite";

export interface Whereabouts {
  readonly address: Address;
  /** The project names no database, so the file is Festi's to make. */
  readonly isDefault: boolean;
  /** Puts a failure at the line that names the database, if one does. */
  blame(error: unknown): unknown;
}

function replicasOf(primary: Address, settings: ProjectSettings["settings"]): Address[] | undefined {
  const replicas = settings?.place
    .at("readReplicas")
    .items(settings.value.readReplicas)
    .map(({ value, place }) => {
      try {
        if (primary.host === undefined) throw new Error("only MySQL, MariaDB and PostgreSQL have read replicas");
        const replica = parseAddress(value, ".");
        if (replica.dialect !== primary.dialect) throw new Error(`a replica's URL must be for ${primary.dialect} too`);
        if (replica.spareHosts) throw new Error("a replica's URL names one host; list the others as replicas too");
        return replica;
      } catch (error) {
        throw new DefinitionError([{ ...place.position, severity: "error", message: (error as Error).message }]);
      }
    });
  return replicas?.length ? replicas : undefined;
}

/** `override` comes before `FESTI_DATABASE_URL`, and that before the project's settings. */
export function locateDatabase({ dir, environment, settings }: ProjectSettings, override?: string): Whereabouts {
  const outside = override ?? (environment.FESTI_DATABASE_URL || undefined);
  const url = outside ?? settings?.value.database;
  const blame = (error: unknown): unknown => {
    if (!(error instanceof DatabaseError) || !settings || outside !== undefined || url === undefined) return error;
    return new DefinitionError([
      { ...settings.place.at("database").position, severity: "error", message: error.message },
    ]);
  };
  try {
    const { statementSeconds, connections } = limitsOf(settings?.value);
    const own = parseAddress(url ?? DEFAULT_URL, dir);
    // A program that names a database of its own, such as a test's, has no use for the project's copies.
    const replicas = override === undefined ? replicasOf(own, settings) : undefined;
    return { address: { ...own, statementSeconds, connections, replicas }, isDefault: url === undefined, blame };
  } catch (error) {
    throw blame(error);
  }
}

export function connect({ address, blame }: Whereabouts, create: boolean): Promise<Database> {
  return Database.open(address, { create }).catch((error) => {
    throw blame(error);
  });
}
