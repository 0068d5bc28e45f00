// Converts a value to the type that a JSON Schema asks for, but only where nothing is lost: "7" to 7, never "07" or "".
import { ValidationError } from "./errors.ts";

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly items?: JsonSchema;
  readonly [keyword: string]: unknown;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function toNumber(value: unknown): number | undefined {
  if (typeof value !== "string" || !/^-?(0|[1-9]\d*)(\.\d+)?$/.test(value)) return undefined;
  const digits = value.includes(".") ? value.replace(/\.?0*$/, "") : value;
  return String(Number(value)) === digits && Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER
    ? Number(value)
    : undefined;
}

const BOOLEANS = new Map<unknown, boolean>([
  ["true", true],
  ["1", true],
  [1, true],
  ["false", false],
  ["0", false],
  [0, false],
]);

/** Each returns undefined where the value cannot become its type. */
const CASTS: Readonly<Record<string, (value: unknown) => unknown>> = {
  integer: (value) => (Number.isInteger(toNumber(value)) ? toNumber(value) : undefined),
  number: toNumber,
  boolean: (value) => BOOLEANS.get(value),
  string: (value) =>
    typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : undefined,
};

/** A value that cannot be converted comes back as it is, for validation to refuse. */
export function cast(value: unknown, schema: JsonSchema | undefined): unknown {
  if (Array.isArray(value)) return schema?.items ? value.map((item) => cast(item, schema.items)) : value;
  if (isObject(value)) {
    const { properties, additionalProperties } = schema ?? {};
    const rest = isObject(additionalProperties) ? additionalProperties : undefined;
    if (!properties && !rest) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key, cast(inner, properties?.[key] ?? rest)]),
    );
  }
  const types = typeof schema?.type === "string" ? [schema.type] : (schema?.type ?? []);
  if (types.includes(typeof value) || (types.includes("integer") && Number.isInteger(value))) return value;
  return types.reduce<unknown>((found, type) => found ?? CASTS[type]?.(value), undefined) ?? value;
}

/** JSON Schema's name for each, by that name or by PHP's. */
export const SIMPLE_TYPES: ReadonlyMap<string, string> = new Map([
  ["string", "string"],
  ["integer", "integer"],
  ["number", "number"],
  ["boolean", "boolean"],
  ["int", "integer"],
  ["float", "number"],
  ["bool", "boolean"],
]);

export const isSimpleType = (typeName: string): boolean => SIMPLE_TYPES.has(typeName);

/** Casts to a simple type, or a list of one such as `integer[]`. Throws a ValidationError where something would be lost. */
export function castToType(value: unknown, typeName: string): unknown {
  const refusal = (): Error => new ValidationError(`The value cannot be read as ${typeName}`);
  if (typeName.endsWith("[]")) {
    if (!Array.isArray(value)) throw refusal();
    return value.map((item) => castToType(item, typeName.slice(0, -2)));
  }
  const type = SIMPLE_TYPES.get(typeName);
  if (!type)
    throw new TypeError(`"${typeName}" is not a simple type; use one of: ${[...SIMPLE_TYPES.keys()].join(", ")}`);
  const converted = cast(value, { type });
  if (type === "integer" ? Number.isSafeInteger(converted) : typeof converted === type) return converted;
  throw refusal();
}
