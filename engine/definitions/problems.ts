// Collects what is wrong with a project, so that one run reports all of it.
import type { Place, Position } from "./place.ts";

export interface Problem extends Position {
  readonly severity: "error" | "warning";
  readonly message: string;
}

export class Problems {
  readonly #found = new Map<string, Problem>();

  /** Reports an error, unless an earlier one at this place would be its real cause. */
  error(place: Place, message: string): void {
    if (!place.isDiscarded) this.add({ ...place.position, severity: "error", message });
  }

  warn(place: Place, message: string): void {
    this.add({ ...place.position, severity: "warning", message });
  }

  add(problem: Problem): void {
    this.#found.set(formatProblem(problem), problem);
  }

  get hasErrors(): boolean {
    return [...this.#found.values()].some((problem) => problem.severity === "error");
  }

  get all(): Problem[] {
    return [...this.#found.values()].sort(
      (a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column,
    );
  }
}

export function formatProblem({ file, line, column, severity, message }: Problem): string {
  return `${file}:${line}:${column}  ${severity === "warning" ? "warning: " : ""}${message}`;
}

/** A project that cannot be loaded. Its message lists every problem, one a line. */
export class DefinitionError extends Error {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super(problems.map(formatProblem).join("\n"));
    this.name = "DefinitionError";
    this.problems = problems;
  }
}
