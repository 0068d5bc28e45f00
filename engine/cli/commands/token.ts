// `festi token`.
import { Credentials } from "../../accounts/credentials.ts";
import { NotFoundError } from "../../core/errors.ts";
import { utcDatetime } from "../../database/dates.ts";
import { type Command, print, printTable, tell, UsageError } from "../command.ts";
import { withAccounts } from "../project.ts";

const SECONDS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800, y: 31_536_000 };

function expiryOf(text: string): string {
  const [, count, unit = ""] = /^([1-9]\d{0,3})([smhdwy])$/.exec(text) ?? [];
  const seconds = Number(count) * (SECONDS[unit] ?? 0);
  if (!(seconds <= 100 * 31_536_000))
    throw new UsageError("--expires needs a number and a unit (s, m, h, d, w or y), such as 30d");
  return utcDatetime(Date.now() + seconds * 1000 + 999);
}

export const commands: Record<string, Command> = {
  "token create": {
    usage: "LOGIN [--read-only] [--expires 30d] [--name TEXT]",
    summary: "Prints a new token for JSON-RPC and MCP. Only its hash is kept.",
    options: { "read-only": { type: "boolean" }, expires: { type: "string" }, name: { type: "string" } },
    run({ dir, args: [login = ""], option, flag }) {
      const expires = option("expires");
      const options = {
        name: option("name"),
        readOnly: flag("read-only"),
        expiresAt: expires === undefined ? null : expiryOf(expires),
      };
      return withAccounts(dir, async (accounts, database) => {
        const account = await accounts.get(login);
        if (account.disabled) tell(`warning: ${account.login} is disabled, so this token does not work yet`);
        return print((await new Credentials(database).createToken(account.id, options)).token);
      });
    },
  },
  "token list": {
    usage: "[LOGIN] [--json]",
    summary: "Lists the tokens, without the tokens themselves. Times are in UTC.",
    options: { json: { type: "boolean" } },
    run: ({ dir, args: [login], flag }) =>
      withAccounts(dir, async (accounts, database) => {
        const owner = login === undefined ? undefined : await accounts.get(login);
        return printTable(await new Credentials(database).listTokens(owner?.id), flag("json"));
      }),
  },
  "token revoke": {
    usage: "ID",
    summary: "Revokes a token, named by its id in the list or by the token itself.",
    run: ({ dir, args: [which = ""] }) =>
      withAccounts(dir, async (_accounts, database) => {
        const isRevoked = await new Credentials(database).revokeToken(/^\d{1,9}$/.test(which) ? Number(which) : which);
        if (!isRevoked) throw new NotFoundError('there is no such token; "festi token list" shows their ids');
        return tell("Revoked.");
      }),
  },
};
