// The file that `festi sync` writes for a plugin, and how it is told from one that a person wrote or changed.
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { parseDocument } from "yaml";
import type { Values } from "../../core/params.ts";
import { toYaml } from "../write-yaml.ts";

const HEADER = '# Written by "festi sync" from the handlers\' doc comments. Change those, not this file.';

/** Of the data and not of the text, so that a formatter, or git's line endings, do not count as an edit. */
const checksumOf = (data: unknown): string =>
  createHash("sha256")
    .update(JSON.stringify(data ?? null))
    .digest("hex")
    .slice(0, 12);

function dataOf(text: string): unknown {
  const document = parseDocument(text);
  return document.errors.length === 0 ? document.toJS() : undefined;
}

export function annotationsText(data: Values): string {
  // A route, a listener and a method's single parameter each stand on one line.
  const body = Object.entries(data)
    .map(([key, value]) => toYaml({ [key]: value }, Array.isArray(value) ? 2 : 4))
    .join("");
  return `${HEADER}\n# checksum: ${checksumOf(dataOf(body))}\n${body}`;
}

export const saysTheSame = (text: string, other: string): boolean => isDeepStrictEqual(dataOf(text), dataOf(other));

export const isUntouched = (text: string): boolean =>
  /^# checksum: (\w+)/m.exec(text)?.[1] === checksumOf(dataOf(text));
