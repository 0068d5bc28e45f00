// A method's `params` and `result`, from its handler's signature and `@param` tags.
import type { Node, ObjectPattern } from "@babel/types";
import type { JsonSchema } from "../../core/cast.ts";
import { mapSubschemas } from "../../core/subschemas.ts";
import type { Problems } from "../../definitions/problems.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import { constantOf, dottedName, keyOf } from "./constants.ts";
import type { Doc, Tag } from "./doc-comment.ts";
import { membersOf, requiredOf, UNDEFINED, unionOf, without } from "./schema-algebra.ts";
import { type Found, type Module, parseType, placeOf, type Sources } from "./sources.ts";
import { TypeReader, UnreadableType } from "./type-reader.ts";

export interface Signature {
  readonly module: Module;
  readonly params: readonly Node[];
  readonly returnType?: Node | null;
}

interface Param {
  schema: JsonSchema;
  isOptional: boolean;
}

const PARAM_TAG =
  /^(?:\{(?<type>.*?)\}\s+(?=[[\w$]))?(?<bracket>\[)?\$?(?<name>[\w$.-]+)(?:=[^\]]*)?\]?\s*(?:- )?(?<about>.*)$/s;
const WAY_OUT = 'or write the method\'s "params" in YAML';

/** The function that a declaration is, or holds. */
export function signatureOf(sources: Sources, { module, node }: Found, trail: Node[] = []): Signature | undefined {
  if (trail.includes(node)) return undefined;
  const inner = (found: Found) => signatureOf(sources, found, [...trail, node]);
  if (/Function/.test(node.type) && "params" in node)
    return { module, params: node.params, returnType: "returnType" in node ? node.returnType : undefined };
  if (node.type === "VariableDeclarator") return node.init ? inner({ module, node: node.init }) : undefined;
  if (node.type === "TSAsExpression" || node.type === "TSSatisfiesExpression")
    return inner({ module, node: node.expression });
  return sources.named(module, dottedName(node)).map(inner).find(Boolean);
}

/** A caller's unknown key is refused at every depth, as it is among the parameters themselves. */
function closed(schema: JsonSchema): JsonSchema {
  const inner = mapSubschemas(schema, (child) => closed(child as JsonSchema));
  return inner.properties ? { ...inner, additionalProperties: inner.additionalProperties ?? false } : inner;
}

const isInlineObject = (node: Node): boolean =>
  "typeAnnotation" in node &&
  node.typeAnnotation?.type === "TSTypeAnnotation" &&
  node.typeAnnotation.typeAnnotation.type === "TSTypeLiteral";

export class SignatureReader {
  readonly #sources: Sources;
  readonly #problems: Problems;
  readonly #types: TypeReader;

  constructor(sources: Sources, problems: Problems) {
    this.#sources = sources;
    this.#problems = problems;
    this.#types = new TypeReader(sources, problems);
  }

  params({ module, params: [context, whole, surplus] }: Signature, doc: Doc): Record<string, JsonSchema> {
    const node = whole?.type === "AssignmentPattern" ? whole.left : whole;
    const params = new Map<string, Param>();
    const refuse = (at: Node, message: string) => {
      this.#problems.error(placeOf({ module, node: at }), message);
      return {};
    };
    const shape = "a method's parameters come second, in one object, as in (ctx, { id }: { id: number })";
    if (context && isInlineObject(context)) return refuse(context, shape);
    if (surplus) return refuse(surplus, shape);
    const type = node && "typeAnnotation" in node ? node.typeAnnotation : undefined;
    try {
      const [schema] = without(type ? this.#types.read({ module, node: type }) : {}, "undefined");
      if (type && !schema.properties) return refuse(type, `${shape}; name each of them, ${WAY_OUT}`);
      for (const [name, inner] of Object.entries(schema.properties ?? {}))
        params.set(name, { schema: inner, isOptional: !requiredOf(schema).includes(name) });
    } catch (error) {
      if (!(error instanceof UnreadableType)) throw error;
      this.#problems.error(error.place, `${error.message}; change it, ${WAY_OUT}`);
      return {};
    }
    if (node?.type === "ObjectPattern") this.#addDefaults({ module, node }, params);
    const own = [context, node].flatMap((each) => (each?.type === "Identifier" ? each.name : []));
    const isOpen = !type && node?.type === "Identifier";
    for (const tag of doc.tags.filter(({ name }) => name === "param")) this.#addTag(tag, module, params, own, isOpen);
    if (node && isOpen && params.size === 0) return refuse(node, `give this a type or @param tags, ${WAY_OUT}`);
    return Object.fromEntries(
      [...params].map(([name, { schema, isOptional }]) => [
        name,
        { ...closed(schema), ...(isOptional && !("default" in schema) && { optional: true }) },
      ]),
    );
  }

  /** Only where the return type is written out and is data; a method needs none. */
  result({ module, returnType }: Signature): JsonSchema | undefined {
    try {
      const schema = returnType ? this.#types.read({ module, node: returnType }) : UNDEFINED;
      const [defined, mayBeUndefined] = without(schema, "undefined");
      if (membersOf(defined).every((member) => member.type === undefined)) return undefined;
      return mayBeUndefined ? unionOf([defined, { type: "null" }]) : defined;
    } catch (error) {
      if (error instanceof UnreadableType) return undefined;
      throw error;
    }
  }

  #addDefaults({ module, node }: Found<ObjectPattern>, params: Map<string, Param>): void {
    for (const property of node.properties) {
      const name = property.type === "ObjectProperty" ? keyOf(property) : undefined;
      if (name === undefined || property.type !== "ObjectProperty") continue;
      const { value } = property;
      const hasDefault = value.type === "AssignmentPattern";
      const fallback = hasDefault ? constantOf(this.#sources, { module, node: value.right }) : undefined;
      const guessed = ["string", "number", "boolean"].includes(typeof fallback) ? { type: typeof fallback } : {};
      const { schema, isOptional } = params.get(name) ?? { schema: guessed, isOptional: false };
      if (node.typeAnnotation && !params.has(name)) {
        const cure = suggest(name, params.keys());
        this.#problems.error(placeOf({ module, node: property }), `the type has no ${quote(name)}${cure}`);
      }
      params.set(name, {
        schema: fallback === undefined ? schema : { ...schema, default: fallback },
        isOptional: isOptional || hasDefault,
      });
    }
  }

  /** `own` are the function's own parameters, whose tags say nothing of the method's. */
  #addTag({ text, place }: Tag, module: Module, params: Map<string, Param>, own: string[], isOpen: boolean): void {
    const php = text.replace(/^([\w[\]|]+)\s+\$(?=\w)/, "{$1} ");
    const { type, bracket, name: path = "", about } = PARAM_TAG.exec(php)?.groups ?? {};
    const [first = "", second, deeper] = path.split(".");
    const name = second ?? first;
    if (deeper || (!second && !params.has(name) && [...own, "params", "options"].includes(name))) return;
    const param = params.get(name) ?? (isOpen ? { schema: {}, isOptional: false } : undefined);
    if (!param) {
      this.#problems.warn(place, `the method has no parameter ${quote(name)}${suggest(name, params.keys())}`);
      return;
    }
    params.set(name, param);
    if (about) param.schema = { ...param.schema, description: about };
    if (bracket) param.isOptional = true;
    if (type === undefined) return;
    try {
      const node = parseType(type === "*" ? "unknown" : type);
      if (!node) this.#problems.error(place, `${quote(type)} is not a type`);
      const [schema, isOptional] = without(node ? this.#types.read({ module, node }) : {}, "undefined");
      Object.assign(param, { schema: { ...param.schema, ...schema }, isOptional: param.isOptional || isOptional });
    } catch (error) {
      if (!(error instanceof UnreadableType)) throw error;
      this.#problems.error(place, `${error.message}; change it, ${WAY_OUT}`);
    }
  }
}
