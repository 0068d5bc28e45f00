// A field's own rules for its text: `regexp`, `valueFilter` and `mask`.
import { isIP } from "node:net";
import { later } from "../../core/translator.ts";
import { ValueError } from "../../database/errors.ts";
import type { FieldSource } from "../fields/field-type.ts";

type Rule = readonly [test: (text: string) => boolean, message: string, ...args: unknown[]];

const LABEL = String.raw`[\p{L}\d](?:[\p{L}\d-]{0,61}[\p{L}\d])?`;
const DOMAIN = new RegExp(String.raw`^${LABEL}(?:\.${LABEL})+$`, "u");

const VALUE_FILTERS: Readonly<Record<string, Rule>> = {
  email: [
    (text) => DOMAIN.test(/^[^\s@<>(),;:"]{1,64}@(.*)$/.exec(text)?.[1] ?? ""),
    later("Must be an email address, such as name@example.com"),
  ],
  url: [
    (text) => /^(https?|ftps?):\/\/\S+$/i.test(text) && URL.canParse(text),
    later("Must be a web address, such as https://example.com/"),
  ],
  ip: [(text) => isIP(text) !== 0, later("Must be an IP address")],
  int: [(text) => /^[+-]?\d+$/.test(text), later("Must be a whole number")],
  float: [(text) => /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text), later("Must be a number, such as 1234.5")],
  domain: [(text) => DOMAIN.test(text), later("Must be a domain, such as example.com")],
};

const MASK_SIGNS: Readonly<Record<string, string>> = { 9: "\\d", a: "\\p{L}", "*": "[\\p{L}\\d]" };

function maskRule(mask: string): Rule {
  const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  const source = mask.replace(/\\?(.)/gu, (token, character: string) => MASK_SIGNS[token] ?? literal(character));
  const pattern = new RegExp(`^${source}$`, "u");
  return [(text) => pattern.test(text), later("Must have the form %s"), mask];
}

function patternRule({ definition: { regexp = "" }, refuse }: FieldSource): Rule[] {
  // With the flag it knows \p{L}; without, it allows the needless backslashes of patterns written for PHP.
  for (const flags of ["u", ""]) {
    try {
      const pattern = new RegExp(regexp, flags);
      return [[(text) => pattern.test(text), later("Does not have the right form")]];
    } catch (error) {
      if (!flags) refuse("regexp", (error as Error).message.replace(/^I/, "i"));
    }
  }
  return [];
}

/** Empty text passes; `required` is what refuses it. */
export function compileFormats(source: FieldSource): (value: unknown) => void {
  const { regexp, valueFilter, mask } = source.definition;
  const filter = VALUE_FILTERS[valueFilter?.replace("FILTER_VALIDATE_", "").toLowerCase() ?? ""];
  const rules = [
    ...(filter ? [filter] : []),
    ...(mask ? [maskRule(mask)] : []),
    ...(regexp ? patternRule(source) : []),
  ];
  return (value) => {
    const [, message, ...args] = (value !== "" && rules.find(([test]) => !test(String(value)))) || [];
    if (message) throw new ValueError(message, ...args);
  };
}
