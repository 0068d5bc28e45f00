// Runs a command's work as one request to the loaded project.
import type { App } from "../app/app.ts";
import { Host } from "../app/host.ts";
import { ADMIN, type Caller, createCaller, standIn } from "../core/caller.ts";
import { FestiError } from "../core/errors.ts";
import { createLog } from "../core/log.ts";
import { identityOf } from "../server/create-app.ts";
import { type Invocation, tell, UsageError } from "./command.ts";

/** As the account that `--as` names, or else as an admin. Returns the exit code. */
export async function asCaller(
  { dir, option }: Invocation,
  work: (app: App, caller: Caller) => Promise<number>,
): Promise<number> {
  const login = option("as");
  const host = await Host.start({ dir, log: createLog() });
  const { app } = host;
  try {
    const who = login === undefined ? { user: standIn(ADMIN, "command line") } : await identityOf(app, login);
    return await work(app, createCaller(app, "cli", who));
  } catch (error) {
    if (!(error instanceof FestiError)) throw error;
    return tell(`${error.code}: ${error.message}`) ?? 1;
  } finally {
    await host.close();
  }
}

/** `what` begins the message: "the filter is". */
export function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${what} not JSON: ${(error as Error).message}`);
  }
}
