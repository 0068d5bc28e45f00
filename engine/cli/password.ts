// Gets a password without its ever standing in the arguments, which other users of a machine can read.
import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { newSecret } from "../accounts/secrets.ts";
import { ValidationError } from "../core/errors.ts";

async function ask(prompt: string): Promise<string> {
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: silence, terminal: true }).on("SIGINT", () =>
    process.exit(130),
  );
  process.stderr.write(prompt);
  return terminal.question("").finally(() => {
    terminal.close();
    process.stderr.write("\n");
  });
}

/** From stdin if told, else from a prompt. With no terminal to ask at, one is made up, which the command then prints. */
export async function readPassword(fromStdin: boolean): Promise<{ password: string; isMadeUp: boolean }> {
  if (fromStdin) return { password: (await text(process.stdin)).replace(/^\uFEFF|\r?\n$/g, ""), isMadeUp: false };
  if (!process.stdin.isTTY) return { password: newSecret().slice(0, 22), isMadeUp: true };
  const password = await ask("Password: ");
  if (password !== (await ask("Once more: "))) throw new ValidationError("the two passwords differ");
  return { password, isMadeUp: false };
}
