// `festi export`.
import { createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { answer } from "../../core/answer.ts";
import { ValidationError } from "../../core/errors.ts";
import type { ExportedFile } from "../../transfer/export.ts";
import { FORMATS } from "../../transfer/formats.ts";
import { exportStore } from "../../transfer/methods.ts";
import { asCaller } from "../caller.ts";
import { type Command, UsageError } from "../command.ts";
import { showProgress } from "../progress.ts";
import { reserveStdout } from "../stdout.ts";
import { jsonOf, listOf, oneOf, SHARED_OPTIONS, sharedParams, TEXT } from "../transfer-options.ts";

/** A failure leaves what was there before. A device or a pipe cannot be replaced, so it is written as it is. */
async function writeWhole(path: string, source: ExportedFile["source"]): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  const draft = existing && !existing.isFile() ? path : `${path}.${process.pid}.part`;
  try {
    await pipeline(source, createWriteStream(draft, { mode: existing?.mode }));
    if (draft !== path) await rename(draft, path);
  } catch (error) {
    if (draft !== path) await rm(draft, { force: true });
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw syscall ? new ValidationError(`cannot write ${path} (${code})`) : error;
  }
}

export const commands: Record<string, Command> = {
  export: {
    usage:
      "STORE [--format csv|xlsx|json] [--output FILE] [--filter JSON] [--search WORDS] [--sort a,-b] [--fields a,b] [--labels] [--delimiter C] [--decimal point|comma] [--request JSON] [--as LOGIN]",
    summary: "Writes a store's rows to stdout or to a file.",
    options: {
      ...SHARED_OPTIONS,
      ...{ format: TEXT, output: TEXT, filter: TEXT, search: TEXT, sort: TEXT, fields: TEXT },
      labels: { type: "boolean" },
    },
    run(invocation) {
      const { option, flag } = invocation;
      const [path, formats, shared] = [option("output"), Object.keys(FORMATS), sharedParams(invocation)];
      const ending = extname(path ?? "").toLowerCase();
      const format = oneOf(invocation, "format", formats) ?? formats.find((name) => ending === `.${name}`) ?? "csv";
      if (format === "xlsx" && path === undefined && process.stdout.isTTY)
        throw new UsageError("a workbook cannot be shown in a terminal; add --output FILE");
      const params = {
        ...{ ...shared, format, search: option("search"), labels: flag("labels") || undefined },
        delimiter: shared.delimiter ?? (ending === ".tsv" && format === "csv" ? "\t" : undefined),
        filter: jsonOf(invocation, "filter"),
        sort: listOf(invocation, "sort"),
        fields: listOf(invocation, "fields"),
      };
      const progress = path === undefined && process.stdout.isTTY ? undefined : showProgress();
      const stdout = reserveStdout();
      return asCaller(invocation, async (app, caller) => {
        await answer(app, caller, async () => {
          const { source } = await exportStore(app, caller, params, progress);
          await (path === undefined ? pipeline(source, stdout) : writeWhole(path, source));
        }).finally(progress?.clear);
        return 0;
      });
    },
  },
};
