// A list's state, which lives in its URL: `page`, `limit`, `sort`, `search`, `column`, and a condition as `KIND.FIELD`.
import type { Values } from "../core/params.ts";
import type { FieldDescription } from "../store/actions/describe.ts";
import type { ListParams } from "../store/actions/list.ts";

const CONDITION = /^(filter|from|to|parent)\.(.+)$/s;
const OWN = ["search", "sort", "limit", "page", "count", "column", "tree"];

export interface Condition {
  readonly parameter: string;
  readonly kind: string;
  readonly name: string;
  readonly operator: string;
  /** Several only for `in`. */
  readonly values: readonly string[];
}

export const isListParameter = (name: string): boolean => OWN.includes(name) || CONDITION.test(name);

function operatorOf(kind: string, field: FieldDescription | undefined, count: number): string {
  if (kind !== "filter") return kind === "from" ? "gte" : kind === "to" ? "lte" : "eq";
  // A text column holds its dates as text, which starts with the day.
  if (field?.filter === "text" || (field?.filter === "datetime" && field.kind === "text")) return "contains";
  if (field?.filter === "checkbox" && field.valueType !== "boolean") return "isNull";
  return count > 1 ? "in" : "eq";
}

function operandOf({ operator, values }: Condition): unknown {
  const [first = ""] = values;
  // The box asks for the rows that have a value.
  if (operator === "isNull") return /^(false|0)$/.test(first);
  return operator === "in" ? values : first;
}

export class ListState {
  readonly #query: URLSearchParams;
  readonly #all: readonly Condition[];
  /** What the user has narrowed the list by. */
  readonly conditions: readonly Condition[];
  /** The field that ties these rows to a parent's, where the list is of one row's children. */
  readonly parent: { readonly name: string; readonly value: string } | undefined;

  constructor(query: URLSearchParams, fields: readonly FieldDescription[]) {
    this.#query = new URLSearchParams([...query].filter(([name, value]) => value !== "" && isListParameter(name)));
    this.#all = [...new Set(this.#query.keys())].flatMap((parameter) => {
      const [, kind, name = ""] = CONDITION.exec(parameter) ?? [];
      const [values, field] = [this.getAll(parameter), fields.find((other) => other.name === name)];
      return kind ? [{ parameter, kind, name, values, operator: operatorOf(kind, field, values.length) }] : [];
    });
    this.conditions = this.#all.filter(({ kind }) => kind !== "parent");
    const parent = this.#all.find(({ kind }) => kind === "parent");
    this.parent = parent && { name: parent.name, value: this.get(parent.parameter) };
  }

  get(name: string): string {
    return this.#query.get(name) ?? "";
  }

  getAll(name: string): string[] {
    return this.#query.getAll(name);
  }

  get isNarrowed(): boolean {
    return this.conditions.length > 0 || this.#query.has("search");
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
  get params(): ListParams & { readonly filter: Values } {
    const filter = new Map<string, object>();
    // A parent's condition comes last, so that no filter on the same field leads out from under it.
    for (const condition of [...this.conditions, ...this.#all.filter(({ kind }) => kind === "parent")])
      filter.set(condition.name, { ...filter.get(condition.name), [condition.operator]: operandOf(condition) });
    const given = ["search", "sort", "limit", "page"]
      .filter((name) => this.#query.has(name))
      .map((name) => [name, this.get(name)]);
    return { ...Object.fromEntries(given), filter: Object.fromEntries(filter) };
  }
}
