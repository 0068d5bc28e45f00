// The name that an upload is stored under.
import { parse } from "node:path";
import type { Values } from "../../core/params.ts";
import type { Value } from "../../database/values.ts";
import { fillRowValues } from "../placeholders.ts";
import { randomName } from "./folder.ts";

const MOST_PART = 50;
/** Room for the random prefix, the dot and a number. */
const RESERVED = 17;

/** Nothing that a file system, a shell or a URL reads as more than a name. With no dot, it hides no second extension. */
const tame = (text: unknown, most = MOST_PART): string =>
  [
    ...String(text ?? "")
      .normalize()
      .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, "-")
      .replace(/^-+|-+$/g, ""),
  ]
    .slice(0, most)
    .join("");

export function partsOf(sent: string): { stem: string; extension: string } {
  const { name, ext } = parse(sent.slice(sent.lastIndexOf("\\") + 1));
  return { stem: name, extension: tame(ext, 10).toLowerCase() };
}

export interface Naming {
  readonly stem: string;
  readonly extension: string;
  readonly key: readonly Value[];
  /** From 0. */
  readonly index: number;
  readonly values: Values;
  /** The characters that the column holds. */
  readonly room: number;
}

export function nameFor(template: string | undefined, { stem, extension, key, index, values, room }: Naming): string {
  const most = Math.max(Math.min(MOST_PART, room - RESERVED - extension.length), 1);
  const parts: Values = { ID: tame(key.join("-")), NAME: tame(stem, most) || "file", EXT: extension, INDEX: index };
  // Split first, so that nothing that was filled in is read as a placeholder.
  const pieces = (template ?? `${randomName()}-__NAME__.__EXT__`).split(/__(ID|NAME|EXT|INDEX)__/);
  const name = pieces.map((piece, at) =>
    at % 2 ? parts[piece] : fillRowValues(piece, (field) => tame(values[field]) || "-"),
  );
  return name.join("").replace(/\.+$/, "") || "file";
}
