// Parses YAML, and so JSON, into plain data beside a tree of marks that says where each value stands.
import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type ParsedNode,
  parseDocument,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { type Environment, expandVariables } from "./environment.ts";
import { DEFAULT_LIMITS } from "./limits.ts";
import { type Located, type Mark, Place, type Position, withNumbers } from "./place.ts";
import type { Problems } from "./problems.ts";
import { setOwn } from "./set-own.ts";
import { quote } from "./suggest.ts";

/** An alias can refer to itself. */
const MOST_DEPTH = 64;

type Parsed = readonly [value: unknown, mark: Mark];

class Unreadable extends Error {
  readonly at: Position;

  constructor(at: Position, message: string) {
    super(message);
    this.at = at;
  }
}

function explain(error: YAMLError, line: string): string {
  if (error.code === "TAB_AS_INDENT") return "a tab indents this line; use spaces";
  if (error.code === "MULTIPLE_DOCS") return "a second document starts here; keep one in each file";
  if (line.startsWith("```")) return "this is Markdown's fence; keep only the lines between the two";
  if (/^\s*\/\//.test(line)) return "a comment starts with #, not with //";
  if (/(^\s*|[:-])\u00a0/.test(line)) return "a no-break space stands where YAML needs a plain one; type it anew";
  const cause = error.message.replace(/^\w/, (letter) => letter.toLowerCase());
  const needsQuotes =
    ["BAD_SCALAR_START", "TAG_RESOLVE_FAILED"].includes(error.code) || /[{[].*\$\{|: [^"'{[]*: /.test(line);
  return needsQuotes ? `${cause}; if the value is text, put it in quotes` : `${cause}; check the YAML around here`;
}

/** Returns undefined, having reported why, when the text is not YAML. */
export function parse(
  text: string,
  file: string,
  environment: Environment,
  problems: Problems,
  mostValues = DEFAULT_LIMITS.definitionValues,
): Located<unknown> | undefined {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, uniqueKeys: false, stringKeys: true });
  let budget = mostValues;

  function positionOf(offset: number): Position {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  }
  const report = (at: Position, message: string): void => problems.add({ ...at, severity: "error", message });

  function readScalar({ value, source, type }: Scalar.Parsed, mark: Mark): unknown {
    if (typeof value === "string" && value.includes("${")) {
      mark.loose = expandVariables(value, environment, (message) => {
        report(mark.at, message);
        mark.discarded = true;
      });
      return mark.discarded ? undefined : mark.loose;
    }
    if (type === "PLAIN" && value !== null) mark.loose = source;
    // 007, 1.10 and long ids lose something as numbers, so they stay text until a schema asks for a number.
    const lossy = typeof value === "number" && (String(value) !== source || Math.abs(value) > Number.MAX_SAFE_INTEGER);
    if (lossy && source.length <= 16 && /^-?(0|[1-9]\d*)[.e]/i.test(source)) mark.number = value;
    return lossy ? source : value;
  }

  function readMap(node: YAMLMap.Parsed, mark: Mark, depth: number): object {
    const data = {};
    const own = new Map<string, Position>();
    for (const pair of node.items) {
      const key = String(pair.key);
      const keyAt = positionOf(pair.key.range[0]);
      const [value, child] = read(pair.value, keyAt, depth + 1);
      if (key === "<<") {
        merge(data, mark, [value, child]);
        continue;
      }
      const first = own.get(key);
      if (first) report(keyAt, `duplicate key ${quote(key)}, first on line ${first.line}; keep one of them`);
      own.set(key, first ?? keyAt);
      mark.children.set(key, Object.assign(child, { keyAt }));
      if (value !== undefined) setOwn(data, key, value);
    }
    // A JSON Schema's own keywords are free-form to our schemas, so only its type can say that `0.50` is a number.
    const isOfNumbers = "type" in data && [data.type].flat().some((type) => type === "number" || type === "integer");
    return isOfNumbers ? withNumbers({ value: data, place: new Place(mark) }) : data;
  }

  function merge(data: Record<string, unknown>, mark: Mark, [source, sourceMark]: Parsed): void {
    if (typeof source !== "object" || source === null) {
      throw new Unreadable(sourceMark.at, "<< merges a mapping or a list of them, such as *defaults");
    }
    for (const [key, value] of Object.entries(source)) {
      const child = sourceMark.children.get(key) ?? sourceMark;
      if (Array.isArray(source)) merge(data, mark, [value, child]);
      else if (!mark.children.has(key)) {
        mark.children.set(key, child);
        setOwn(data, key, value);
      }
    }
  }

  function read(node: ParsedNode | null, fallback: Position, depth: number): Parsed {
    const mark: Mark = { at: node ? positionOf(node.range[0]) : fallback, children: new Map() };
    if (depth > MOST_DEPTH)
      throw new Unreadable(mark.at, "this nests too deep; look for an alias inside its own anchor");
    if (--budget < 0) {
      const cure = "split the file, or raise limits.definitionValues";
      throw new Unreadable(mark.at, `with its aliases expanded, this has more than ${mostValues} values; ${cure}`);
    }
    if (isAlias(node)) {
      const target = node.resolve(document);
      if (target) return read(target as ParsedNode, mark.at, depth + 1);
      throw new Unreadable(mark.at, `no anchor &${node.source} stands above; define it, or put the text in quotes`);
    }
    if (isScalar(node)) return [readScalar(node, mark), mark];
    if (isMap(node)) return [readMap(node, mark, depth), mark];
    if (!isSeq(node)) return [null, mark];
    const list: unknown[] = [];
    node.items.forEach((item, index) => {
      const [value, child] = read(item as ParsedNode, mark.at, depth + 1);
      mark.children.set(String(index), child);
      if (value !== undefined) list[index] = value;
    });
    return [list, mark];
  }

  // After a syntax error the parser only guesses, so its later complaints are noise.
  const error = document.errors[0] ?? document.warnings[0];
  if (error) {
    const at = positionOf(error.pos[0]);
    report(at, explain(error, text.split("\n")[at.line - 1] ?? ""));
    return undefined;
  }
  try {
    const [value, mark] = read(document.contents, positionOf(0), 0);
    return { value, place: new Place(mark) };
  } catch (fault) {
    if (!(fault instanceof Unreadable)) throw fault;
    report(fault.at, fault.message);
    return undefined;
  }
}
