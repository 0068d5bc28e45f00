// Reads a JSON list of objects, or one object a line, with every digit of its numbers.
import { Tokenizer, TokenParser } from "@streamparser/json";
import { ValueError } from "../../database/errors.ts";
import { decode } from "./encoding.ts";
import { type Cell, checkWidth, firstOf, type InputFile, type Sheet } from "./sheet.ts";

const MOST_DEPTH = 200;
/** The answer of `store.list`, and of many another API. */
const WRAPPED = /^\s*\{\s*"(rows|data)"\s*:\s*\[\s*[{\]]/;

class Digits {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

class ExactTokenizer extends Tokenizer {
  protected override parseNumber(text: string): number {
    return new Digits(text) as unknown as number;
  }
}

function stringify(value: unknown, depth = 0): string {
  if (depth > MOST_DEPTH) throw new ValueError("A value is nested too deeply");
  const inner = (part: unknown): string => stringify(part, depth + 1);
  if (value instanceof Digits) return value.text;
  if (Array.isArray(value)) return `[${value.map(inner).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{${Object.entries(value).map(([name, part]) => `${JSON.stringify(name)}:${inner(part)}`)}}`;
}

function cellOf(value: unknown): Cell {
  if (value instanceof Digits) return { kind: "number", text: value.text };
  if (typeof value !== "object" || value === null) return { kind: "json", text: String(value ?? ""), value };
  const items = Array.isArray(value) && value.map((item) => (item instanceof Digits ? item.text : item));
  return { kind: "json", text: stringify(value), value: items || value };
}

async function* readObjects(texts: AsyncIterable<string>, path: string): AsyncGenerator<object> {
  const ready: unknown[] = [];
  const tokenizer = new ExactTokenizer();
  const parser = new TokenParser({ paths: [path], keepStack: false, separator: path === "$" ? "" : undefined });
  tokenizer.onToken = (token) => parser.write(token);
  parser.onValue = ({ value }) => void ready.push(value);
  let [line, count] = [1, 0];
  function* take(): Generator<object> {
    for (const value of ready.splice(0)) {
      count++;
      const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
      if (!isObject || value instanceof Digits) throw new ValueError("Item %s of the list is not an object", count);
      yield value;
    }
  }
  for await (const text of texts) {
    for (const piece of text.split(/(?<=\n)/)) {
      try {
        tokenizer.write(piece);
      } catch {
        throw new ValueError("Line %s is not valid JSON", line);
      }
      if (piece.endsWith("\n")) line++;
    }
    yield* take();
  }
  try {
    tokenizer.end();
    if (!parser.isEnded) parser.end();
  } catch {
    throw new ValueError("The JSON breaks off at line %s", line);
  }
  yield* take();
}

export async function readJson(file: InputFile, encoding: string): Promise<Sheet[]> {
  const head = (await firstOf(decode(file, encoding))) ?? "";
  const wrapper = WRAPPED.exec(head)?.[1];
  const path = wrapper ? `$.${wrapper}.*` : /^\s*\[/.test(head) ? "$.*" : "$";
  const objects = () => readObjects(decode(file, encoding), path);
  const names = new Set<string>();
  for await (const object of objects()) {
    for (const name of Object.keys(object)) names.add(name);
    checkWidth(names.size);
  }
  names.delete("_labels");
  const header = [...names];
  async function* rows() {
    let number = 0;
    for await (const object of objects()) {
      const values = new Map(Object.entries(object));
      number++;
      const cells = header.map((name) => (values.has(name) ? cellOf(values.get(name)) : undefined));
      if (values.size > 0) yield { number, cells };
    }
  }
  return [{ header, rows }];
}
