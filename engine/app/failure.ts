// Words a failure for the developer's terminal.
import { FestiError } from "../core/errors.ts";
import { DatabaseError } from "../database/errors.ts";
import { DefinitionError } from "../definitions/problems.ts";

const NOT_THE_USERS = /^\s+at .*(node:|node_modules|festi-handlers|[/\\](dist|engine)[/\\])/;

/** One line for each problem. An error that nobody foresaw also shows where in the user's code it arose. */
export function describeFailure(error: unknown): string[] {
  if (!(error instanceof Error)) return [String(error)];
  const isForeseen =
    [DefinitionError, DatabaseError, FestiError].some((kind) => error instanceof kind) || "syscall" in error;
  return (isForeseen ? error.message : (error.stack ?? error.message))
    .split("\n")
    .filter((line) => !NOT_THE_USERS.test(line));
}
