// `--trace`: the protocols' messages in the log, without what looks like a secret.
import type { Log } from "../core/log.ts";

export type Trace = (face: "rpc" | "mcp", direction: "<-" | "->", message: string) => void;

const MOST_CHARS = 4_000;
const SECRET_KEY =
  /("(?!progressToken")[\w-]*(?:password|secret|token|authorization)[\w-]*"\s*:\s*)"(?:[^"\\]|\\.)*"?/gi;
/** The same in a tool's text, where JSON stands inside a string. */
const ESCAPED_SECRET_KEY =
  /(\\"[\w-]*(?:password|secret|token|authorization)[\w-]*\\":)\\"(?:[^"\\]|\\\\\\.|\\[^"\\]|\\\\[^\\])*(?:\\")?/gi;
const TOKEN = /festi_[\w-]{32,}|eyJ[\w-]+\.[\w-]+\.[\w-]*/g;

export const createTrace =
  (log: Log): Trace =>
  (face, direction, message) => {
    // Cut with room to spare, so that a token at the edge is still whole when it is looked for.
    const shown = message
      .slice(0, 2 * MOST_CHARS)
      .replace(SECRET_KEY, '$1"(hidden)"')
      .replace(ESCAPED_SECRET_KEY, '$1\\"(hidden)\\"')
      .replace(TOKEN, "(hidden)")
      .replace(/\p{Cc}+/gu, " ")
      .slice(0, MOST_CHARS);
    log.info(
      `${face} ${direction} ${shown.trim()}${message.length > MOST_CHARS ? ` … (${message.length} characters)` : ""}`,
    );
  };
