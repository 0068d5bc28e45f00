// An element on its way to YAML. It knows which of its parts were taken, so that every other one can be reported.
import { closest } from "../../definitions/suggest.ts";
import type { FileNotes } from "./notes.ts";
import { PARENT_VALUE, UNKNOWN } from "./php-expression.ts";
import type { XmlElement, XmlValue } from "./xml-template.ts";

/** Spellings that PHP Festi's own pages have, and the right ones that it never accepted. */
const MISSPELT = new Map([
  ["orting", "sorting"],
  ["inull", "isnull"],
  ["clickable", "clicable"],
]);

/** The attributes that limit who reaches what. */
const GUARDS = ["permission", "where", "valueswhere", "condition", "additionalwhere", "join", "readonly", "on"];
/** Those that are of use even with a hole in them. */
const PROSE = /caption|title|message|link|url|hint|disclaimer|button/;
const HOLE = new RegExp(`${UNKNOWN}|${PARENT_VALUE}`, "gu");

export const isKnown = (text: string): boolean => text.search(HOLE) < 0;
export const isYes = (text: string | undefined): boolean => !/^(false|no|off|0|)$/i.test(text ?? "");

export class Tag {
  readonly name: string;
  readonly line: number;
  readonly notes: FileNotes;
  readonly #attributes = new Map<string, XmlValue & { name: string }>();
  readonly #children: Tag[];
  readonly #content: XmlValue;
  readonly #asked = new Map<string, string>();
  readonly #takenChildren = new Set<Tag>();
  #isContentTaken = false;
  #isDropped = false;

  constructor({ name, line, attributes, children, content }: XmlElement, notes: FileNotes) {
    [this.name, this.line, this.notes, this.#content] = [name, line, notes, content];
    this.#children = children.map((child) => new Tag(child, notes));
    for (const [written, value] of attributes) {
      const key = MISSPELT.get(written.toLowerCase()) ?? written.toLowerCase();
      if (this.#attributes.has(key))
        notes.add(value.line, `${written}="${value.written}" is left out: it stands twice`);
      else this.#attributes.set(key, { ...value, name: written });
    }
  }

  has(name: string): boolean {
    return Boolean(this.#attributes.get(name.toLowerCase())?.written.trim());
  }

  /** With its spaces, and with a mark wherever its PHP is unknown. */
  raw(name: string): string | undefined {
    this.#asked.set(name.toLowerCase(), name);
    return this.#attributes.get(name.toLowerCase())?.text;
  }

  /** Undefined where it is absent or empty, or, with a note, where only PHP could tell. */
  take(name: string): string | undefined {
    const text = this.raw(name)?.trim() || undefined;
    if (text === undefined || isKnown(text)) return text?.replace(/\s*\n\s*/g, " ");
    if (!PROSE.test(name.toLowerCase()) || !text.replace(HOLE, "").trim())
      return this.lose(name, "only PHP could tell its value");
    const holed = text.replace(HOLE, "TODO");
    this.remark(name, `has a part that only PHP could tell; replace TODO in "${holed}"`);
    return holed;
  }

  /** Takes an attribute that has no counterpart. It needs no note where it says what happens here anyway. */
  pass(name: string, harmless: RegExp, why: string): void {
    const text = this.raw(name)?.trim();
    if (text && !harmless.test(text)) this.lose(name, why);
  }

  remark(name: string, message: string): undefined {
    const {
      name: written = name,
      written: value = "",
      line = this.line,
    } = this.#attributes.get(name.toLowerCase()) ?? {};
    return this.notes.add(line, `${written}="${value}" ${message}`);
  }

  lose(name: string, why: string): undefined {
    this.raw(name);
    if (GUARDS.includes(name.toLowerCase())) this.notes.isGuardLost = true;
    return this.remark(name, `is left out: ${why}`);
  }

  /** With a mark wherever its PHP is unknown. */
  text(): string {
    this.#isContentTaken = true;
    return this.#content.text.trim();
  }

  children(name: string): Tag[] {
    const named = this.#children.filter((child) => child.name.toLowerCase() === name.toLowerCase());
    for (const child of named) this.#takenChildren.add(child);
    return named;
  }

  /** The `item`s of each `list`, such as the fields under `fields`. */
  items(list: string, item: string): Tag[] {
    return this.children(list).flatMap((each) => each.children(item));
  }

  /** Leaves the whole element out, and says all that it held. */
  drop(why: string): undefined {
    this.#isDropped = true;
    return this.notes.add(this.line, `${this.toString()} is left out: ${why}`);
  }

  toString(): string {
    const attributes = [...this.#attributes.values()].map(({ name, written }) => ` ${name}="${written}"`).join("");
    const inner = this.#content.written.trim() + this.#children.join("");
    return `<${this.name}${attributes}${inner ? `>${inner}</${this.name}>` : "/>"}`;
  }

  /** Notes whatever nobody took, at any depth. */
  reportRest(): void {
    if (this.#isDropped) return;
    for (const [key, { name, written }] of this.#attributes) {
      if (this.#asked.has(key) || written.trim() === "") continue;
      const meant = closest(name, this.#asked.values());
      if (GUARDS.includes(meant?.toLowerCase() ?? "")) this.notes.isGuardLost = true;
      this.lose(name, `<${this.name}> has no such attribute here${meant ? `; did you mean "${meant}"?` : ""}`);
    }
    const { text, written, line } = this.#content;
    if (!this.#isContentTaken && text.trim()) this.notes.add(line, `the text "${written.trim()}" is left out`);
    for (const child of this.#children) {
      if (this.#takenChildren.has(child)) child.reportRest();
      else child.drop("there is no such element here");
      if (!this.#takenChildren.has(child) && /search|filter/i.test(child.name + this.name))
        this.notes.isGuardLost = true;
    }
  }
}
