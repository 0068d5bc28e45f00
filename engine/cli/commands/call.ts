// `festi call`.
import type { App } from "../../app/app.ts";
import { call } from "../../app/call.ts";
import { Host } from "../../app/host.ts";
import type { Method } from "../../core/app.ts";
import { ADMIN, createCaller, standIn } from "../../core/caller.ts";
import { FestiError, NotFoundError } from "../../core/errors.ts";
import { toJson } from "../../core/json.ts";
import { createLog } from "../../core/log.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { identityOf } from "../../server/create-app.ts";
import { type Command, tell, UsageError } from "../command.ts";
import { reserveStdout } from "../stdout.ts";

/** By its RPC name, as `Plugin.name`, or by a name that only one plugin has. */
function findMethod({ rpcMethods, methods }: App, name: string): Method {
  const named = [...methods.values()].filter((method) => method.name === name);
  const method = rpcMethods.get(name) ?? methods.get(name) ?? (named.length === 1 ? named[0] : undefined);
  if (!method)
    throw new NotFoundError(
      `there is no method ${quote(name)}${suggest(name, [...rpcMethods.keys(), ...methods.keys()])}`,
    );
  return method;
}

function parseParams(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`the parameters are not JSON: ${(error as Error).message}`);
  }
}

export const commands: Record<string, Command> = {
  call: {
    usage: "METHOD [JSON] [--as LOGIN]",
    summary: "Calls a method and prints its result, as an admin unless told.",
    options: { as: { type: "string" } },
    async run({ dir, args: [name = "", json = "{}"], option }) {
      const [params, login, output] = [parseParams(json), option("as"), reserveStdout()];
      const host = await Host.start({ dir, log: createLog() });
      const { app } = host;
      try {
        const who = login === undefined ? { user: standIn(ADMIN, "command line") } : await identityOf(app, login);
        const result = await call(app, createCaller(app, "cli", who), findMethod(app, name), params);
        await new Promise((written) => output.write(`${toJson(result, 2)}\n`, written));
        return 0;
      } catch (error) {
        if (!(error instanceof FestiError)) throw error;
        return tell(`${error.code}: ${error.message}`) ?? 1;
      } finally {
        await host.close();
      }
    },
  },
};
