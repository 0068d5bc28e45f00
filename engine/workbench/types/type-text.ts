// Spells JSON Schemas and lists of members as TypeScript.
import { isObject, type JsonSchema } from "../../core/cast.ts";

export interface Member {
  readonly name: string;
  readonly type: string;
  readonly isOptional?: boolean;
  readonly about?: string;
}

export const ANY_OBJECT = "Record<string, unknown>";

export const literal = (value: unknown): string => JSON.stringify(value);

export function unionText(types: readonly string[]): string {
  return types.includes("unknown") ? "unknown" : [...new Set(types)].join(" | ") || "never";
}

/** With no members it admits no key, which `{}` would. */
export function objectText(members: readonly Member[]): string {
  if (members.length === 0) return "Record<string, never>";
  const lines = members.flatMap(({ name, type, isOptional, about }) => [
    ...(about ? [`/** ${about.replaceAll("*/", "*\\/").replace(/\s+/g, " ")} */`] : []),
    `${/^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name)}${isOptional ? "?" : ""}: ${type};`,
  ]);
  return `{\n${lines.join("\n").replace(/^/gm, "  ")}\n}`;
}

/** `hasDefaults` is for a value that was validated, in which whatever has a default is present. */
export function schemaText(schema: unknown, hasDefaults: boolean): string {
  if (!isObject(schema)) return schema === false ? "never" : "unknown";
  const inner = (child: unknown): string => schemaText(child, hasDefaults);
  const { type, items, properties, additionalProperties, anyOf, oneOf, allOf } = schema as JsonSchema;
  const choices = "const" in schema ? [schema.const] : (schema.enum as unknown[] | undefined);
  if (choices) return unionText(choices.map(literal));
  const implied = properties ? "object" : items ? "array" : undefined;
  const types = [type ?? implied ?? []].flat();
  if (types.length === 0 && Array.isArray(allOf)) return allOf.map((part) => `(${inner(part)})`).join(" & ");
  if (types.length === 0) return unionText(((anyOf ?? oneOf ?? [true]) as unknown[]).map(inner));

  function objectOf(): string {
    const rest = isObject(additionalProperties) ? `Record<string, ${inner(additionalProperties)}>` : undefined;
    const required = (schema as { required?: string[] }).required ?? [];
    const members = Object.entries(properties ?? {}).map(([name, child]) => ({
      name,
      type: inner(child),
      isOptional: !required.includes(name) && !(hasDefaults && child.default !== undefined),
      about: child.description as string | undefined,
    }));
    if (!properties) return rest ?? ANY_OBJECT;
    return rest ? `(${objectText(members)} & ${ANY_OBJECT})` : objectText(members);
  }
  const texts = types.map((name) => {
    if (name === "array") return Array.isArray(items) ? `[${items.map(inner).join(", ")}]` : `Array<${inner(items)}>`;
    return name === "object" ? objectOf() : name.replace("integer", "number");
  });
  return unionText(texts);
}
