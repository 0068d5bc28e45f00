// A list's state, which lives in its URL: `page`, `limit`, `sort`, `search`, `column`, `filter.NAME`, `from.NAME` and `to.NAME`.
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { ListParams } from "../../store/actions/list.ts";

const CONDITION = /^(filter|from|to)\.(.+)$/s;
const OWN = ["search", "sort", "limit", "page", "count", "column"];

export interface Condition {
  readonly parameter: string;
  readonly name: string;
  readonly operator: string;
  readonly value: string;
}

export class ListState {
  readonly #query: URLSearchParams;
  readonly conditions: readonly Condition[];

  constructor(query: URLSearchParams, fields: readonly FieldDescription[]) {
    this.#query = new URLSearchParams(
      [...query].filter(([name, value]) => value !== "" && (OWN.includes(name) || CONDITION.test(name))),
    );
    this.conditions = [...this.#query].flatMap(([parameter, value]) => {
      const [, kind, name = ""] = CONDITION.exec(parameter) ?? [];
      const isText = fields.find((field) => field.name === name)?.filter === "text";
      const operator = kind === "from" ? "gte" : kind === "to" ? "lte" : isText ? "contains" : "eq";
      return kind ? [{ parameter, name, operator, value }] : [];
    });
  }

  get(name: string): string {
    return this.#query.get(name) ?? "";
  }

  /** Empty where the store's own columns show. */
  get columns(): string[] {
    return this.#query.getAll("column");
  }

  /** What a form that sets these parameters must send along, to keep the rest. */
  besides(names: readonly string[]): [string, string][] {
    return [...this.#query].filter(([name]) => !names.includes(name));
  }

  /** The query with these parameters changed, or with null removed. */
  with(changes: Readonly<Record<string, string | number | null>> = {}): string {
    const query = new URLSearchParams(this.#query);
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) query.delete(name);
      else query.set(name, String(value));
    }
    return query.toString();
  }

  /** Values stay text. The dispatcher casts them, and refuses what is wrong. */
  get params(): ListParams {
    const filter = new Map<string, object>();
    for (const { name, operator, value } of this.conditions)
      filter.set(name, { ...filter.get(name), [operator]: value });
    const given = ["search", "sort", "limit", "page"]
      .filter((name) => this.#query.has(name))
      .map((name) => [name, this.get(name)]);
    return { ...Object.fromEntries(given), filter: Object.fromEntries(filter) };
  }
}
