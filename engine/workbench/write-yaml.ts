// Writes definitions as a person would: one field a line, and quotes only where they are needed.
import { Document, isMap, isScalar, isSeq, visit } from "yaml";
import { escapeVariables } from "../definitions/environment.ts";

const YAML_STYLE = {
  lineWidth: 0,
  flowCollectionPadding: true,
  blockQuote: false,
  doubleQuotedMinMultiLineLength: Infinity,
} as const;

/** `flowDepth` is the level from which mappings stand on one line. */
export function toYaml(value: unknown, flowDepth = 2): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, (_key, node, path) => {
    const depth = path.filter((parent) => isMap(parent) || isSeq(parent)).length;
    if (isMap(node)) node.flow = depth >= flowDepth;
    if (isSeq(node)) node.flow = depth >= flowDepth || (depth > 0 && node.items.every(isScalar));
    if (!isScalar(node) || typeof node.value !== "string") return;
    node.value = escapeVariables(node.value);
    if (/\p{Cc}|\$\{/u.test(String(node.value))) node.type = "QUOTE_DOUBLE";
  });
  return document.toString(YAML_STYLE).replace(/^(\s*[\w-]+: \[) (.*) \]$/gm, "$1$2]");
}

/** An edited document, in the format of the file that it came from. */
export const textFor = (path: string, document: Document): string =>
  path.endsWith(".json") ? `${JSON.stringify(document, null, 2)}\n` : document.toString(YAML_STYLE);
