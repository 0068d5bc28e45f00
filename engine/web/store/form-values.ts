// Between a row's values and a form's text. A field that comes back as it was shown is not sent, so it cannot be damaged.
import { hash } from "node:crypto";
import { isObject } from "../../core/cast.ts";
import type { Values } from "../../core/params.ts";
import { isDate } from "../../database/dates.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import { fileNamesOf } from "./files.ts";

const DIGEST_LENGTH = 8;
const WHOLE_SECONDS =
  /^(?!0000)(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))[ T]((?:[01]\d|2[0-3]):[0-5]\d)(?::00|(:[0-5]\d))(?:\.0+)?Z?$/;

/** What one input holds. Where that is several things, `text` is their JSON, or empty for none. */
export interface Entry {
  readonly text: string;
  readonly uploads?: readonly unknown[];
}

export type Entries = ReadonlyMap<FieldDescription, Entry>;

/** What a form sent under the input's name, or under `_PART.name`. */
type Sent = (part?: string) => unknown[];

/** How one shape of value travels through a form. */
interface Shape {
  textOf(value: unknown, field: FieldDescription): string;
  read(sent: Sent, field: FieldDescription): Entry;
  /** Undefined leaves the field out. */
  toValue(entry: Entry, field: FieldDescription, isNew: boolean): unknown;
}

/** Browsers change line ends, and HTML cannot carry a NUL. */
const normalized = (text: string): string => text.replace(/\r\n?/g, "\n").replaceAll("\0", "\uFFFD");
const textsIn = (items: readonly unknown[]): string[] => items.filter((item) => item !== "").map(String);
const packed = (items: readonly unknown[]): string => (items.length > 0 ? JSON.stringify(items) : "");
export const unpacked = <Item = string>(text: string): Item[] => JSON.parse(text || "[]");

/** The keys that a reference holds: one, a list, or those of its masks. */
export const keysOf = (value: unknown): string[] =>
  isObject(value) ? Object.keys(value) : textsIn([value ?? []].flat());

const single: Shape = {
  /** A datetime is spelled as the browser's own input gives it back. */
  textOf(value, { type, time }) {
    const text = normalized(
      isObject(value) || Array.isArray(value) ? JSON.stringify(value, null, 2) : String(value ?? ""),
    );
    if (type !== "datetime") return text;
    return time === false ? text.replace(/[ T]00:00(:00)?Z?$/, "") : text.replace(WHOLE_SECONDS, "$1T$2$3");
  },
  /** Of several values the last that is not empty counts. */
  read: (sent) => ({ text: normalized(textsIn(sent()).at(-1) ?? "") }),
  toValue({ text }, field, isNew) {
    if (text !== "") return text;
    // An empty input leaves a password as it is, and lets the database give a default that the form could not show.
    if (field.writeOnly || (isNew && field.hasDefault && field.default === undefined)) return undefined;
    return !field.nullable && field.kind === "text" ? "" : null;
  },
};

const flag: Shape = {
  textOf: (value) => (value === true ? "1" : ""),
  read: (sent) => ({ text: /^(|0|false)$/.test(textsIn(sent()).at(-1) ?? "") ? "" : "1" }),
  toValue: ({ text }) => text !== "",
};

const links: Shape = {
  textOf: (value) => packed(keysOf(value).sort()),
  read: (sent) => ({ text: packed([...new Set(textsIn(sent()))].sort()) }),
  toValue: ({ text }) => unpacked(text),
};

/** Each bit comes as `BIT:KEY`. One that an option names also makes its link. */
const masks: Shape = {
  textOf: (value) => packed(Object.entries(value ?? {}).sort()),
  read(sent, { bits = [] }) {
    const ticked = textsIn(sent("bits")).map((text) => /^(\d+):(.*)$/s.exec(text) ?? []);
    const isNamed = (bit: unknown): boolean => bits.some(({ value }) => value === Number(bit));
    const keys = new Set([...textsIn(sent()), ...ticked.flatMap(([, bit, key = ""]) => (isNamed(bit) ? key : []))]);
    const maskOf = (key: string) => ticked.reduce((mask, [, bit, own]) => (own === key ? mask | Number(bit) : mask), 0);
    return { text: packed([...keys].map((key) => [key, maskOf(key)]).sort()) };
  },
  toValue: ({ text }) => Object.fromEntries(unpacked<[string, number]>(text)),
};

/** `text` has the names of the files that stay. */
const files: Shape = {
  textOf: (value) => packed(fileNamesOf(value)),
  read(sent) {
    const dropped = textsIn(sent("drop"));
    const kept = textsIn(sent("had")).filter((name) => !dropped.includes(name));
    return { text: packed(kept), uploads: sent().filter(isObject) };
  },
  toValue({ text, uploads = [] }, { valueType, nullable }, isNew) {
    if (valueType === "array") return [...unpacked(text), ...uploads];
    return uploads[0] ?? (text !== "" || isNew ? undefined : nullable ? null : "");
  },
};

function shapeOf({ takesFile, bits, valueType }: FieldDescription): Shape {
  return takesFile ? files : bits ? masks : valueType === "array" ? links : valueType === "boolean" ? flag : single;
}

export const textOf = (field: FieldDescription, value: unknown): string => shapeOf(field).textOf(value, field);

/** The keys that an input with options has chosen. */
export function chosenIn(field: FieldDescription, text: string): string[] {
  if (field.bits) return unpacked<[string]>(text).map(([key]) => key);
  return field.valueType === "array" ? unpacked(text) : textsIn([text]);
}

const PICKERS: Readonly<Record<string, RegExp>> = {
  date: /^\d{4}-\d\d-\d\d$/,
  time: /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/,
  "datetime-local": /^[\d-]{10}T\d\d:\d\d(:\d\d)?$/,
};

/** The type of the browser's own input for a date or time, unless that would drop this text or part of it. */
export function pickerFor({ kind, time, html5 }: FieldDescription, text: string): string | undefined {
  const hasTime = time ?? (kind === "datetime" || kind === "instant" || text.length > "0000-00-00".length);
  const type = kind === "time" ? "time" : hasTime ? "datetime-local" : "date";
  const fits = text === "" || (PICKERS[type]?.test(text) && (kind === "time" || isDate(text.slice(0, 10))));
  return fits && html5 !== false ? type : undefined;
}

const digestOf = ({ name }: FieldDescription, text: string): string =>
  hash("sha1", `${name}\0${text}`, "base64url").slice(0, DIGEST_LENGTH);

export const shownDigests = (fields: readonly FieldDescription[], row: Values): string =>
  fields.map((field) => digestOf(field, textOf(field, row[field.name]))).join("");

/** What was sent for each field. `prefix` stands before their names. */
export function entriesOf(
  fields: readonly FieldDescription[],
  body: Readonly<Values>,
  prefix = "",
): Map<FieldDescription, Entry> {
  const omitted = [body._omitted].flat();
  const entries = fields.flatMap((field): [FieldDescription, Entry][] => {
    const name = prefix + field.name;
    const sent: Sent = (part) => {
      const own = part ? `_${part}.${name}` : name;
      return Object.hasOwn(body, own) ? [body[own]].flat() : [];
    };
    // A browser sends nothing for a box that is not ticked.
    const isUnticked = field.valueType === "boolean" && body._shown !== undefined && !omitted.includes(name);
    const isSent = sent().length > 0 || sent("had").length > 0 || isUnticked;
    return isSent ? [[field, shapeOf(field).read(sent, field)]] : [];
  });
  return new Map(entries);
}

/** Those of `entries` that differ from what the form showed. */
export function touched(entries: Entries, shown: unknown): Map<FieldDescription, Entry> {
  const digests = new Set(String(shown ?? "").match(new RegExp(`.{${DIGEST_LENGTH}}`, "g")));
  return new Map(
    [...entries].filter(([field, { text, uploads }]) => uploads?.length || !digests.has(digestOf(field, text))),
  );
}

export function valuesOf(entries: Entries, isNew: boolean): Values {
  const pairs = [...entries].map(([field, entry]) => [field.name, shapeOf(field).toValue(entry, field, isNew)]);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}
