// `festi init`.
import { relative, resolve } from "node:path";
import { init } from "../../workbench/init.ts";
import { type Command, tell } from "../command.ts";

export const commands: Record<string, Command> = {
  init: {
    usage: "[DIR] [--database URL] [--demo]",
    summary: "Makes a project: with a store for each table of a database, or with the demo shop.",
    options: { database: { type: "string" }, demo: { type: "boolean" } },
    async run({ dir: base, args, option, flag }) {
      const dir = resolve(base, args[0] ?? ".");
      const { written, skipped } = await init({ dir, database: option("database"), demo: flag("demo") });
      const shown = relative(process.cwd(), dir);
      for (const reason of skipped) tell(`skipped: ${reason}`);
      tell(
        `Made a project in ${shown || "this folder"}${written.length > 0 ? `, with ${written.length} stores` : ""}. Start it with:\n`,
      );
      return tell(
        `  festi serve --watch${shown && ` --dir ${/^[\w./-]+$/.test(shown) ? shown : JSON.stringify(shown)}`}`,
      );
    },
  },
};
