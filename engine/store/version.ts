// A row's version: one short digest for each field that the caller may read, so a conflict can be told field by field.
import { hash } from "node:crypto";
import type { Values } from "../core/params.ts";
import type { Field } from "./model.ts";
import type { View } from "./view.ts";

const DIGEST_LENGTH = 8;

const digestOf = ({ name }: Field, row: Values): string =>
  hash("sha1", JSON.stringify([name, row[name]]), "base64url").slice(0, DIGEST_LENGTH);

const versioned = (view: View, row: Values): Field[] =>
  view.fields.filter(({ slot, name }) => slot !== undefined && Object.hasOwn(row, name));

export const versionOf = (view: View, row: Values): string =>
  versioned(view, row)
    .map((field) => digestOf(field, row))
    .join("");

export function changedSince(view: View, version: string | undefined, row: Values): Field[] {
  if (version === undefined) return [];
  const digests = new Set(version.match(new RegExp(`.{${DIGEST_LENGTH}}`, "g")));
  return versioned(view, row).filter((field) => !digests.has(digestOf(field, row)));
}
