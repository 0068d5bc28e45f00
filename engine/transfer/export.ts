// Exports the rows that a list would show, reading them a batch at a time as the file is taken.
import { FestiError, ValidationError } from "../core/errors.ts";
import { utcDatetime } from "../database/dates.ts";
import { isNumeric } from "../database/values.ts";
import { type ListParams, type ListResult, list } from "../store/actions/list.ts";
import type { Field } from "../store/model.ts";
import type { Row } from "../store/rows.ts";
import type { View } from "../store/view.ts";
import { exportedText, isExportable, kindOf, titlesOf } from "./fields.ts";
import { FORMATS, type Format } from "./formats.ts";
import { type OnProgress, pacer } from "./progress.ts";
import type { Output, OutputColumn } from "./write/writer.ts";

const MOST_SHEET_ROWS = 1_048_575;
const FIRST_BATCH = 200;
/** A sort that no index serves costs a scan for each batch, so batches are as large as memory comfortably allows. */
const MOST_BATCH = 5000;
const BATCH_CHARACTERS = 2 ** 21;

export interface ExportParams
  extends Pick<ListParams, "filter" | "search" | "sort" | "fields">,
    Pick<Output, "delimiter" | "decimal"> {
  readonly format: Format;
  readonly labels?: boolean;
}

export interface ExportedFile {
  readonly fileName: string;
  readonly contentType: string;
  readonly source: AsyncIterable<string | Uint8Array>;
}

interface Column extends OutputColumn {
  read(row: Row): unknown;
}

function chosenFields(view: View, names: ListParams["fields"]): Field[] {
  if (names === undefined) return view.fields.filter(isExportable);
  return [...new Set([names].flat())].map((name) => {
    const field = view.field(name, "fields");
    if (!isExportable(field)) throw new ValidationError({ fields: view.t('"%s" cannot be exported', name) });
    return field;
  });
}

function kindInFile(field: Field): OutputColumn["kind"] {
  const kind = kindOf(field);
  if (kind === "number" || kind === "moment") return kind;
  // The database does not always tell the type of what it computes.
  return isNumeric(field.column) || field.column.kind === "other" ? "number" : "text";
}

function columnsOf(view: View, fields: readonly Field[], { format, labels }: ExportParams): Column[] {
  const titles = titlesOf(view, fields);
  return fields.flatMap((field, index): Column[] => {
    const [{ name }, title = ""] = [field, titles[index]];
    const isFlattened = format !== "json" && field.holds === "json";
    const read = (row: Row): unknown => (isFlattened ? exportedText(field, row[name]) : row[name]);
    const own = { name, title, kind: kindInFile(field), read };
    if (!labels || !field.options) return [own];
    const label = { name: `_labels.${name}`, title: view.t("%s (label)", title), kind: "text" } as const;
    return [own, { ...label, read: (row) => row._labels?.[name] }];
  });
}

const sizeOf = (value: unknown): number => (typeof value === "string" ? value.length + 8 : 16);

/** The first batch is read at once, so that a wrong filter is an error and not half a file. */
export async function exportRows(view: View, given: ExportParams, onProgress?: OnProgress): Promise<ExportedFile> {
  const { store, t } = view;
  const { format, filter, search, sort } = given;
  const { fileName = `${store.name}_`, ...own } = store.actions.get(format)?.definition ?? {};
  for (const name of format === "csv" ? [] : (["delimiter", "decimal"] as const))
    if (given[name]) throw new ValidationError({ [name]: t("Is only for CSV") });
  const params = { ...own, ...given, fields: given.fields };
  const fields = chosenFields(view, params.fields);
  const columns = columnsOf(view, fields, params);
  const query = { filter, search, sort, fields: fields.map(({ name }) => name) };
  const read = (more: ListParams) => list.run(view, { ...query, ...more }) as Promise<ListResult>;

  const first = await read({ limit: FIRST_BATCH, count: format === "xlsx" || onProgress !== undefined });
  const total = first.total ?? undefined;
  if (format === "xlsx" && (total ?? 0) > MOST_SHEET_ROWS)
    throw new FestiError("too_large", t("A sheet holds at most %s rows; filter them, or export CSV", MOST_SHEET_ROWS));

  async function* batches(): AsyncGenerator<unknown[][]> {
    const step = pacer(view, onProgress);
    for (let [page, done] = [first, 0]; ; ) {
      const rows = page.rows.map((row) => columns.map((column) => column.read(row)));
      yield rows;
      done += rows.length;
      await step(done, total);
      if (page.next === null) return;
      const size = rows.reduce((sum, row) => row.reduce((part: number, value) => part + sizeOf(value), sum), 1);
      const limit = Math.min(Math.ceil((BATCH_CHARACTERS * (rows.length || 1)) / size), MOST_BATCH);
      page = await read({ limit, after: page.next, count: false });
    }
  }
  const { contentType, load } = FORMATS[format];
  const { delimiter, decimal } = params;
  const day = utcDatetime().slice(0, 10).replaceAll("-", "");
  return {
    fileName: `${fileName.replace(/[\p{Cc}/\\]/gu, "_")}${day}.${format}`,
    contentType,
    source: (await load()).write({ title: t(store.caption), columns, batches: batches(), delimiter, decimal }),
  };
}
