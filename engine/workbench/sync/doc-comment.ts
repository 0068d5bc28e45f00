// Splits a doc comment into its description and its tags, each with its place.
import type { Comment, Node } from "@babel/types";
import { Place } from "../../definitions/place.ts";

export interface Tag {
  /** Without the `@`. */
  readonly name: string;
  readonly text: string;
  readonly place: Place;
}

export interface Doc {
  readonly description: string | undefined;
  readonly tags: readonly Tag[];
}

export const NO_DOC: Doc = { description: undefined, tags: [] };

const TAG_OR_CODE = /`[^`]*`|(?<=^|\s)@([A-Za-z]\w*)(?=\s|$)/g;

export const isDocComment = ({ type, value }: Comment): boolean => type === "CommentBlock" && /^\*(?!\*)/.test(value);

const unwrapped = (lines: readonly string[]): string =>
  lines
    .join("\n")
    .trim()
    .replaceAll(/(?<!\n)\n(?![\n*-])/g, " ");

/** A tag opens a line, or stands on a line with other tags, so that prose may mention one. */
export function readDoc(comment: Comment, file: string): Doc {
  const { line = 1, column = 0 } = comment.loc?.start ?? {};
  const lines = comment.value.split(/\r\n?|\n/);
  const prose: string[] = [];
  const tags: { name: string; lines: string[]; place: Place }[] = [];
  let [open, isFenced] = [prose, false];
  for (const [index, whole] of lines.entries()) {
    const text = whole.replace(/^\s*\*?\s*/, "");
    const indent = whole.length - text.length + (index === 0 ? column + 2 : 0);
    if (text.startsWith("```")) isFenced = !isFenced;
    const mayHaveTags = !isFenced && (lines.length === 1 || text.startsWith("@"));
    let from = 0;
    for (const { 0: match, 1: name, index: at } of mayHaveTags ? text.matchAll(TAG_OR_CODE) : []) {
      if (name === undefined) continue;
      if (at > from) open.push(text.slice(from, at).trim());
      open = [];
      tags.push({ name, lines: open, place: Place.ofFile(file, line + index, indent + at + 1) });
      from = at + match.length;
    }
    if (text === "") open = prose;
    open.push(text.slice(from).trim());
  }
  return {
    description: unwrapped(prose).replaceAll(/\n{3,}/g, "\n\n") || undefined,
    tags: tags.map(({ name, lines: own, place }) => ({ name, text: unwrapped(own), place })),
  };
}

export const commentOf = (node: Node): Comment | undefined => node.leadingComments?.findLast(isDocComment);

export function docOf(node: Node, file: string): Doc {
  const comment = commentOf(node);
  return comment ? readDoc(comment, file) : NO_DOC;
}
