// `festi types`.
import { setTimeout as sleep } from "node:timers/promises";
import { describeFailure } from "../../app/failure.ts";
import { formatProblem } from "../../definitions/problems.ts";
import { SourceFiles } from "../../definitions/source-files.ts";
import { setUpEditor, TYPES_FILE } from "../../workbench/types/editor-files.ts";
import { writeTypes } from "../../workbench/types/write-types.ts";
import { type Command, print, tell } from "../command.ts";
import { withCheckedApp } from "../project.ts";

const POLL_MS = 300;

function write(files: SourceFiles): Promise<undefined> {
  return withCheckedApp(files, (app) => {
    for (const line of [...app.warnings.map(formatProblem), ...setUpEditor(files.projectDir)]) tell(line);
    writeTypes(app);
    return print(TYPES_FILE);
  });
}

async function watch(dir: string): Promise<never> {
  for (;;) {
    const files = new SourceFiles(dir);
    await write(files).catch((error) => tell(describeFailure(error).join("\n")));
    while (!files.hasChanged()) await sleep(POLL_MS);
  }
}

export const commands: Record<string, Command> = {
  types: {
    usage: "[--watch]",
    summary: "Writes TypeScript types for the stores and methods, and what an editor needs to complete the YAML.",
    options: { watch: { type: "boolean" } },
    run: ({ dir, flag }) => (flag("watch") ? watch(dir) : write(new SourceFiles(dir))),
  },
};
