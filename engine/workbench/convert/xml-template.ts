// Reads a tblDefs file into elements that know their lines. Such a file is XML only once PHP has run, so no XML parser will do.
import { UNKNOWN } from "./php-expression.ts";
import { findSnippets, type Snippet } from "./php-template.ts";

export interface XmlValue {
  /** With what its PHP would print. */
  readonly text: string;
  readonly written: string;
  readonly line: number;
}

export interface XmlElement {
  readonly name: string;
  readonly line: number;
  readonly attributes: (readonly [string, XmlValue])[];
  readonly children: XmlElement[];
  content: XmlValue;
}

export class XmlError extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

const MASK = "\0";
const MARKUP = /<!--.*?-->|<!\[CDATA\[(.*?)\]\]>|<[?!][^>]*>|<\s*\/\s*([\w:.-]+)\s*>|<([A-Za-z_][\w:.-]*)/gs;
const ATTRIBUTE = /[\s\0]*(?:([A-Za-z_][\w:.-]*)\s*=\s*("[^"]*"|'[^']*')|(\/\s*)?>)/y;
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: "\u00a0" };

const decoded = (text: string): string =>
  text.replace(/&(?:#(\d{1,7})|#x([\da-f]{1,5})|([a-z]+));/gi, (match, decimal, hex, name) => {
    const point = decimal ? Number(decimal) : Number.parseInt(hex, 16);
    if (name) return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] ?? match) : match;
    return point > 0 && point <= 0x10ffff ? String.fromCodePoint(point) : match;
  });

/** `loose` is the PHP that is no part of a value: logic, and whatever prints markup. Throws an XmlError. */
export function readXml(text: string): { root: XmlElement; loose: (Snippet & { line: number })[] } {
  const snippets = findSnippets(text);
  const loose = new Set(snippets.filter(({ output, hasLogic }) => hasLogic || !/^\s*(<\?xml[^>]*>)?\s*$/.test(output)));
  // Of the same length, so that an offset means the same in both.
  const masked = snippets.reduce(
    (all, { start, end }) => all.slice(0, start) + MASK.repeat(end - start) + all.slice(end),
    text,
  );
  const lineAt = (offset: number): number => text.slice(0, offset).split("\n").length;
  const within = (from: number, to: number): Snippet[] => snippets.filter(({ start }) => start >= from && start < to);

  function valueAt(from: number, to: number, decode = decoded): XmlValue {
    let [printed, at] = ["", from];
    for (const snippet of within(from, to)) {
      printed += text.slice(at, snippet.start) + (snippet.hasLogic ? UNKNOWN : snippet.output);
      at = snippet.end;
    }
    const written = text.slice(from, to);
    return { text: decode(printed + text.slice(at, to)), written, line: lineAt(from + written.search(/\S|$/)) };
  }

  const take = (from: number, to: number): void => {
    for (const snippet of within(from, to)) loose.delete(snippet);
  };
  const elementAt = (name: string, offset: number): XmlElement => {
    const line = lineAt(offset);
    return { name, line, attributes: [], children: [], content: { text: "", written: "", line } };
  };

  /** Returns where the tag ends, and whether it closes itself. */
  function readAttributes(element: XmlElement, from: number): [number, boolean] {
    for (ATTRIBUTE.lastIndex = from; ; ) {
      const at = ATTRIBUTE.lastIndex;
      const [match, name, quoted = "", slash] = ATTRIBUTE.exec(masked) ?? [];
      const end = ATTRIBUTE.lastIndex;
      if (match === undefined)
        throw new XmlError(valueAt(at, text.length).line, `expected name="value" or the end of <${element.name}>`);
      if (name === undefined) return [end, slash !== undefined];
      take(end - quoted.length, end);
      element.attributes.push([name, valueAt(end - quoted.length + 1, end - 1)]);
    }
  }

  const root = elementAt("", 0);
  const open = [root];
  function addText(from: number, to: number, decode?: typeof decoded): void {
    const parent = open.at(-1) ?? root;
    const isLeaf = /^(option|filter|value|field)$/i.test(parent.name) && parent.children.length === 0;
    if (!isLeaf && /^[\s\0]*$/.test(masked.slice(from, to))) return;
    const [before, more] = [parent.content, valueAt(from, to, decode)];
    if (isLeaf) take(from, to);
    const line = before.written.trim() ? before.line : more.line;
    parent.content = { text: before.text + more.text, written: before.written + more.written, line };
  }

  let at = 0;
  MARKUP.lastIndex = 0;
  for (let markup = MARKUP.exec(masked); markup; markup = MARKUP.exec(masked)) {
    const [match, data, closing, name] = markup;
    addText(at, markup.index);
    at = MARKUP.lastIndex;
    if (data !== undefined) addText(at - data.length - 3, at - 3, String);
    else if (match.startsWith("<!--")) take(markup.index, at);
    else if (closing !== undefined) {
      const last = open.pop();
      if (last?.name.toLowerCase() === closing.toLowerCase()) continue;
      const cause = last === root ? "closes nothing" : `stands where <${last?.name}> of line ${last?.line} must close`;
      throw new XmlError(lineAt(markup.index), `</${closing}> ${cause}`);
    } else if (name !== undefined) {
      const element = elementAt(name, markup.index);
      const [end, isClosed] = readAttributes(element, at);
      open.at(-1)?.children.push(element);
      if (!isClosed) open.push(element);
      at = MARKUP.lastIndex = end;
    }
  }
  const unclosed = open.at(-1) ?? root;
  if (unclosed !== root) throw new XmlError(unclosed.line, `<${unclosed.name}> is never closed`);
  addText(at, text.length);
  return { root, loose: [...loose].map((snippet) => ({ ...snippet, line: lineAt(snippet.start) })) };
}
