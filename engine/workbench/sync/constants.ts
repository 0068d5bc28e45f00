// The value of an expression that is plain data: a parameter's default, an enum's member, a list of choices.
import type { Node } from "@babel/types";
import type { Found, Sources } from "./sources.ts";

/** The parts of `a.b.c`, as a type or as an expression. */
export function dottedName(node: Node): string[] {
  if (node.type === "TSQualifiedName") return [...dottedName(node.left), node.right.name];
  if (node.type === "MemberExpression" && !node.computed)
    return [...dottedName(node.object), ...dottedName(node.property)];
  return [node.type === "Identifier" ? node.name : ""];
}

export function keyOf({ key, computed }: { key: Node; computed?: boolean | null }): string | undefined {
  if (key.type === "StringLiteral" || key.type === "NumericLiteral") return String(key.value);
  return key.type === "Identifier" && !computed ? key.name : undefined;
}

type Entry = readonly [string | undefined, unknown];

const objectOf = (entries: readonly Entry[]): object | undefined =>
  entries.some((entry) => entry.includes(undefined)) ? undefined : Object.fromEntries(entries);

/** Undefined where only running the code would tell. */
export function constantOf(sources: Sources, { module, node }: Found, trail: readonly Node[] = []): unknown {
  if (trail.includes(node)) return undefined;
  const inner = (child: Node | null | undefined, within = module): unknown =>
    child ? constantOf(sources, { module: within, node: child }, [...trail, node]) : undefined;
  switch (node.type) {
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
      return node.value;
    case "NullLiteral":
      return null;
    case "TemplateLiteral":
      return node.expressions.length === 0 ? node.quasis[0]?.value.cooked : undefined;
    case "UnaryExpression": {
      const value = inner(node.argument);
      return node.operator === "-" && typeof value === "number" ? -value : undefined;
    }
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return inner(node.expression);
    case "VariableDeclarator":
      return inner(node.init);
    case "ArrayExpression": {
      const items = node.elements.map((item) => inner(item));
      return items.includes(undefined) ? undefined : items;
    }
    case "ObjectExpression":
      return objectOf(
        node.properties.map((item) =>
          item.type === "ObjectProperty" ? [keyOf(item), inner(item.value)] : [undefined, undefined],
        ),
      );
    case "TSEnumDeclaration": {
      let last: unknown = -1;
      return objectOf(
        node.members.map(({ id, initializer }) => {
          last = initializer ? inner(initializer) : typeof last === "number" ? last + 1 : undefined;
          return [keyOf({ key: id }), last];
        }),
      );
    }
    case "Identifier":
    case "MemberExpression":
    case "TSQualifiedName": {
      const names = dottedName(node);
      const members = names.slice(module.imported.get(names[0] ?? "")?.name === "*" ? 2 : 1);
      const values = sources
        .named(module, names)
        .filter(({ statement }) => isFixed(statement))
        .map((found) => inner(found.node, found.module));
      return members.reduce(
        (value, member) =>
          Object.hasOwn(value ?? {}, member) ? (value as Record<string, unknown>)[member] : undefined,
        values.find((value) => value !== undefined),
      );
    }
    default:
      return undefined;
  }
}

function isFixed(statement: Node): boolean {
  const inner = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
  return inner?.type !== "VariableDeclaration" || inner.kind === "const";
}
