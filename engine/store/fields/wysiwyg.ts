// `wysiwyg`: HTML that people format. Only what formats text is kept of it.
import { createRequire } from "node:module";
import type { FilterXSS } from "xss";
import { parseValue } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";
import { text } from "./text.ts";

const PLAIN = "p div span br hr h1 h2 h3 h4 h5 h6 b strong i em u s del ins sub sup mark small code pre blockquote";
const STRUCTURE = "ul li dl dt dd table caption thead tbody tfoot tr figure figcaption";
const ALLOWED = {
  ...Object.fromEntries(`${PLAIN} ${STRUCTURE}`.split(" ").map((tag) => [tag, []])),
  a: ["href", "title"],
  img: ["src", "alt", "title", "width", "height"],
  ol: ["start"],
  td: ["colspan", "rowspan"],
  th: ["colspan", "rowspan"],
};

let filter: FilterXSS | undefined;

/** Pages use it too, since another program may have written the column. */
export function sanitize(markup: string): string {
  if (!filter) {
    const { FilterXSS: Filter }: typeof import("xss") = createRequire(import.meta.url)("xss");
    filter = new Filter({
      whiteList: ALLOWED,
      stripIgnoreTag: true,
      stripIgnoreTagBody: ["script", "style"],
      css: false,
    });
  }
  return filter.process(markup);
}

export const wysiwyg: FieldType = {
  ...text,
  newColumn: () => ({ type: "text" }),
  fits: ({ kind }) => kind === "text" || kind === "other",
  compile(source) {
    const plain = text.compile(source);
    return { ...plain, parse: (input) => plain.parse?.(sanitize(String(parseValue(input, { kind: "text" })))) };
  },
};
