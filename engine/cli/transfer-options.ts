// The options that `festi import` and `festi export` share.
import { quote, suggest } from "../definitions/suggest.ts";
import { parseJson } from "./caller.ts";
import { type Invocation, UsageError } from "./command.ts";

export const TEXT = { type: "string" } as const;

export const SHARED_OPTIONS = { as: TEXT, delimiter: TEXT, decimal: TEXT, request: TEXT };

export function oneOf({ option }: Invocation, name: string, allowed: readonly string[]): string | undefined {
  const value = option(name);
  if (value === undefined || allowed.includes(value.toLowerCase())) return value?.toLowerCase();
  throw new UsageError(`--${name} cannot be ${quote(value)}${suggest(value, allowed)}`);
}

export const listOf = ({ option }: Invocation, name: string): string[] | undefined =>
  option(name)
    ?.split(",")
    .map((item) => item.trim());

export function jsonOf({ option }: Invocation, name: string): unknown {
  const text = option(name);
  return text === undefined ? undefined : parseJson(text, `--${name} is`);
}

export function sharedParams(invocation: Invocation) {
  const delimiter = invocation.option("delimiter")?.replace(/^(tab|\\t)$/i, "\t");
  if (delimiter !== undefined && !/^[^"\r\n]$/.test(delimiter))
    throw new UsageError('--delimiter takes one character, or "tab"');
  const decimal = oneOf(invocation, "decimal", ["point", "comma"]);
  return { store: invocation.args[0], delimiter, decimal, request: jsonOf(invocation, "request") };
}
