// Finds and opens a project's database.
import { Database } from "../database/database.ts";
import { DatabaseError } from "../database/errors.ts";
import { type Address, parseAddress } from "../database/url.ts";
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
    return { address: parseAddress(url ?? DEFAULT_URL, dir), isDefault: url === undefined, blame };
  } catch (error) {
    throw blame(error);
  }
}

export function connect({ address, blame }: Whereabouts, create: boolean): Promise<Database> {
  return Database.open(address, { create }).catch((error) => {
    throw blame(error);
  });
}
