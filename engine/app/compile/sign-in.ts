// Compiles how people sign in.
import { Attempts } from "../../accounts/attempts.ts";
import { Credentials } from "../../accounts/credentials.ts";
import { Oidc } from "../../accounts/oidc.ts";
import { ADMIN } from "../../core/caller.ts";
import type { Database } from "../../database/database.ts";
import type { Project } from "../../definitions/read-project.ts";
import type { App } from "../app.ts";
import { checkRole } from "./globals.ts";

export function compileSignIn(project: Project, database: Database): Pick<App, "credentials" | "attempts" | "oidc"> {
  const { settings, reader } = project;
  const { sessionHours, password, oidc } = settings?.value.signIn ?? {};
  const place = settings?.place.at("signIn");
  if (place && password === false && !oidc && !place.at("oidc").isDiscarded)
    reader.problems.error(place.at("password"), 'nobody could sign in; add "oidc", or remove this');
  if (place && oidc?.role !== undefined) checkRole(project, { value: oidc.role, place: place.at("oidc", "role") });
  if (place && oidc?.role === ADMIN)
    reader.problems.warn(place.at("oidc", "role"), "everyone whom the provider knows becomes an admin");
  return {
    credentials: new Credentials(database, sessionHours),
    attempts: new Attempts(database),
    oidc: oidc && new Oidc(oidc),
  };
}
