// `festi check`.
import { DatabaseError } from "../../database/errors.ts";
import { DefinitionError, formatProblem, type Problem } from "../../definitions/problems.ts";
import { type Command, print, tell } from "../command.ts";
import { withCheckedApp } from "../project.ts";

function problemsIn(error: unknown): readonly Problem[] {
  if (error instanceof DefinitionError) return error.problems;
  if (error instanceof DatabaseError)
    return [{ file: "FESTI_DATABASE_URL", line: 1, column: 1, severity: "error", message: error.message }];
  throw error;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const commands: Record<string, Command> = {
  check: {
    usage: "[--json]",
    summary: "Reports every problem in the definitions, with its file, line and column. It changes no table.",
    options: { json: { type: "boolean" } },
    async run({ dir, flag }) {
      const problems = await withCheckedApp(dir, (app) => app.warnings).catch(problemsIn);
      const errors = problems.filter(({ severity }) => severity === "error").length;
      if (flag("json")) print(JSON.stringify({ ok: errors === 0, problems }, null, 2));
      else {
        for (const problem of problems) print(formatProblem(problem));
        tell(
          problems.length === 0
            ? "No problems."
            : `${counted(errors, "error")}, ${counted(problems.length - errors, "warning")}.`,
        );
      }
      return errors > 0 ? 1 : 0;
    },
  },
};
