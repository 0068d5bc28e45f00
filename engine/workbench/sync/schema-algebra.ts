// What TypeScript's unions, intersections and utility types do, done to JSON Schemas.
import { isDeepStrictEqual } from "node:util";
import type { JsonSchema } from "../../core/cast.ts";

/** JSON has no such type. It marks what may be left out, and is gone before a schema is written. */
export const UNDEFINED: JsonSchema = { type: "undefined" };

export const requiredOf = (schema: JsonSchema): readonly string[] => (schema.required as string[] | undefined) ?? [];
export const choicesOf = (schema: JsonSchema): readonly unknown[] | undefined => schema.enum as unknown[] | undefined;

/** The members of a union; anything else is a union of one. */
export function membersOf(schema: JsonSchema): JsonSchema[] {
  if (schema.anyOf) return (schema.anyOf as JsonSchema[]).flatMap(membersOf);
  if (!Array.isArray(schema.type)) return [schema];
  const { enum: _, ...rest } = schema;
  return schema.type.map((type) => {
    const choices = choicesOf(schema)?.filter((choice) => choice !== null);
    return type === "null" ? { type } : { ...rest, type, ...(choices && { enum: choices }) };
  });
}

export const ofValue = (value: unknown): JsonSchema =>
  value === null ? { type: "null" } : { type: typeof value, enum: [value] };

/** The type of data that is written `as const`. */
export function ofConstant(value: unknown): JsonSchema {
  if (Array.isArray(value)) return { type: "array", items: unionOf(value.map(ofConstant)) };
  if (typeof value !== "object" || value === null) return ofValue(value);
  const entries = Object.entries(value).map(([name, inner]) => [name, ofConstant(inner)] as const);
  return objectOf(Object.fromEntries(entries), Object.keys(value));
}

export function objectOf(properties: Record<string, JsonSchema>, required: readonly string[]): JsonSchema {
  const needed = Object.keys(properties).filter((name) => required.includes(name));
  return { type: "object", properties, ...(needed.length > 0 && { required: needed }) };
}

const isBare = (schema: JsonSchema): boolean => Object.keys(schema).every((key) => key === "type");
const isScalar = (schema: JsonSchema): boolean => Object.keys(schema).every((key) => key === "type" || key === "enum");

/** As few keywords as will do: one `type` list where it can, else `anyOf`. */
export function unionOf(parts: readonly JsonSchema[]): JsonSchema {
  const members: JsonSchema[] = [];
  for (const member of parts.flatMap(membersOf)) {
    const index = members.findIndex((other) => other.type === member.type && isScalar(other) && isScalar(member));
    const twin = members[index];
    if (twin) {
      const choices = [...new Set([...(choicesOf(twin) ?? []), ...(choicesOf(member) ?? [])])];
      const isWhole = isBare(twin) || isBare(member) || (twin.type === "boolean" && choices.length === 2);
      members[index] = isWhole ? { type: twin.type } : { ...twin, enum: choices };
    } else if (!members.some((other) => isDeepStrictEqual(other, member))) members.push(member);
  }
  if (members.some((member) => Object.keys(member).length === 0)) return {};
  if (members.length === 1) return members[0] as JsonSchema;
  const [only, another] = members.filter((member) => member.type !== "null");
  const type = members.map((member) => member.type as string);
  if (members.length === 0 || type.includes("undefined")) return { anyOf: members };
  if (members.every(isBare)) return { type };
  if (!only || another) return { anyOf: members };
  return { ...only, type, ...(choicesOf(only) && { enum: [...(choicesOf(only) ?? []), null] }) };
}

/** The schema without the members of these types, and whether it had any. */
export function without(schema: JsonSchema, ...types: readonly string[]): [JsonSchema, boolean] {
  const members = membersOf(schema);
  const kept = members.filter((member) => !types.includes(member.type as string));
  return kept.length === members.length ? [schema, false] : [unionOf(kept), true];
}

/** `string & { brand }` is a string, and objects add up. */
export function intersectionOf(parts: readonly JsonSchema[]): JsonSchema {
  const index = parts.findIndex((part) => membersOf(part).length > 1);
  const union = parts[index];
  if (union) return unionOf(membersOf(union).map((member) => intersectionOf(parts.with(index, member))));
  const plain = parts.find((part) => part.type !== undefined && part.type !== "object");
  if (plain) return plain;
  const { required: _, ...rest } = Object.assign({}, ...parts);
  return {
    ...rest,
    ...objectOf(Object.assign({}, ...parts.map((part) => part.properties)), parts.flatMap(requiredOf)),
  };
}

function keeping(schema: JsonSchema, keeps: (name: string) => boolean): JsonSchema {
  const entries = Object.entries(schema.properties ?? {}).filter(([name]) => keeps(name));
  return objectOf(Object.fromEntries(entries), requiredOf(schema));
}

const has = (keys: JsonSchema, name: string): boolean => choicesOf(keys)?.includes(name) ?? false;

function narrowed(all: JsonSchema, some: JsonSchema, keeps: boolean): JsonSchema {
  const single = (schema: JsonSchema) => membersOf(schema).flatMap((part) => choicesOf(part)?.map(ofValue) ?? [part]);
  const isAmong = (member: JsonSchema): boolean =>
    single(some).some((other) => isDeepStrictEqual(other, member) || (isBare(other) && other.type === member.type));
  return unionOf(single(all).filter((member) => isAmong(member) === keeps));
}

const listOf = (items: JsonSchema = {}): JsonSchema => ({ type: "array", items: without(items, "undefined")[0] });
const same = (schema: JsonSchema = {}): JsonSchema => schema;

/** The types of TypeScript's own library, and the names that doc comments use, by what they make of their arguments. */
export const KNOWN_TYPES = new Map<string, (...args: JsonSchema[]) => JsonSchema>([
  ["Array", listOf],
  ["ReadonlyArray", listOf],
  ["Promise", same],
  ["Awaited", same],
  ["Readonly", same],
  ["NonNullable", (schema = {}) => without(schema, "null", "undefined")[0]],
  ["Partial", ({ required: _, ...schema } = {}) => schema],
  ["Required", (schema = {}) => ({ ...schema, required: Object.keys(schema.properties ?? {}) })],
  ["Pick", (schema = {}, keys = {}) => keeping(schema, (name) => has(keys, name))],
  ["Omit", (schema = {}, keys = {}) => keeping(schema, (name) => !has(keys, name))],
  ["Exclude", (all = {}, some = {}) => narrowed(all, some, false)],
  ["Extract", (all = {}, some = {}) => narrowed(all, some, true)],
  [
    "Record",
    (keys = {}, given = {}) => {
      const [names, [value]] = [choicesOf(keys)?.map(String), without(given, "undefined")];
      if (!names) return { type: "object", additionalProperties: value };
      return objectOf(Object.fromEntries(names.map((name) => [name, value])), names);
    },
  ],
  ...["integer", "int"].map((name) => [name, () => ({ type: "integer" })] as const),
  ["float", () => ({ type: "number" })],
  ["bool", () => ({ type: "boolean" })],
]);
