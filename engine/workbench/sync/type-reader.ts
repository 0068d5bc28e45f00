// Turns a TypeScript type into a JSON Schema, from its text alone.
import type { Node, TSTypeElement, TSTypeParameterInstantiation } from "@babel/types";
import type { JsonSchema } from "../../core/cast.ts";
import type { Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import { quote } from "../../definitions/suggest.ts";
import { constantOf, dottedName, keyOf } from "./constants.ts";
import { constrain } from "./constraints.ts";
import { docOf } from "./doc-comment.ts";
import * as algebra from "./schema-algebra.ts";
import { type Declaration, type Found, type Module, placeOf, type Sources } from "./sources.ts";

const KEYWORDS: Readonly<Record<string, JsonSchema>> = {
  TSStringKeyword: { type: "string" },
  TSNumberKeyword: { type: "number" },
  TSBooleanKeyword: { type: "boolean" },
  TSNullKeyword: { type: "null" },
  TSObjectKeyword: { type: "object" },
  TSUnknownKeyword: {},
  TSAnyKeyword: {},
  TSUndefinedKeyword: algebra.UNDEFINED,
  TSVoidKeyword: algebra.UNDEFINED,
  TSNeverKeyword: algebra.UNDEFINED,
};

const NOT_IN_JSON = ["Date", "Map", "Set", "Buffer", "Uint8Array", "RegExp", "URL", "Function"];

/** A type that has no schema, or none that its text tells. */
export class UnreadableType extends Error {
  readonly place: Place;

  constructor(found: Found, message: string) {
    super(message);
    this.place = placeOf(found);
  }
}

interface Scope {
  readonly module: Module;
  /** The arguments of the generic type that is being read. */
  readonly bound: ReadonlyMap<string, JsonSchema>;
  /** The named types that are being read, outermost first. */
  readonly trail: readonly Node[];
}

export class TypeReader {
  readonly #sources: Sources;
  readonly #problems: Problems;

  constructor(sources: Sources, problems: Problems) {
    this.#sources = sources;
    this.#problems = problems;
  }

  /** Throws an UnreadableType. */
  read({ module, node }: Found): JsonSchema {
    return this.#type(node, { module, bound: new Map(), trail: [] });
  }

  #type(node: Node, scope: Scope): JsonSchema {
    const schema = KEYWORDS[node.type] ?? this.#compound(node, scope);
    if (schema) return schema;
    const isData = !/Function|Constructor|BigInt|Symbol/.test(node.type);
    throw new UnreadableType(
      { ...scope, node },
      isData ? "only the compiler could work this type out" : "JSON cannot carry this type",
    );
  }

  #compound(node: Node, scope: Scope): JsonSchema | undefined {
    const inner = (child: Node): JsonSchema => this.#type(child, scope);
    const constant = (child: Node): JsonSchema | undefined => {
      const value = constantOf(this.#sources, { module: scope.module, node: child });
      return value === undefined ? undefined : algebra.ofConstant(value);
    };
    switch (node.type) {
      case "TSTypeAnnotation":
      case "TSParenthesizedType":
      case "TSOptionalType":
        return inner(node.typeAnnotation);
      case "TSNamedTupleMember":
        return inner(node.elementType);
      case "TSLiteralType":
        return constant(node.literal) ?? (node.literal.type === "TemplateLiteral" ? { type: "string" } : undefined);
      case "TSTypeQuery":
        return constant(node.exprName);
      case "TSArrayType":
        return algebra.KNOWN_TYPES.get("Array")?.(inner(node.elementType));
      case "TSTupleType":
        return this.#tuple(node.elementTypes, scope);
      case "TSUnionType":
        return algebra.unionOf(node.types.map(inner));
      case "TSIntersectionType":
        return algebra.intersectionOf(node.types.map(inner));
      case "TSTypeLiteral":
        return this.#members(node.members, scope);
      case "TSTypeReference":
        return this.#reference(node.typeName, node.typeParameters, scope);
      case "TSExpressionWithTypeArguments":
        return this.#reference(node.expression, node.typeParameters, scope);
      case "TSTypeOperator": {
        const operand = inner(node.typeAnnotation);
        if (node.operator !== "keyof") return operand;
        return operand.properties && { type: "string", enum: Object.keys(operand.properties) };
      }
      case "TSIndexedAccessType": {
        const { items, properties = {} } = inner(node.objectType);
        const picked = algebra.choicesOf(inner(node.indexType))?.map((name) => properties[String(name)]);
        return items ?? (picked?.every((schema) => schema !== undefined) ? algebra.unionOf(picked) : undefined);
      }
      default:
        return undefined;
    }
  }

  /** MCP clients know no schemas by position, so a tuple is a list of its length with any of its types. */
  #tuple(elements: readonly Node[], scope: Scope): JsonSchema {
    const rest = elements.find((element) => element.type === "TSRestType");
    const fixed = elements.filter((element) => element !== rest);
    const isOptional = (node: Node) => node.type === "TSOptionalType" || ("optional" in node && node.optional);
    const types = fixed.map((element) => this.#type(element, scope));
    if (rest) types.push(this.#type(rest.typeAnnotation, scope).items ?? {});
    return {
      ...algebra.KNOWN_TYPES.get("Array")?.(types.length > 0 ? algebra.unionOf(types) : {}),
      minItems: fixed.filter((element) => !isOptional(element)).length,
      ...(!rest && { maxItems: fixed.length }),
    };
  }

  #members(members: readonly TSTypeElement[], scope: Scope): JsonSchema {
    const properties = new Map<string, JsonSchema>();
    const required: string[] = [];
    let additionalProperties: JsonSchema | undefined;
    for (const node of members) {
      const name = node.type === "TSPropertySignature" ? keyOf(node) : undefined;
      if (name === undefined && node.type !== "TSIndexSignature")
        throw new UnreadableType({ ...scope, node }, "JSON cannot carry this member");
      const whole = node.typeAnnotation ? this.#type(node.typeAnnotation, scope) : {};
      if (whole === algebra.UNDEFINED) continue;
      const [bare, mayBeUndefined] = algebra.without(whole, "undefined");
      const schema = constrain(bare, docOf(node, scope.module.file), this.#problems);
      if (name === undefined) additionalProperties = schema;
      else {
        properties.set(name, schema);
        if (!mayBeUndefined && !("optional" in node && node.optional)) required.push(name);
      }
    }
    const schema = algebra.objectOf(Object.fromEntries(properties), required);
    return additionalProperties ? { ...schema, additionalProperties } : schema;
  }

  #reference(node: Node, given: TSTypeParameterInstantiation | null | undefined, scope: Scope): JsonSchema {
    const names = dottedName(node);
    const name = names.join(".");
    const args = (): JsonSchema[] => given?.params.map((argument) => this.#type(argument, scope)) ?? [];
    const bound = scope.bound.get(name);
    if (bound) return bound;
    const declared = this.#sources.named(scope.module, names);
    const types = declared.filter((found) => /^TS(Interface|TypeAlias)Declaration$/.test(found.node.type));
    if (types.length > 0) {
      const parts = types.map((found) => this.#declared(found, args(), scope));
      return parts.length === 1 ? (parts[0] as JsonSchema) : algebra.intersectionOf(parts);
    }
    if (declared.some((found) => found.node.type === "TSEnumDeclaration")) {
      const value = constantOf(this.#sources, { ...scope, node });
      const values = typeof value === "object" && value !== null ? Object.values(value) : [value];
      if (value !== undefined) return algebra.unionOf(values.map(algebra.ofValue));
    }
    const known = algebra.KNOWN_TYPES.get(name);
    if (known) return known(...args());
    throw new UnreadableType(
      { ...scope, node },
      NOT_IN_JSON.includes(name)
        ? `JSON cannot carry a ${name}${name === "Date" ? "; take a string, with @format date-time" : ""}`
        : `${quote(name)} is not an interface, type or enum of this project's files`,
    );
  }

  #declared({ module, node, statement }: Declaration, args: readonly JsonSchema[], outer: Scope): JsonSchema {
    // Many MCP clients refuse `$ref`, so a type that holds itself is checked one level deep.
    if (outer.trail.includes(node)) return node.type === "TSInterfaceDeclaration" ? { type: "object" } : {};
    if (node.type !== "TSInterfaceDeclaration" && node.type !== "TSTypeAliasDeclaration") return {};
    const bound = new Map<string, JsonSchema>();
    const scope = { module, bound, trail: [...outer.trail, node] };
    for (const [index, { name, default: fallback }] of (node.typeParameters?.params ?? []).entries())
      bound.set(name, args[index] ?? (fallback ? this.#type(fallback, scope) : {}));
    const schema =
      node.type === "TSTypeAliasDeclaration"
        ? this.#type(node.typeAnnotation, scope)
        : algebra.intersectionOf([
            ...(node.extends ?? []).map((base) => this.#type(base, scope)),
            this.#members(node.body.body, scope),
          ]);
    return constrain(schema, docOf(statement, module.file), this.#problems);
  }
}
