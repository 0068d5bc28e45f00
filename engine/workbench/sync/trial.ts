// Loads the project with drafts in place of the files that `festi sync` wrote, and blames each fault on its tag.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { App } from "../../app/app.ts";
import { loadApp } from "../../app/load.ts";
import type { Log } from "../../core/log.ts";
import { parse } from "../../definitions/parse.ts";
import { DefinitionError, type Problem, Problems } from "../../definitions/problems.ts";
import { SourceFiles } from "../../definitions/source-files.ts";
import { annotationsText } from "./annotations-file.ts";
import type { Draft } from "./draft.ts";

export interface Trial {
  readonly dir: string;
  /** By the path of its file. */
  readonly drafts: ReadonlyMap<string, Draft>;
  /** Plugins' listeners are going to run, and may need their tables. Otherwise an empty database will do. */
  readonly needsDatabase: boolean;
  readonly log: Log;
}

/** The problem at the last tag whose definition starts at or before it. */
function atOrigin(problem: Problem, draft: Draft, text: string): Problem {
  const document = parse(text, problem.file, {}, new Problems());
  const before = draft.origins
    .map(({ path, place }) => ({ place, at: document?.place.at(...path).key.position ?? problem }))
    .filter(({ at }) => at.line <= problem.line)
    .sort((a, b) => a.at.line - b.at.line);
  return { ...problem, ...(before.at(-1) ?? draft.origins[0])?.place.position };
}

/** Faults in hand-written files are left to `festi check`, unless they keep `work` from running. */
export async function tryDrafts(trial: Trial, problems: Problems, work?: (app: App) => Promise<void>): Promise<void> {
  const texts = new Map([...trial.drafts].map(([path, draft]) => [path, annotationsText(draft.data)]));
  const files = new SourceFiles(trial.dir, texts);
  const scratch = mkdtempSync(join(tmpdir(), "festi-sync-"));
  let found: readonly Problem[];
  try {
    writeFileSync(join(scratch, "empty"), "");
    const database = trial.needsDatabase ? undefined : `sqlite:${join(scratch, "empty")}`;
    const app = await loadApp(files, { purpose: "check", log: trial.log, database });
    await (work?.(app) ?? Promise.resolve()).finally(() => app.database.close());
    found = app.warnings;
  } catch (error) {
    if (!(error instanceof DefinitionError)) throw error;
    found = error.problems;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  for (const problem of found) {
    const [path = "", draft] = [...trial.drafts].find(([own]) => files.display(own) === problem.file) ?? [];
    const isBlocking =
      problem.severity === "error" && (trial.needsDatabase || !/\.(ya?ml|json|sql|njk|po)$/.test(problem.file));
    if (draft) problems.add(atOrigin(problem, draft, texts.get(path) ?? ""));
    else if (isBlocking) problems.add(problem);
  }
}
