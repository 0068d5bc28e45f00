// `festi import`.
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { answer } from "../../core/answer.ts";
import { printable } from "../../core/log.ts";
import { quote } from "../../definitions/suggest.ts";
import { byRow, type Report } from "../../transfer/import/report.ts";
import { importFile } from "../../transfer/methods.ts";
import type { Problem, Setting } from "../../transfer/problem.ts";
import { asCaller } from "../caller.ts";
import { type Command, type Invocation, tell, UsageError } from "../command.ts";
import { showProgress } from "../progress.ts";
import { reserveStdout } from "../stdout.ts";
import { listOf, oneOf, SHARED_OPTIONS, sharedParams, TEXT } from "../transfer-options.ts";

const MOST_HELD = 10_000;

const CURES: Readonly<Record<Setting, string>> = {
  encoding: "Use --encoding NAME.",
  sheet: "Use --sheet NAME.",
  headerRow: "Check --header-row.",
  decimal: "Use --decimal point or --decimal comma.",
  dates: "Use --dates dmy, --dates mdy or --dates ymd.",
  yearsFrom: "Use --years-from 1950 for the years 1950 to 2049.",
  map: "Use --map COLUMN=FIELD, or --map COLUMN= to leave a column out.",
};

/** A file is read more than once, so what comes through a pipe is first put into one. */
async function pathOf(name: string): Promise<string> {
  if (name !== "-" && (await stat(name)).isFile()) return access(name, constants.R_OK).then(() => name);
  const folder = mkdtempSync(join(tmpdir(), "festi-import-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));
  await pipeline(name === "-" ? process.stdin : createReadStream(name), createWriteStream(join(folder, "input")));
  return join(folder, "input");
}

function paramsOf(invocation: Invocation) {
  const { option, options, flag } = invocation;
  const whole = (name: string): number | undefined => {
    if (!/^\d+$/.test(option(name) ?? "0")) throw new UsageError(`--${name} takes a whole number`);
    return option(name) === undefined ? undefined : Number(option(name));
  };
  const pairs = options("map").map((pair) => {
    const [, column, field] = /^(.+)=(.*)$/s.exec(pair) ?? [];
    if (column === undefined) throw new UsageError(`--map takes COLUMN=FIELD, not ${quote(pair)}`);
    return [column, field];
  });
  return {
    ...sharedParams(invocation),
    ...{ encoding: option("encoding"), sheet: option("sheet"), map: Object.fromEntries(pairs) },
    ...{ headerRow: whole("header-row"), yearsFrom: whole("years-from"), key: listOf(invocation, "key") },
    dates: oneOf(invocation, "dates", ["dmy", "mdy", "ymd"]),
    mode: flag("dry-run") ? "check" : "save",
  };
}

function describeProblem(name: string, { row, column, message, setting }: Problem): string {
  const place = [row && `row ${row}`, column !== undefined && `column ${quote(column)}`].filter(Boolean).join(", ");
  return printable(`${name}: ${place && `${place}: `}${message}${setting ? ` ${CURES[setting]}` : ""}`);
}

/** What was decided without being told, where that could surprise. */
function notesOn({ layout, columns, skipped: rows }: Report): string[] {
  const titles = (test: (field: string | undefined) => boolean): string =>
    columns.flatMap(({ title, field, isUsed }) => (!isUsed && test(field) ? [quote(title)] : [])).join(", ");
  const [unknown, skipped] = [titles((field) => !field), titles(Boolean)];
  return [
    layout?.encoding && !/^utf/i.test(layout.encoding) && `Read as ${layout.encoding}.`,
    layout && layout.sheets.length > 1 && `Read the sheet ${quote(layout.sheet)}.`,
    (layout?.headerRow ?? 0) > 1 && `The header is row ${layout?.headerRow}.`,
    unknown && `Left out, as they fill no field: ${unknown}.`,
    skipped && `Left out, as their fields cannot be imported: ${skipped}.`,
    rows > 0 && `Left out, as only such columns are filled: ${rows} ${rows > 1 ? "rows" : "row"}.`,
  ].flatMap((note) => (note ? [printable(note)] : []));
}

export const commands: Record<string, Command> = {
  import: {
    usage:
      "STORE FILE [--dry-run] [--key a,b] [--map COLUMN=FIELD] [--dates dmy|mdy|ymd] [--years-from YEAR] [--decimal point|comma] [--encoding NAME] [--delimiter C] [--sheet NAME] [--header-row N] [--request JSON] [--as LOGIN]",
    summary: "Adds and updates rows from a CSV, TSV, XLSX or JSON file, all of them or none. FILE may be - for stdin.",
    options: {
      ...SHARED_OPTIONS,
      ...{ key: TEXT, dates: TEXT, "years-from": TEXT, encoding: TEXT, sheet: TEXT, "header-row": TEXT },
      "dry-run": { type: "boolean" },
      map: { type: "string", multiple: true },
    },
    async run(invocation) {
      const [name = "", params] = [invocation.args[1], paramsOf(invocation)];
      const content = await pathOf(name).catch(({ code }: NodeJS.ErrnoException) =>
        tell(code === "ENOENT" ? `there is no file ${name}` : `cannot read ${name} (${code})`),
      );
      if (content === undefined) return 1;
      const [stdout, { onProgress, clear }, held] = [reserveStdout(), showProgress(), [] as Problem[]];
      function flush(): void {
        clear();
        for (const problem of held.splice(0).sort(byRow)) tell(describeProblem(name === "-" ? "stdin" : name, problem));
      }
      const onProblem = (problem: Problem): void => void (held.push(problem) >= MOST_HELD && flush());

      return asCaller(invocation, async (app, caller) => {
        const work = () => importFile(app, caller, params, { name, content }, { onProgress, onProblem });
        const report = (await answer(app, caller, work).finally(flush)) as Report;
        const { inserted, updated, unchanged, problemCount } = report;
        for (const note of notesOn(report)) tell(note);
        if (problemCount > 0)
          return tell(`${problemCount} ${problemCount > 1 ? "problems" : "problem"}. Nothing was imported.`) ?? 1;
        const summary = `${inserted} inserted, ${updated} updated, ${unchanged} unchanged`;
        const line = report.isSaved ? summary : `Dry run, nothing was saved: ${summary}`;
        await new Promise((written) => stdout.write(`${line}\n`, written));
        return 0;
      });
    },
  },
};
