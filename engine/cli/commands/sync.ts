// `festi sync`.
import { createLog } from "../../core/log.ts";
import { formatProblem } from "../../definitions/problems.ts";
import { type Command, print, tell } from "../command.ts";

export const commands: Record<string, Command> = {
  sync: {
    usage: "[--check]",
    summary: "Writes each plugin's annotations.yaml from its handlers' doc comments. --check fails where one is stale.",
    options: { check: { type: "boolean" } },
    async run({ dir, flag }) {
      const { planSync, applyChanges } = await import("../../workbench/sync/sync.ts");
      const { changes, warnings } = await planSync(dir, createLog());
      for (const warning of warnings) tell(formatProblem(warning));
      if (changes.length === 0) return tell("The definitions match the annotations.");
      if (flag("check")) {
        for (const { file } of changes) print(`${file} is stale`);
        return tell('Run "festi sync".') ?? 1;
      }
      applyChanges(changes);
      return print(changes.map(({ file, text }) => (text === undefined ? `removed ${file}` : file)).join("\n"));
    },
  },
};
