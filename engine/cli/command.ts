// The shape of a command, and how it writes.
import type { ParseArgsConfig } from "node:util";
import { printable } from "../core/log.ts";

export interface Invocation {
  /** The project's folder, absolute. */
  readonly dir: string;
  readonly args: readonly string[];
  /** The value of an option that takes one. */
  option(name: string): string | undefined;
  /** The values of an option that may be repeated. */
  options(name: string): string[];
  flag(name: string): boolean;
}

export interface Command {
  /** What follows the command's name. Its plain words give the number of arguments: `LOGIN`, or `[NAME]` if optional. */
  readonly usage: string;
  readonly summary: string;
  readonly options?: ParseArgsConfig["options"];
  /** The options whose value may be left out, and is then empty. */
  readonly bareOptions?: readonly string[];
  /** Returns the exit code, or nothing for 0. */
  run(invocation: Invocation): Promise<number | undefined>;
}

/** The command was called wrongly, which is exit code 2. */
export class UsageError extends Error {}

export const print = (text: string): undefined => void process.stdout.write(`${text}\n`);
export const tell = (text: string): undefined => void process.stderr.write(`${text}\n`);

export function printTable(rows: readonly Readonly<Record<string, unknown>>[], asJson: boolean): undefined {
  if (asJson) return print(JSON.stringify(rows, null, 2));
  if (!rows[0]) return tell("There are none.");
  const names = Object.keys(rows[0]);
  const lines = [
    names.map((name) => name.toUpperCase()),
    ...rows.map((row) => names.map((name) => printable(String(row[name] ?? "")))),
  ];
  const widths = names.map((_, index) => Math.max(...lines.map((line) => line[index]?.length ?? 0)));
  return print(
    lines
      .map((line) =>
        line
          .map((cell, index) => cell.padEnd(widths[index] ?? 0))
          .join("  ")
          .trimEnd(),
      )
      .join("\n"),
  );
}
