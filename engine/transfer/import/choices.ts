// Turns the cell of a reference or a select into one of the options that a form would offer, by value or else by label.
import type { Values } from "../../core/params.ts";
import { ValueError } from "../../database/errors.ts";
import type { Value } from "../../database/values.ts";
import { listNames } from "../../definitions/suggest.ts";
import type { Field, Option, OptionQuery } from "../../store/model.ts";
import type { View } from "../../store/view.ts";
import { excerpt } from "../problem.ts";

const MOST_REMEMBERED = 10_000;
const MOST_CANDIDATES = 10_000;
const MOST_WORDS = 10;

const loosely = (text: string): string => text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();

export class Chooser {
  readonly #view: View;
  readonly #field: Field;
  readonly #known = new Map<string, Value>();

  constructor(view: View, field: Field) {
    this.#view = view;
    this.#field = field;
  }

  /** What could be a key comes back even if it is no option, for the field to judge. `values` is the rest of the row. */
  async one(text: string, values: Values): Promise<Value> {
    const found = await this.#find(text, values);
    const { type, parse } = this.#field;
    try {
      if (found === undefined && type !== "select") parse(type === "many2many" ? [text] : text);
    } catch {
      throw new ValueError('There is no "%s" to choose', excerpt(text));
    }
    return found ?? text;
  }

  /** A label may hold a comma itself, so the whole cell is tried before its parts. */
  async several(cell: string | readonly unknown[], values: Values): Promise<unknown[]> {
    const parts = typeof cell === "string" ? cell.split(/[,;|\n]/).map((part) => part.trim()) : cell;
    const whole =
      typeof cell === "string" && parts.length > 1 && /\p{L}/u.test(cell) && (await this.#find(cell, values));
    if (whole) return [whole];
    const found: unknown[] = [];
    for (const part of parts.filter((other) => other !== ""))
      found.push(typeof part === "object" ? part : await this.one(String(part), values));
    return found;
  }

  async #find(text: string, values: Values): Promise<Value | undefined> {
    const { isOpenTo, dependsOn = [] } = this.#field;
    if (isOpenTo?.(this.#view) === false) return undefined;
    const key = JSON.stringify([text, ...dependsOn.map((name) => values[name])]);
    const value = this.#known.get(key) ?? (await this.#search(text, values))?.value;
    if (this.#known.size >= MOST_REMEMBERED) this.#known.clear();
    if (value !== undefined) this.#known.set(key, value);
    return value;
  }

  async #search(text: string, values: Values): Promise<Option | undefined> {
    const ask = async (query: Partial<OptionQuery>): Promise<Option[]> =>
      (await this.#field.options?.(this.#view, { search: "", values, limit: MOST_CANDIDATES, ...query })) ?? [];
    const [byValue] = await ask({ selected: [text] });
    if (byValue) return byValue;

    const words = text.split(/[\s"]+/).slice(0, MOST_WORDS);
    const found = await ask(this.#field.holds === "option" ? {} : { search: words.join(" ").trim().slice(0, 200) });
    const tests: ((option: Option) => boolean)[] = [
      ({ label }) => label === text,
      ({ label }) => loosely(label) === loosely(text),
      ({ value }) => loosely(String(value)) === loosely(text),
    ];
    const best = tests.map((test) => found.filter(test)).find((options) => options.length > 0) ?? [];
    if (best.length < 2) return best[0];
    const keys = listNames(best.map(({ value }) => String(value)));
    throw new ValueError('Several options are called "%s"; give one of their keys: %s', excerpt(text), keys);
  }
}
