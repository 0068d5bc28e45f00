// `festi scaffold`.
import { scaffold } from "../../workbench/scaffold.ts";
import { type Command, print, tell } from "../command.ts";
import { withDatabase } from "../project.ts";

export const commands: Record<string, Command> = {
  scaffold: {
    usage: "[--plugin NAME] [--tables a,b]",
    summary: "Writes a store for each table that has none. It never overwrites.",
    options: { plugin: { type: "string" }, tables: { type: "string" } },
    run: ({ dir, option }) =>
      withDatabase(dir, { isStrict: true, create: false }, async (database, project) => {
        const catalog = await database.readCatalog();
        const list = option("tables");
        const tables =
          list === undefined ? undefined : catalog.has(list) ? [list] : list.split(",").map((name) => name.trim());
        const { written, skipped } = scaffold({
          dir,
          plugin: option("plugin") ?? "App",
          tables,
          catalog,
          existing: project.plugins,
        });
        for (const reason of skipped) tell(`skipped: ${reason}`);
        return written.length > 0 ? print(written.join("\n")) : tell("Nothing to write: every table has a store.");
      }),
  },
};
