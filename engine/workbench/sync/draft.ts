// What one plugin's annotations come to: definitions, each of which remembers the tag that it came from.
import { isDeepStrictEqual } from "node:util";
import type { Values } from "../../core/params.ts";
import type { Located, Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import type { PluginDocuments } from "../../definitions/read-plugin.ts";
import { quote } from "../../definitions/suggest.ts";
import type { Tag } from "./doc-comment.ts";

export type Path = readonly (string | number)[];

const ORDER =
  "description version url source dependencies areas sections routes methods resources prompts listeners hooks";

export class Draft {
  readonly plugin: string;
  /** The plugin's hand-written definitions, if it has any. */
  readonly written: PluginDocuments | undefined;
  readonly origins: { readonly path: Path; readonly place: Place }[] = [];
  /** The tags that only a plugin could know, with the method that each stands on. */
  readonly strangers: { readonly tag: Tag; readonly method: string | undefined }[] = [];
  readonly #problems: Problems;
  readonly #data: Values = Object.create(null);

  constructor(plugin: string, written: PluginDocuments | undefined, problems: Problems) {
    this.plugin = plugin;
    this.written = written;
    this.#problems = problems;
  }

  /** In the order in which a person would write it. */
  get data(): Values {
    const keys = ORDER.split(" ").filter((key) => key in this.#data);
    return JSON.parse(JSON.stringify(Object.fromEntries(keys.map((key) => [key, this.#data[key]]))));
  }

  get(path: Path): unknown {
    return path.reduce<unknown>((value, step) => (value as Values | undefined)?.[step], this.#data);
  }

  /** What the hand-written files say at a path. */
  writtenAt(path: Path): Located<unknown> | undefined {
    const [top = "", ...rest] = path;
    const part = (this.written as Record<string, Located<unknown> | undefined> | undefined)?.[top];
    const from = part?.place ? part : this.written?.manifest;
    const steps: Path = part?.place ? rest : path;
    const own = (value: unknown, step: string | number): unknown =>
      Object.hasOwn(value ?? {}, step) ? (value as Values)[step] : undefined;
    const value = steps.reduce<unknown>(own, from?.value);
    return from && value !== undefined ? { value, place: from.place.at(...steps) } : undefined;
  }

  /** What is written by hand stands, and a tag that it overrules is reported. */
  set(path: Path, value: unknown, place: Place): void {
    const written = this.writtenAt(path);
    if (!written) this.#put(path, value, place);
    else if (!isDeepStrictEqual([written.value].flat(), [value].flat())) {
      const { file, line } = written.place.position;
      this.#problems.warn(place, `${file}:${line} gives ${quote(path.at(-1))} another value, which stands; keep one`);
    }
  }

  /** For what is only inferred, and so gives way without a word. */
  infer(path: Path, value: unknown, place: Place): void {
    if (value !== undefined && !this.writtenAt(path)) this.#put(path, value, place);
  }

  /** Adds to a list, unless it or the hand-written one has the item. */
  add(path: Path, item: unknown, place: Place): void {
    const list = (this.get(path) as unknown[] | undefined) ?? [];
    const isSame = (other: unknown): boolean =>
      typeof item === "object"
        ? Object.entries(item ?? {}).every(([key, value]) => isDeepStrictEqual((other as Values)[key], value))
        : other === item;
    if ([this.writtenAt(path)?.value ?? [], list].flat().some(isSame)) return;
    this.#put(path, [...list, item], undefined);
    this.origins.push({ path: [...path, list.length], place });
  }

  #put(path: Path, value: unknown, place: Place | undefined): void {
    let container = this.#data;
    for (const step of path.slice(0, -1)) {
      container[step] ??= Object.create(null);
      container = container[step] as Values;
    }
    container[path.at(-1) ?? ""] = value;
    if (place) this.origins.push({ path, place });
  }
}
