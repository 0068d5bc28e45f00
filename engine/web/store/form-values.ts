// Between a row's values and a form's text. A field that comes back as it was shown is not sent, so it cannot be damaged.
import { hash } from "node:crypto";
import type { Values } from "../../core/params.ts";
import { isDate } from "../../database/dates.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";

const DIGEST_LENGTH = 8;
const WHOLE_SECONDS =
  /^(?!0000)(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))[ T]((?:[01]\d|2[0-3]):[0-5]\d)(?::00|(:[0-5]\d))(?:\.0+)?Z?$/;

/** Browsers change line ends, and HTML cannot carry a NUL. */
const normalized = (text: string): string => text.replace(/\r\n?/g, "\n").replaceAll("\0", "\uFFFD");

/** A datetime is spelled as a datetime-local input gives it back. */
export function textOf({ kind, valueType }: FieldDescription, value: unknown): string {
  if (valueType === "boolean") return value === true ? "1" : "";
  const text = normalized(typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? ""));
  return kind === "datetime" || kind === "instant" ? text.replace(WHOLE_SECONDS, "$1T$2$3") : text;
}

const PICKERS: Readonly<Record<string, readonly [type: string, accepts: RegExp]>> = {
  date: ["date", /^\d{4}-\d\d-\d\d$/],
  time: ["time", /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/],
  datetime: ["datetime-local", /^[\d-]{10}T\d\d:\d\d(:\d\d)?$/],
  instant: ["datetime-local", /^[\d-]{10}T\d\d:\d\d(:\d\d)?$/],
};

/** The type of the browser's own input for a date or time, unless that would drop this text or part of it. */
export function pickerFor({ kind }: FieldDescription, text: string): string | undefined {
  const [type, accepts] = PICKERS[kind] ?? [];
  return text === "" || (accepts?.test(text) && (kind === "time" || isDate(text.slice(0, 10)))) ? type : undefined;
}

const digestOf = ({ name }: FieldDescription, text: string): string =>
  hash("sha1", `${name}\0${text}`, "base64url").slice(0, DIGEST_LENGTH);

export const shownDigests = (fields: readonly FieldDescription[], row: Values): string =>
  fields.map((field) => digestOf(field, textOf(field, row[field.name]))).join("");

/** The text of each field that was sent. Of several values the last that is not empty counts. */
export function submittedTexts(
  fields: readonly FieldDescription[],
  body: Readonly<Values>,
  isWholeForm: boolean,
): Map<FieldDescription, string> {
  const texts = fields.flatMap((field): [FieldDescription, string][] => {
    const isBoolean = field.valueType === "boolean";
    // A browser sends nothing for a box that is not ticked.
    if (!Object.hasOwn(body, field.name)) return isBoolean && isWholeForm ? [[field, ""]] : [];
    const text = normalized(String([body[field.name]].flat().findLast((value) => value !== "") ?? ""));
    return [[field, isBoolean ? (/^(|0|false)$/.test(text) ? "" : "1") : text]];
  });
  return new Map(texts);
}

/** Those of `texts` that differ from what the form showed. */
export function touched(texts: ReadonlyMap<FieldDescription, string>, shown: unknown): Map<FieldDescription, string> {
  const digests = new Set(String(shown ?? "").match(new RegExp(`.{${DIGEST_LENGTH}}`, "g")));
  return new Map([...texts].filter(([field, text]) => !digests.has(digestOf(field, text))));
}

export function valuesOf(texts: ReadonlyMap<FieldDescription, string>, isNew: boolean): Values {
  const entries = [...texts].flatMap(([field, text]): [string, unknown][] => {
    if (field.valueType === "boolean") return [[field.name, text !== ""]];
    if (text !== "") return [[field.name, text]];
    // An empty input leaves a password as it is, and lets the database give a default that the form could not show.
    if (field.writeOnly || (isNew && field.hasDefault && field.default === undefined)) return [];
    return [[field.name, !field.nullable && field.kind === "text" ? "" : null]];
  });
  return Object.fromEntries(entries);
}
