// `festi call`.
import type { App } from "../../app/app.ts";
import { call } from "../../app/call.ts";
import type { Method } from "../../core/app.ts";
import { NotFoundError } from "../../core/errors.ts";
import { toJson } from "../../core/json.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { asCaller, parseJson } from "../caller.ts";
import type { Command } from "../command.ts";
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

export const commands: Record<string, Command> = {
  call: {
    usage: "METHOD [JSON] [--as LOGIN]",
    summary: "Calls a method and prints its result, as an admin unless told.",
    options: { as: { type: "string" } },
    run(invocation) {
      const [name = "", json = "{}"] = invocation.args;
      const [params, output] = [parseJson(json, "the parameters are"), reserveStdout()];
      return asCaller(invocation, async (app, caller) => {
        const result = await call(app, caller, findMethod(app, name), params);
        await new Promise((written) => output.write(`${toJson(result, 2)}\n`, written));
        return 0;
      });
    },
  },
};
