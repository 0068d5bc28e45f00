// The log. It goes to stderr, since stdout may be carrying results or a protocol.
import { inspect } from "node:util";

/** `requestId` is that of the request, if any, on whose behalf the line is written. */
export type Log = Readonly<
  Record<"info" | "warn" | "error", (message: string, detail?: unknown, requestId?: string) => void>
>;

type Write = (line: string) => void;

const toStderr: Write = (line) => process.stderr.write(`${line}\n`);

/** Callers' text must not be able to start a line of its own or steer the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);

/** An error's other properties, and its cause, may hold the values of a query. */
const textOf = (detail: unknown): string =>
  detail instanceof Error ? (detail.stack ?? detail.message) : inspect(detail);

const indented = (text: string): string =>
  text.split("\n").reduce((lines, line) => `${lines}\n    ${printable(line)}`, "");

export function createLog(write = toStderr): Log {
  const level = (prefix: string) => (message: string, detail?: unknown) =>
    write(prefix + printable(String(message)) + (detail === undefined ? "" : indented(textOf(detail))));
  return { info: level(""), warn: level("warning: "), error: level("error: ") };
}

export function writeJsonLine(level: keyof Log, message: string, fields: object): void {
  toStderr(JSON.stringify({ time: new Date().toISOString(), level, message, ...fields }));
}

export function createJsonLog(): Log {
  const level = (name: keyof Log) => (message: string, detail?: unknown, requestId?: string) =>
    writeJsonLine(name, String(message), { requestId, detail: detail === undefined ? undefined : textOf(detail) });
  return { info: level("info"), warn: level("warn"), error: level("error") };
}

export const logFor = (log: Log, requestId: string): Log => ({
  info: (message, detail) => log.info(message, detail, requestId),
  warn: (message, detail) => log.warn(message, detail, requestId),
  error: (message, detail) => log.error(message, detail, requestId),
});
