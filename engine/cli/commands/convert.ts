// `festi convert`.
import { resolve } from "node:path";
import { printable } from "../../core/log.ts";
import { Database } from "../../database/database.ts";
import { parseAddress } from "../../database/url.ts";
import { convert } from "../../workbench/convert/convert.ts";
import { SystemTables } from "../../workbench/convert/system-tables.ts";
import { type Command, print, tell, UsageError } from "../command.ts";
import { withDatabase } from "../project.ts";

async function readTables(url: string, dir: string): Promise<SystemTables> {
  if (url === "") return withDatabase(dir, { isStrict: false, create: false }, SystemTables.read);
  const database = await Database.open(parseAddress(url, process.cwd()));
  return SystemTables.read(database).finally(() => database.close());
}

export const commands: Record<string, Command> = {
  convert: {
    usage: "[PATH] [--plugin NAME] [--database [URL]]",
    summary:
      "Turns PHP Festi's tblDefs files, and with --database its rule, section, menu and listener tables, into YAML.",
    options: { plugin: { type: "string" }, database: { type: "string" } },
    bareOptions: ["database"],
    async run({ dir, args: [path], option }) {
      const url = option("database");
      if (path === undefined && url === undefined) throw new UsageError("PATH is missing");
      const tables = url === undefined ? undefined : await readTables(url, dir);
      const { written, notes } = convert({ dir, path: path && resolve(path), plugin: option("plugin"), tables });
      if (written.length > 0) print(written.join("\n"));
      for (const { where, message } of notes) tell(printable(`${where}  ${message}`));
      const next = notes.length > 0 ? `Settle what is listed above (${notes.length}), then run` : "Now run";
      tell(written.length > 0 ? `${next} "festi check".` : "Nothing was written.");
      return notes.some(({ isFailure }) => isFailure) ? 1 : 0;
    },
  },
};
