// The `festi` command: finds the command, reads its arguments, and turns a failure into a message and an exit code.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { describeFailure } from "../app/failure.ts";
import { VERSION } from "../definitions/package-root.ts";
import { quote, suggest } from "../definitions/suggest.ts";
import { type Command, type Invocation, print, tell, UsageError } from "./command.ts";

type Commands = Readonly<Record<string, Command>>;

/** By first word. Each is loaded only when it is asked for. */
const GROUPS: Readonly<Record<string, () => Promise<{ commands: Commands }>>> = {
  init: () => import("./commands/init.ts"),
  scaffold: () => import("./commands/scaffold.ts"),
  check: () => import("./commands/check.ts"),
  types: () => import("./commands/types.ts"),
  sync: () => import("./commands/sync.ts"),
  convert: () => import("./commands/convert.ts"),
  serve: () => import("./commands/serve.ts"),
  migrate: () => import("./commands/migrate.ts"),
  user: () => import("./commands/user.ts"),
  token: () => import("./commands/token.ts"),
  mcp: () => import("./commands/mcp.ts"),
  call: () => import("./commands/call.ts"),
  list: () => import("./commands/list.ts"),
  import: () => import("./commands/import.ts"),
  export: () => import("./commands/export.ts"),
};

const helpFor = (commands: Commands): string =>
  Object.entries(commands)
    .map(([name, { usage, summary }]) => `  ${`festi ${name} ${usage}`.trim()}\n      ${summary}`)
    .join("\n");

async function help(): Promise<string> {
  const groups = await Promise.all(Object.values(GROUPS).map((load) => load()));
  return `Festi ${VERSION}\n\n${groups.map(({ commands }) => helpFor(commands)).join("\n")}\n\nEvery command takes --dir PROJECT; the default is this folder.`;
}

function parse(argv: readonly string[], { options: own, usage, bareOptions = [] }: Command): Invocation {
  const options = { ...own, dir: { type: "string" } } as const;
  const known = Object.keys(options).map((name) => `--${name}`);
  const args = argv.map((word, index) =>
    bareOptions.some((name) => word === `--${name}`) && (argv[index + 1] ?? "-").startsWith("-") ? `${word}=` : word,
  );
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const words = usage
      .replace(/\[?--.*/, "")
      .split(" ")
      .filter(Boolean);
    const missing = words.filter((word) => !word.startsWith("["))[positionals.length];
    if (missing) throw new UsageError(`${missing} is missing`);
    if (positionals.length > words.length)
      throw new UsageError(`${quote(positionals[words.length])} is one argument too many`);
    const given = values as Record<string, string | string[] | boolean | undefined>;
    return {
      dir: resolve(values.dir ?? "."),
      args: positionals,
      option: (name) => given[name] as string | undefined,
      options: (name) => (given[name] as string[] | undefined) ?? [],
      flag: (name) => given[name] === true,
    };
  } catch (error) {
    const unknown = /^Unknown option '([^']*)'/.exec((error as Error).message)?.[1];
    throw new UsageError(
      unknown ? `there is no option ${unknown}${suggest(unknown, known)}` : (error as Error).message,
    );
  }
}

async function run(given: readonly string[]): Promise<number | undefined> {
  // --dir may also stand before the command.
  const lead = given[0] === "--dir" ? 2 : given[0]?.startsWith("--dir=") ? 1 : 0;
  const argv = [...given.slice(lead), ...given.slice(0, lead)];
  const [first = "", second] = argv;
  if (["--version", "-v"].includes(first)) return print(VERSION);
  if (["--help", "-h", "help"].includes(first)) return print(await help());
  if (first === "") return tell(await help()) ?? 2;
  if (!Object.hasOwn(GROUPS, first))
    return tell(`there is no command ${quote(first)}${suggest(first, Object.keys(GROUPS))}`) ?? 2;

  const { commands } = await (GROUPS[first] as () => Promise<{ commands: Commands }>)();
  const name = first in commands ? first : `${first} ${second}`;
  const command = commands[name];
  if (argv.includes("--help") || argv.includes("-h")) return print(helpFor(command ? { [name]: command } : commands));
  if (!command) return tell(`"festi ${first}" needs one of these:\n${helpFor(commands)}`) ?? 2;
  try {
    return await command.run(parse(argv.slice(name.split(" ").length), command));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return tell(`${error.message}\nusage: festi ${name} ${command.usage}`) ?? 2;
  }
}

/** Ends the process, since a handler may have left a timer or a socket behind. */
export async function main(argv: readonly string[]): Promise<never> {
  const write = process.stdout.write.bind(process.stdout);
  // A reader such as `head` may leave early, which is no failure.
  process.stdout.on("error", () => process.exit(0));
  const code = await run(argv).catch((error) => tell(describeFailure(error).join("\n")) ?? 1);
  await Promise.all([
    new Promise((flushed) => write("", flushed)),
    new Promise((flushed) => process.stderr.write("", flushed)),
  ]);
  process.exit(code ?? 0);
}
