// Parses handlers' files without running them, and follows a name through imports and exports to its declaration.
import { dirname, join, resolve } from "node:path";
import { parse, parseExpression } from "@babel/parser";
import type { Comment, Identifier, Node, Statement, StringLiteral, TSType } from "@babel/types";
import { Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import type { SourceFiles } from "../../definitions/source-files.ts";

/** A node, with the module in which its names count. */
export interface Found<Kind extends Node = Node> {
  readonly module: Module;
  readonly node: Kind;
}

export interface Declaration extends Found {
  /** The statement before which its doc comment stands. */
  readonly statement: Node;
}

/** A name of another module; `*` for all of them. */
interface Link {
  readonly from: string;
  readonly name: string;
}

export interface Module {
  readonly path: string;
  /** As messages name it. */
  readonly file: string;
  readonly comments: readonly Comment[];
  readonly declared: Map<string, Declaration[]>;
  readonly imported: Map<string, Link>;
  /** A name of this module's own, or a link. */
  readonly exported: Map<string, string | Link>;
  readonly exportsAllOf: string[];
}

const ENDINGS = ["", ".ts", ".mts", ".tsx", ".js", ".mjs", ".d.ts", "/index.ts", "/index.js"];

const nameOf = (node: Identifier | StringLiteral): string => (node.type === "Identifier" ? node.name : node.value);

export const placeOf = ({ module, node }: Found): Place =>
  Place.ofFile(module.file, node.loc?.start.line, (node.loc?.start.column ?? 0) + 1);

function declare(module: Module, statement: Statement): void {
  const inner = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
  for (const node of inner?.type === "VariableDeclaration" ? inner.declarations : inner ? [inner] : []) {
    if (!("id" in node) || node.id?.type !== "Identifier") continue;
    const { name } = node.id;
    module.declared.set(name, [...(module.declared.get(name) ?? []), { module, node, statement }]);
    if (inner !== statement) module.exported.set(name, name);
  }
}

function link(module: Module, statement: Statement): void {
  if (statement.type === "ExportAllDeclaration") module.exportsAllOf.push(statement.source.value);
  if (statement.type !== "ImportDeclaration" && statement.type !== "ExportNamedDeclaration") return;
  const from = statement.source?.value;
  for (const item of statement.specifiers) {
    if (item.type === "ExportSpecifier")
      module.exported.set(nameOf(item.exported), from ? { from, name: item.local.name } : item.local.name);
    else if (from && item.type === "ImportSpecifier")
      module.imported.set(item.local.name, { from, name: nameOf(item.imported) });
    else if (from && item.type === "ImportNamespaceSpecifier")
      module.imported.set(item.local.name, { from, name: "*" });
  }
}

/** The type that `text` spells, as between the braces of `@param {string[]} name`. */
export function parseType(text: string): TSType | undefined {
  try {
    const node = parseExpression(`_ as ${text}`, { plugins: ["typescript"] });
    return node.type === "TSAsExpression" ? node.typeAnnotation : undefined;
  } catch {
    return undefined;
  }
}

export class Sources {
  readonly #files: SourceFiles;
  readonly #problems: Problems;
  readonly #modules = new Map<string, Module | undefined>();

  constructor(files: SourceFiles, problems: Problems) {
    this.#files = files;
    this.#problems = problems;
  }

  /** Undefined, having reported why, for a file that does not parse. */
  open(path: string): Module | undefined {
    if (!this.#modules.has(path)) this.#modules.set(path, this.#parse(path));
    return this.#modules.get(path);
  }

  /** Every name that a module exports, in the order of its text. */
  exportsOf(module: Module, seen = new Set<Module>()): string[] {
    if (seen.has(module)) return [];
    seen.add(module);
    const passedOn = this.#passedOn(module).flatMap((other) => this.exportsOf(other, seen));
    return [...new Set([...module.exported.keys(), ...passedOn])];
  }

  /** Several where a function has overloads, or a type and a value share the name; none for a package's. */
  exported(module: Module, name: string, seen = new Set<string>()): Declaration[] {
    const id = `${module.path}#${name}`;
    if (seen.has(id)) return [];
    seen.add(id);
    const own = module.exported.get(name);
    if (own === undefined) return this.#passedOn(module).flatMap((other) => this.exported(other, name, seen));
    return typeof own === "string" ? this.named(module, [own], seen) : this.#follow(module, own, seen);
  }

  /** What `name`, or `namespace.name`, means inside a module. */
  named(module: Module, [name = "", member]: readonly string[], seen = new Set<string>()): Declaration[] {
    const imported = module.imported.get(name);
    if (!imported) return module.declared.get(name) ?? [];
    return this.#follow(module, imported.name === "*" ? { ...imported, name: member ?? "" } : imported, seen);
  }

  #follow(module: Module, { from, name }: Link, seen: Set<string>): Declaration[] {
    const other = this.#resolve(module, from);
    return other ? this.exported(other, name, seen) : [];
  }

  #passedOn(module: Module): Module[] {
    return module.exportsAllOf.flatMap((from) => this.#resolve(module, from) ?? []);
  }

  #resolve(module: Module, from: string): Module | undefined {
    if (!from.startsWith(".") || from.endsWith(".json")) return undefined;
    const base = resolve(dirname(module.path), from);
    const path = [...ENDINGS.map((ending) => join(base + ending)), base.replace(/js$/, "ts")].find(
      (candidate) => this.#files.exists(candidate) && !this.#files.isFolder(candidate),
    );
    return path === undefined ? undefined : this.open(path);
  }

  #parse(path: string): Module | undefined {
    const file = this.#files.display(path);
    const text = this.#files.readText(path, this.#problems);
    if (text === undefined) return undefined;
    try {
      const { program, comments } = parse(text, {
        sourceType: "module",
        // What the parser can read past is for the bundler to judge.
        errorRecovery: true,
        plugins: [
          "typescript",
          "decorators",
          "explicitResourceManagement",
          ...(/x$/.test(path) ? ["jsx" as const] : []),
        ],
      });
      const names = { declared: new Map(), imported: new Map(), exported: new Map(), exportsAllOf: [] };
      const module: Module = { path, file, comments: comments ?? [], ...names };
      for (const statement of program.body) for (const note of [declare, link]) note(module, statement);
      return module;
    } catch (error) {
      const { loc, message } = error as SyntaxError & { loc?: { line: number; column: number } };
      if (!loc) throw error;
      const cause = message.replace(/\.? \(\d+:\d+\)$/, "").replace(/^\w/, (letter) => letter.toLowerCase());
      return void this.#problems.error(Place.ofFile(file, loc.line, loc.column + 1), cause);
    }
  }
}
