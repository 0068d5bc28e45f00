// The import page's form: what it sends as the parameters of an import, and the controls that it is drawn with.
import { hash } from "node:crypto";
import { isObject } from "../../core/cast.ts";
import type { Values } from "../../core/params.ts";
import type { Translator } from "../../core/translator.ts";
import type { Report } from "../../transfer/import/report.ts";

const LAYOUT = ["encoding", "delimiter", "sheet", "headerRow"];
const SETTINGS = [...LAYOUT, "decimal", "dates", "yearsFrom", "key"];

const ENCODINGS = [
  ...["utf-8", "utf-16le", "windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254"],
  ...["windows-1255", "windows-1256", "windows-1257", "windows-1258", "windows-874", "cp850", "cp866", "koi8-u"],
  ...["macintosh", "gbk", "big5", "shift_jis", "euc-kr"],
];

export interface SentFile {
  readonly name: string;
  readonly content: Buffer;
}

/** A page without scripts cannot keep a chosen file, so it sends back the copy that its preview held. */
export function fileOf({ file, _name, _content }: Values): SentFile | undefined {
  if (isObject(file) && Buffer.isBuffer(file.content)) return { name: String(file.name), content: file.content };
  return typeof _content === "string" ? { name: String(_name), content: Buffer.from(_content, "base64") } : undefined;
}

/** What the columns' positions depend on. A choice of fields is dropped when this changes. */
export const shapeOf = (body: Values, { content }: SentFile): string =>
  hash("sha1", JSON.stringify([hash("sha1", content), ...LAYOUT.map((name) => body[name] ?? "")]), "base64url");

export function paramsOf(body: Values, file: SentFile): Values {
  const given = Object.fromEntries(SETTINGS.map((name) => [name, body[name] === "" ? undefined : body[name]]));
  const isSameShape = body._shape === shapeOf(body, file);
  return {
    ...given,
    key: given.key && [given.key].flat(),
    columns: isSameShape && body.column !== undefined ? [body.column].flat() : undefined,
    // Nobody saves what they have not been shown.
    mode: body._shape === undefined || isSameShape ? (body.mode ?? "preview") : "preview",
  };
}

type Options = readonly (readonly [value: string, label: string])[];

/** The first option of each leaves the matter to the file, and says what that came to. */
export function settingsOf(t: Translator, body: Values, { layout, fields, problems }: Report) {
  const { format = "csv", sheets = [] } = layout ?? {};
  function select(name: string, caption: string, options: Options, found?: string) {
    const label = options.find(([value]) => value === found)?.[1] ?? found;
    const first = ["", label === undefined ? t("Automatic") : t("Automatic: %s", label)];
    return { name, caption, options: [first, ...options] };
  }
  const same = (values: readonly string[]): Options => values.map((value) => [value, value]);
  const asks = (name: string): boolean => problems.some(({ setting }) => setting === name);
  const delimiters: Options = [
    [",", t("Comma")],
    [";", t("Semicolon")],
    ["\t", t("Tab")],
    ["|", t("Vertical bar")],
  ];
  const orders: Options = [
    ["dmy", t("Day, month, year")],
    ["mdy", t("Month, day, year")],
    ["ymd", t("Year, month, day")],
  ];
  const marks: Options = [
    ["point", "1,234.5"],
    ["comma", "1.234,5"],
  ];
  const names = problems.find(({ choices }) => choices)?.choices ?? sheets;
  const keys: Options = fields.filter(({ canFind }) => canFind).map(({ name, caption }) => [name, caption]);
  const controls = [
    select("key", t("Find existing rows by"), keys),
    select("dates", t("Order of dates"), orders),
    select("decimal", t("Decimal mark"), marks),
    { name: "yearsFrom", caption: t("Two-digit years start in"), min: 1000, max: 9900, placeholder: "" },
    (names.length > 1 || Boolean(body.sheet)) && select("sheet", t("Sheet"), same(names), layout?.sheet),
    format !== "json" && { name: "headerRow", caption: t("Header row"), min: 0, placeholder: layout?.headerRow },
    format === "csv" && select("delimiter", t("Delimiter"), delimiters, layout?.delimiter),
    format !== "xlsx" && select("encoding", t("Encoding"), same(ENCODINGS), layout?.encoding),
  ];
  return controls.flatMap((own) => (own ? [{ ...own, value: body[own.name] ?? "", isAsked: asks(own.name) }] : []));
}
