// `store.export` and `store.import`. They pass the dispatcher like any method, but take and give files, so they have no RPC name.
import type { Ajv } from "ajv";
import { type App, plainMethod } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import type { JsonSchema } from "../core/cast.ts";
import { dispatch } from "../core/dispatch.ts";
import { createSchemaCompiler, Params, type Values } from "../core/params.ts";
import { list } from "../store/actions/list.ts";
import { explain } from "../store/methods.ts";
import type { Stores } from "../store/registry.ts";
import { View } from "../store/view.ts";
import { type ExportedFile, type ExportParams, exportRows } from "./export.ts";
import { FORMATS } from "./formats.ts";
import { type ImportParams, importRows, type Observer } from "./import/import.ts";
import type { Report } from "./import/report.ts";
import { WRITING_ACTIONS } from "./import/save-row.ts";
import type { InputFile } from "./read/sheet.ts";

type WithStores = App & { readonly stores: Stores };

let ajv: Ajv | undefined;

function paramsOf(optional: Readonly<Record<string, JsonSchema | undefined>>): Params {
  const rest = Object.entries({ ...optional, request: { type: "object" } });
  return new Params(
    () => (ajv ??= createSchemaCompiler()),
    [["store", { type: "string" }], ...rest.map(([name, schema]) => [name, { ...schema, optional: true }] as const)],
  );
}

const NAMES = { type: "array", items: { type: "string" } };
const CSV = { delimiter: { type: "string", pattern: '^[^"\\r\\n]$' }, decimal: { enum: ["point", "comma"] } };
const { filter, search, sort, fields } = list.params;

const EXPORT = paramsOf({
  ...{ filter, search, sort, fields, ...CSV },
  format: { enum: Object.keys(FORMATS), default: "csv" },
  labels: { type: "boolean" },
});

const IMPORT = paramsOf({
  ...CSV,
  mode: { enum: ["preview", "check", "save"], default: "save" },
  encoding: { type: "string" },
  sheet: { type: "string" },
  headerRow: { type: "integer", minimum: 0 },
  dates: { enum: ["dmy", "mdy", "ymd"] },
  yearsFrom: { type: "integer", minimum: 1000, maximum: 9900 },
  key: NAMES,
  map: { type: "object", additionalProperties: { type: "string" } },
  columns: NAMES,
});

/** Whoever runs a command without an account could do the same row by row with `festi call`. */
function openView({ stores }: WithStores, caller: Caller, params: Values, own: string, alike: readonly string[]): View {
  const view = new View(stores.open(String(params.store), caller), caller, params.request as Values | undefined);
  view.permit(caller.face === "cli" && caller.user?.id === null ? [own, ...alike] : [own]);
  return view;
}

export function exportStore(
  app: WithStores,
  caller: Caller,
  given: Values,
  observer?: Observer,
): Promise<ExportedFile> {
  const method = plainMethod("store", "export", EXPORT, [], (_, params) => {
    const view = openView(app, caller, params, String(params.format), ["list"]);
    return async () =>
      exportRows(await view.load(), params as unknown as ExportParams, observer?.onProgress).catch((error: unknown) => {
        throw explain(view, list, error);
      });
  });
  return dispatch(app, caller, method, given) as Promise<ExportedFile>;
}

/** What is wrong with the file is in the report. Only what is wrong with the call is thrown. */
export function importFile(
  app: WithStores,
  caller: Caller,
  given: Values,
  file: InputFile,
  observer: Observer = {},
): Promise<Report> {
  const method = plainMethod("store", "import", IMPORT, [], (_, params) => {
    const view = openView(app, caller, params, "csvImport", WRITING_ACTIONS);
    const limited = { ...file, mostUnpackedMb: caller.limits.workbookMegabytes };
    return async () => importRows(await view.load(), params as unknown as ImportParams, limited, observer);
  });
  return dispatch(app, caller, { ...method, readOnly: false }, given) as Promise<Report>;
}
