// Compiles a template with nunjucks, and tunes the code where a page spends most of its time. The output is the same.
import nunjucks from "nunjucks";
import { isHtml } from "../core/html.ts";

export const TEMPLATE_OPTIONS = { autoescape: true, trimBlocks: true, lstripBlocks: true };

/** What nunjucks exports and its types leave out. */
interface Internals {
  readonly compiler: { compile(src: string, filters: [], extensions: [], path: string, options: object): string };
  readonly lib: { escape(text: string): string };
}

const { compiler, lib } = nunjucks as unknown as Internals;

const RUNTIME = {
  ...nunjucks.runtime,
  suppressValue(value: unknown, autoescape: boolean): unknown {
    if (isHtml(value)) return value.val;
    if (!autoescape) return value ?? "";
    const text = (value ?? "").toString();
    return /[&"'<>\\]/.test(text) ? lib.escape(text) : text;
  },
  memberLookup(owner: Record<string, unknown> | null | undefined, name: string): unknown {
    const member = owner?.[name];
    return typeof member === "function" ? (...args: unknown[]) => member.apply(owner, args) : member;
  },
};

/**
 * `frame.set` splits its name at the dots each time, and a loop calls it eight times for each item. A template's own
 * text cannot match, since its quotes and line ends are escaped in the code.
 */
const REWRITES: readonly (readonly [RegExp, string])[] = [
  [/^(function \w+\(env, context, frame), runtime, cb\) \{$/gm, "$1, _, cb) {"],
  [/^frame\.set\("loop\.index", (.*)\);$/gm, "frame.variables.loop = { index: $1 };"],
  [/^frame\.set\("(loop\.\w+)", (.*)\);$/gm, "frame.variables.$1 = $2;"],
  [/^frame\.set\(("\w+"), (\w+)\);$/gm, "frame.variables[$1] = $2;"],
  [/^frame\.set\(("\w+"), (\w+), true\);$/gm, "(frame.resolve($1, true) || frame).variables[$1] = $2;"],
];

/** In the form that a loader gives for a template which is compiled already. */
export function compileTemplate(src: string, path: string): { type: "code"; obj: unknown } {
  const code = compiler.compile(src, [], [], path, TEMPLATE_OPTIONS);
  const tuned = REWRITES.reduce((text, [pattern, replacement]) => text.replace(pattern, replacement), code);
  return { type: "code", obj: new Function("runtime", tuned)(RUNTIME) };
}
