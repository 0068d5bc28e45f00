// Validates parsed data against a schema of schema/, and takes out what fails so that later checks can still run.
import type { ErrorObject } from "ajv";
import type { Located, Place } from "./place.ts";
import type { Problems } from "./problems.ts";
import { closest, quote, suggest } from "./suggest.ts";
import { validatorFor } from "./validators.ts";

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: "text",
  integer: "a whole number",
  number: "a number",
  boolean: "true or false",
  array: "a list",
  object: "a mapping of keys to values",
  null: "null",
};

const pathOf = ({ instancePath }: ErrorObject): string[] =>
  instancePath
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));

type Container = Record<string, unknown>;

const containerOf = (root: unknown, path: readonly string[]): Container | undefined =>
  path.slice(0, -1).reduce((value, step) => value?.[step] as Container, root as Container | undefined);

/** What an unquoted value means where the schema wants one of `types`. */
function reinterpret(text: string, types: readonly string[]): unknown {
  if (types.includes("string")) return text;
  if (types.includes("boolean") && /^(true|false)$/.test(text)) return text === "true";
  const numeric = types.includes("number") || types.includes("integer");
  return numeric && /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
}

function repair(error: ErrorObject, { value, place }: Located<unknown>): void {
  const path = pathOf(error);
  const text = place.at(...path).mark?.loose;
  const [container, key] = [containerOf(value, path), path.at(-1)];
  if (error.keyword !== "type" || text === undefined || !container || key === undefined) return;
  container[key] = reinterpret(text, [error.params.type].flat()) ?? container[key];
}

/** `field "total"` for a list item or mapping entry that has a name, `"mcp"` for a plain key. */
function subjectOf(error: ErrorObject, path: readonly string[]): string {
  const noun = error.parentSchema?.title?.replace(/ definition$/, "").toLowerCase();
  const key = path.findLast((step) => !/^\d+$/.test(step));
  if (noun === undefined || !error.parentSchema?.properties || typeof error.data !== "object") {
    return key === undefined ? "this file" : quote(key);
  }
  const name = key !== undefined && key === path.at(-1) ? key : (error.data as Container | null)?.name;
  return typeof name === "string" ? `${noun} ${quote(name)}` : `this ${noun}`;
}

function explain(error: ErrorObject, subject: string): string {
  const { keyword, params, data, parentSchema } = error;
  if (keyword === "additionalProperties") {
    const key = params.additionalProperty;
    return `unknown key ${quote(key)} in ${subject}${suggest(key, Object.keys(parentSchema?.properties ?? {}))}`;
  }
  if (keyword === "required") return `${subject} needs the key ${quote(params.missingProperty)}`;
  if (keyword === "enum")
    return `${subject} cannot be ${quote(data)}${suggest(String(data), params.allowedValues.map(String))}`;
  if (keyword === "pattern") return `${quote(data)} ${parentSchema?.patternErrorMessage ?? error.message}`;
  if (keyword === "minLength" || keyword === "minItems") return `${subject} is empty; fill it in or remove it`;
  if (keyword !== "type") return `${subject} ${error.message}`;
  const wanted = [params.type].flat().map((type: string) => TYPE_WORDS[type]);
  const found = data === null ? "nothing" : TYPE_WORDS[Array.isArray(data) ? "array" : typeof data];
  return `${subject} must be ${wanted.join(" or ")}, not ${data === null || typeof data === "object" ? found : quote(data)}`;
}

interface Fault {
  readonly at: Place;
  /** Undefined where another fault already gives the cause. */
  readonly message: string | undefined;
  readonly discard: readonly string[];
}

function faultOf(error: ErrorObject, place: Place): Fault {
  const path = pathOf(error);
  const message = explain(error, subjectOf(error, path));
  const key: string | undefined = error.params.additionalProperty ?? error.propertyName;
  if (key !== undefined) return { at: place.at(...path, key).key, message, discard: [...path, key] };
  const missing: string | undefined = error.params.missingProperty;
  const strangers = missing ? Object.keys(error.data as object).filter((k) => !error.parentSchema?.properties[k]) : [];
  const explained = missing && (closest(missing, strangers) || place.at(...path, missing).isDiscarded);
  return { at: place.at(...path), message: explained ? undefined : message, discard: path };
}

/** Returns undefined when the document as a whole is unusable. Refused list items leave holes, so indexes hold. */
export function validate<T>(document: Located<unknown>, schema: string, problems: Problems): Located<T> | undefined {
  const validator = validatorFor(schema);
  if (!validator) throw new Error(`schema/${schema}.json does not exist`);
  const { value, place } = document;
  if (validator(value)) return document as Located<T>;
  for (const error of validator.errors ?? []) repair(error, document);

  // Taking a value out can leave its parent without a required key, so this repeats until the rest is valid.
  while (!validator(value)) {
    const faults = (validator.errors ?? [])
      .filter((error) => error.data !== undefined && error.keyword !== "propertyNames")
      .map((error) => faultOf(error, place));
    if (faults.length === 0) break;
    for (const { at, message } of faults) if (message) problems.error(at, message);
    for (const { discard } of faults) {
      const key = discard.at(-1);
      if (key === undefined) return undefined;
      delete containerOf(value, discard)?.[key];
      const { mark } = place.at(...discard);
      if (mark) mark.discarded = true;
    }
  }
  return document as Located<T>;
}
