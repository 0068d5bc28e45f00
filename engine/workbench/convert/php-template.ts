// Finds the PHP in a definition, and what each piece of it would print.
import { evaluate, PHP_STRING, UNKNOWN } from "./php-expression.ts";

export interface Snippet {
  readonly start: number;
  readonly end: number;
  /** As written, on one line. */
  readonly code: string;
  readonly output: string;
  /** It does more than print or name a value: a condition, a loop, a call. */
  readonly hasLogic: boolean;
}

const OPENING = /<\?(?:php\b|=|(?!xml))/gi;
const COMMENT = /\/\*.*?\*\/|(?:\/\/|#)(?:(?!\?>)[^\n])*/s;
/** A closing tag inside a string or a block comment closes nothing. */
const PIECE = new RegExp(`${PHP_STRING.source}|${COMMENT.source}|\\?>|[^]`, "gys");
const IDLE = /^(use\s|declare\s*\(|assert\s*\(|$)/;
const BLOCK_END = /^(\}|end(if|foreach|for|while|switch))$/;

function statementsFrom(text: string, from: number): { statements: string[]; end: number } {
  const statements = [""];
  PIECE.lastIndex = from;
  for (let piece = PIECE.exec(text); piece; piece = PIECE.exec(text)) {
    const [token] = piece;
    if (token === "?>") return { statements, end: PIECE.lastIndex };
    if (token === ";") statements.push("");
    else statements.push(statements.pop() + (/^(\/[/*]|#)/.test(token) ? " " : token));
  }
  return { statements, end: text.length };
}

export function findSnippets(text: string): Snippet[] {
  const snippets: Snippet[] = [];
  const variables = new Map<string, string>();
  let isSure = true;
  OPENING.lastIndex = 0;
  for (let opening = OPENING.exec(text); opening; opening = OPENING.exec(text)) {
    const { statements, end } = statementsFrom(text, OPENING.lastIndex);
    let [output, hasLogic] = ["", false];
    for (const [index, whole] of statements.entries()) {
      const statement = whole.trim();
      const printed = index === 0 && opening[0] === "<?=" ? statement : /^(?:echo|print)\b(.*)/is.exec(statement)?.[1];
      const [, name, assigned = ""] = /^(\$\w+)\s*=(?!=)(.*)/s.exec(statement) ?? [];
      if (printed !== undefined) output += evaluate(printed, variables);
      else if (name) variables.set(name, isSure ? evaluate(assigned, variables) : UNKNOWN);
      else if (!IDLE.test(statement)) {
        // From here on a variable may have any value that some branch gave it.
        for (const [, changed = ""] of statement.matchAll(/(\$\w+)/g)) variables.delete(changed);
        isSure = false;
        hasLogic ||= !BLOCK_END.test(statement);
      }
    }
    const code = text.slice(opening.index, end).replace(/\s+/g, " ");
    snippets.push({ start: opening.index, end, code, output, hasLogic });
    OPENING.lastIndex = end;
  }
  return snippets;
}
