// A method's parameters: from a list or an object to named values that its JSON Schemas accept.
import { Ajv, type ErrorObject, type ValidateFunction } from "ajv";
import formats from "ajv-formats";
import { closest, listNames } from "../definitions/suggest.ts";
import { cast, isObject, type JsonSchema } from "./cast.ts";
import { ValidationError } from "./errors.ts";
import { later, type Translator } from "./translator.ts";

export type Values = Record<string, unknown>;

const TYPE_MESSAGES: Readonly<Record<string, string>> = {
  string: later("Must be text"),
  integer: later("Must be a whole number"),
  number: later("Must be a number, such as 1234.5"),
  boolean: later("Must be true or false"),
  array: later("Must be a list"),
  object: later("Must be an object"),
};

/** One for each App, since it keeps every schema that it has compiled. */
export function createSchemaCompiler(): Ajv {
  const options = { allErrors: true, useDefaults: true, ownProperties: true, strictTypes: false, strictTuples: false };
  // Compiling refuses an unknown keyword and a keyword of the wrong type, at a fraction of the meta-schema's cost.
  const ajv = new Ajv({ ...options, meta: false, validateSchema: false, addUsedSchema: false });
  return formats.default(ajv.addKeyword({ keyword: "x-mcp-header", schemaType: "string" }));
}

/** What to tell a caller who named something that is not among `names`. */
export function choices(t: Translator, name: string, names: readonly string[]): string {
  const match = closest(name, names);
  const list = names.length > 0 ? t("Use one of: %s", listNames(names)) : t("There are none");
  return match === undefined ? list : `${t('Did you mean "%s"?', match)} ${list}`;
}

function explain(t: Translator, { keyword, params, message = "", instancePath }: ErrorObject): [string, string] {
  const key: string | undefined = params.missingProperty ?? params.additionalProperty;
  const name = [...instancePath.split("/").slice(1), ...(key === undefined ? [] : [key])].join(".");
  const ofType = keyword === "type" && TYPE_MESSAGES[params.type];
  if (ofType) return [name, t(ofType)];
  if (keyword === "required") return [name, t("Is required")];
  if (keyword === "enum") return [name, t("Must be one of: %s", listNames(params.allowedValues))];
  return [name, message.replace(/^\w/, (letter) => letter.toUpperCase()).replace("NOT", "not")];
}

export class Params {
  readonly names: readonly string[];
  readonly schema: JsonSchema & {
    readonly properties: Readonly<Record<string, JsonSchema>>;
    readonly required: string[];
  };
  readonly #compiler: () => Ajv;
  #validate: ValidateFunction | undefined;

  /** Each schema may also say `optional: true`. */
  constructor(compiler: () => Ajv, declared: readonly (readonly [string, JsonSchema])[]) {
    this.#compiler = compiler;
    this.names = declared.map(([name]) => name);
    this.schema = {
      type: "object",
      properties: Object.fromEntries(declared.map(([name, { optional: _, ...schema }]) => [name, schema])),
      required: declared.filter(([, schema]) => !schema.optional && !("default" in schema)).map(([name]) => name),
    };
  }

  /** Returns new values; throws a ValidationError with all that is wrong. */
  check(t: Translator, given: unknown): Values {
    const problems = new Map<string, string>();
    const values: Values = {};
    for (const [name, value] of this.#entriesOf(t, given)) {
      const schema = this.names.includes(name) ? this.schema.properties[name] : undefined;
      if (!schema) problems.set(name, `${t("There is no such parameter.")} ${choices(t, name, this.names)}`);
      else if (value !== undefined && !this.#skips(name, schema, value)) values[name] = cast(value, schema);
    }
    if (this.names.length > 0) {
      this.#validate ??= this.#compiler().compile(this.schema);
      const errors = this.#validate(values) ? [] : (this.#validate.errors ?? []);
      for (const [name, message] of errors.map((error) => explain(t, error))) {
        if (!problems.has(name)) problems.set(name, message);
      }
    }
    if (problems.size > 0) throw new ValidationError(Object.fromEntries(problems));
    return values;
  }

  #entriesOf(t: Translator, given: unknown): [string, unknown][] {
    if (given === undefined) return [];
    if (isObject(given)) return Object.entries(given);
    if (!Array.isArray(given)) throw new ValidationError(t("The parameters must be an object or a list"));
    if (given.length > this.names.length) {
      throw new ValidationError(t("Too many parameters; this method takes: %s", this.names.join(", ") || "-"));
    }
    return given.map((value, index) => [this.names[index] ?? "", value]);
  }

  /** Null is how a list leaves out a parameter in the middle, and how some AI clients leave out any. */
  #skips(name: string, schema: JsonSchema, value: unknown): boolean {
    return value === null && !this.schema.required.includes(name) && ![schema.type].flat().includes("null");
  }
}
