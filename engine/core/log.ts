// The log. It goes to stderr, since stdout may be carrying results or a protocol.
import { inspect } from "node:util";

export type Log = Readonly<Record<"info" | "warn" | "error", (message: string, detail?: unknown) => void>>;

/** Callers' text must not be able to start a line of its own or steer the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);

function describe(detail: unknown): string {
  // An error's other properties, and its cause, may hold the values of a query.
  const text = detail instanceof Error ? (detail.stack ?? detail.message) : inspect(detail);
  return text.split("\n").reduce((lines, line) => `${lines}\n    ${printable(line)}`, "");
}

export function createLog(write: (line: string) => void = (line) => process.stderr.write(`${line}\n`)): Log {
  const level = (prefix: string) => (message: string, detail?: unknown) =>
    write(prefix + printable(String(message)) + (detail === undefined ? "" : describe(detail)));
  return { info: level(""), warn: level("warning: "), error: level("error: ") };
}
