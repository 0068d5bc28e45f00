// `festi user`.
import type { Account, AccountValues } from "../../accounts/accounts.ts";
import { Codes } from "../../accounts/codes.ts";
import { type Command, type Invocation, print, printTable, tell, UsageError } from "../command.ts";
import { readPassword } from "../password.ts";
import { withAccounts } from "../project.ts";

const ROLE_AND_ATTRIBUTES = { role: { type: "string" }, set: { type: "string", multiple: true } } as const;
const PASSWORD = { "password-stdin": { type: "boolean" } } as const;

/** `name=` with nothing behind it takes the attribute away. */
function attributesOf({ options }: Invocation, before: Account["attributes"] = {}): Account["attributes"] {
  const given = options("set").map((pair) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined) throw new UsageError(`--set needs name=value, not "${pair}"`);
    return [name, value];
  });
  return Object.fromEntries(
    [...new Map([...Object.entries(before), ...(given as [string, string][])])].filter(([, value]) => value !== ""),
  );
}

function change(
  { dir, args: [login = ""] }: Invocation,
  done: string,
  values: (account: Account) => AccountValues,
): Promise<undefined> {
  return withAccounts(dir, async (accounts) => {
    const account = await accounts.get(login);
    await accounts.update(account.id, values(account));
    return tell(`${done} ${account.login}.`);
  });
}

export const commands: Record<string, Command> = {
  "user add": {
    usage: "LOGIN --role ROLE [--set name=value] [--password-stdin]",
    summary: "Makes an account. Without a terminal or --password-stdin, it prints a new password.",
    options: { ...ROLE_AND_ATTRIBUTES, ...PASSWORD },
    async run(invocation) {
      const { dir, args, option, flag } = invocation;
      const [login = "", role, attributes] = [args[0], option("role"), attributesOf(invocation)];
      if (role === undefined) throw new UsageError("--role is missing");
      const { password, isMadeUp } = await readPassword(flag("password-stdin"));
      await withAccounts(dir, (accounts) => accounts.create({ login, role, attributes, password }));
      tell(`Made the account ${login}${isMadeUp ? ", with this password:" : "."}`);
      return isMadeUp ? print(password) : undefined;
    },
  },
  "user list": {
    usage: "[--json]",
    summary: "Lists the accounts.",
    options: { json: { type: "boolean" } },
    async run({ dir, flag }) {
      const all = await withAccounts(dir, (accounts) => accounts.list());
      const rows = all.map(({ id, login, role, disabled, attributes }) => {
        const pairs = Object.entries(attributes).map((pair) => pair.join("="));
        return {
          id,
          login,
          role,
          status: disabled ? "disabled" : "active",
          attributes: flag("json") ? attributes : pairs.join(" "),
        };
      });
      return printTable(rows, flag("json"));
    },
  },
  "user passwd": {
    usage: "LOGIN [--password-stdin]",
    summary: "Sets a new password, and ends the account's sessions.",
    options: PASSWORD,
    async run(invocation) {
      const { password, isMadeUp } = await readPassword(invocation.flag("password-stdin"));
      await change(invocation, "Changed the password of", () => ({ password }));
      return isMadeUp ? print(password) : undefined;
    },
  },
  "user set": {
    usage: "LOGIN [--role ROLE] [--set name=value]",
    summary: "Changes an account's role or attributes.",
    options: ROLE_AND_ATTRIBUTES,
    run: (invocation) =>
      change(invocation, "Changed", ({ attributes }) => ({
        role: invocation.option("role"),
        attributes: attributesOf(invocation, attributes),
      })),
  },
  "user reset-codes": {
    usage: "LOGIN",
    summary: "Turns one-time codes off, for someone who has lost their phone.",
    run: ({ dir, args: [login = ""] }) =>
      withAccounts(dir, async (accounts, database) => {
        const account = await accounts.get(login);
        await new Codes(database).turnOff(account.id);
        return tell(`Turned one-time codes off for ${account.login}.`);
      }),
  },
  "user disable": {
    usage: "LOGIN",
    summary: "Shuts an account out, with its sessions and tokens.",
    run: (invocation) => change(invocation, "Disabled", () => ({ disabled: true })),
  },
  "user enable": {
    usage: "LOGIN",
    summary: "Lets a disabled account in again.",
    run: (invocation) => change(invocation, "Enabled", () => ({ disabled: false })),
  },
};
