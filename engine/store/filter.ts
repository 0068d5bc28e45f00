// The filter language, to SQL. Callers' filters, row rules and `ctx.db` all pass through here.
import { isObject } from "../core/cast.ts";
import { ValidationError } from "../core/errors.ts";
import { choices } from "../core/params.ts";
import type { Translator } from "../core/translator.ts";
import { type ColumnRef, type Comparison, compare, equalsAny, equalsNone } from "../database/conditions.ts";
import type { Dialect } from "../database/dialects/dialect.ts";
import { ValueError } from "../database/errors.ts";
import { and, FALSE, or, type Sql, sql } from "../database/sql.ts";
import { parseValue } from "../database/values.ts";
import { DEFAULT_LIMITS, type Limits } from "../definitions/limits.ts";

const MOST_TERM = 500;

export interface Operand {
  readonly ref: ColumnRef;
  convert?(input: unknown): unknown;
  contains?(term: string): Sql;
  /** The value that NULL stands for. */
  readonly nullAs?: unknown;
  /** Set where a row has any number of values: whether one of them meets the condition. */
  some?(condition?: Sql): Sql;
}

export interface FilterScope {
  readonly dialect: Dialect;
  readonly t: Translator;
  readonly limits?: Limits;
  /** Returns why not, for a name that cannot be filtered by. */
  operand(name: string): Operand | string;
  /** Replaces placeholders in a value; undefined where one has no value. Only definitions have this. */
  expand?(input: unknown): unknown;
}

export const noSuchField = (t: Translator, name: string, names: readonly string[]): string =>
  `${t('There is no field "%s".', name)} ${choices(t, name, names)}`;

export class FilterError extends ValidationError {
  readonly path: readonly string[];
  readonly reason: string;

  constructor(path: readonly string[], reason: string) {
    super({ [["filter", ...path].join(".")]: reason });
    this.path = path;
    this.reason = reason;
  }
}

type Operator = (dialect: Dialect, operand: Operand, input: unknown) => Sql;

function scalar({ convert }: Operand, input: unknown): unknown {
  if (input === undefined || Array.isArray(input) || (isObject(input) && !(input instanceof Date))) {
    throw new ValueError("Must be a single value");
  }
  return convert && input !== null ? convert(input) : input;
}

function list(operand: Operand, input: unknown): unknown[] {
  if (!Array.isArray(input)) throw new ValueError("Must be a list");
  const values = input.map((item) => scalar(operand, item));
  return operand.nullAs !== undefined && values.includes(operand.nullAs) ? [...values, null] : values;
}

const comparing =
  (comparison: Comparison): Operator =>
  (dialect, operand, input) =>
    compare(dialect, operand.ref, comparison, scalar(operand, input));

export function parseTerm(input: unknown): string {
  if (input === null) throw new ValueError("Must be text");
  return String(parseValue(input, { kind: "text", length: MOST_TERM }));
}

const OPERATORS = new Map<string, Operator>([
  ["eq", (dialect, operand, input) => equalsAny(dialect, operand.ref, list(operand, [input]))],
  ["ne", (dialect, operand, input) => equalsNone(dialect, operand.ref, list(operand, [input]))],
  ["gt", comparing(">")],
  ["gte", comparing(">=")],
  ["lt", comparing("<")],
  ["lte", comparing("<=")],
  ["in", (dialect, operand, input) => equalsAny(dialect, operand.ref, list(operand, input))],
  ["notIn", (dialect, operand, input) => equalsNone(dialect, operand.ref, list(operand, input))],
  [
    "contains",
    (dialect, { ref, contains }, input) => contains?.(parseTerm(input)) ?? dialect.contains(ref.sql, parseTerm(input)),
  ],
  [
    "isNull",
    (_, { ref }, input) =>
      parseValue(input ?? "", { kind: "boolean" }) ? sql`${ref.sql} IS NULL` : sql`${ref.sql} IS NOT NULL`,
  ],
]);

const OPPOSITES: Readonly<Record<string, string>> = { ne: "eq", notIn: "in" };

/** Over several values, `ne` and `notIn` ask that none is equal, and null that there is none. */
const overSeveral =
  (name: string, some: NonNullable<Operand["some"]>): Operator =>
  (dialect, operand, input) => {
    const positive = OPERATORS.get(OPPOSITES[name] ?? name) as Operator;
    if (name === "contains") return positive(dialect, operand, input);
    if (name === "isNull") return parseValue(input ?? "", { kind: "boolean" }) ? sql`NOT ${some()}` : some();
    const none = [input].flat().includes(null) ? [sql`NOT ${some()}`] : [];
    const holds = or([some(positive(dialect, operand, input)), ...none]);
    return name in OPPOSITES ? sql`NOT (${holds})` : holds;
  };

export const OPERATOR_NAMES: readonly string[] = [...OPERATORS.keys()];

/** A bare value means `eq`, and a bare list `in`. */
export const operatorsOf = (condition: unknown): [string, unknown][] =>
  isObject(condition) && !(condition instanceof Date)
    ? Object.entries(condition)
    : [[Array.isArray(condition) ? "in" : "eq", condition]];

export function compileFilter(filter: unknown, scope: FilterScope): Sql {
  const { dialect, t, operand: operandOf, expand, limits = DEFAULT_LIMITS } = scope;
  let [conditions, values] = [0, 0];

  function apply(operator: Operator, operand: Operand, input: unknown, path: string[]): Sql {
    values += Array.isArray(input) ? input.length : 1;
    if (values > limits.filterValues)
      throw new FilterError(path, t("A filter may hold at most %s values", limits.filterValues));
    const expanded = expand ? expand(input) : input;
    if (expand && expanded === undefined) return FALSE;
    try {
      return operator(dialect, operand, expanded);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      // An account's attribute that does not fit the column matches no row, like one that is not set.
      if (expanded !== input) return FALSE;
      throw new FilterError(path, t(error.message, ...error.args));
    }
  }

  function onField(name: string, condition: unknown, path: string[]): Sql {
    const operand = operandOf(name);
    if (typeof operand === "string") throw new FilterError(path, operand);
    const operators = operatorsOf(condition);
    if (operators.length === 0)
      throw new FilterError(path, `${t("An operator is missing.")} ${choices(t, "", OPERATOR_NAMES)}`);
    return and(
      operators.map(([key, input]) => {
        const operator = OPERATORS.get(key);
        if (operator) return apply(operand.some ? overSeveral(key, operand.some) : operator, operand, input, path);
        throw new FilterError(path, `${t('There is no operator "%s".', key)} ${choices(t, key, OPERATOR_NAMES)}`);
      }),
    );
  }

  function walk(node: unknown, path: string[]): Sql {
    if (!isObject(node)) throw new FilterError(path, t("Must be an object"));
    if (path.length > 2 * limits.filterDepth)
      throw new FilterError([], t("A filter may be at most %s levels deep", limits.filterDepth));
    conditions += Object.keys(node).length || 1;
    if (conditions > limits.filterConditions)
      throw new FilterError([], t("A filter may hold at most %s conditions", limits.filterConditions));
    return and(
      Object.entries(node).map(([key, value]) => {
        if (key !== "or" && key !== "and") return onField(key, value, [...path, key]);
        if (!Array.isArray(value)) throw new FilterError([...path, key], t("Must be a list"));
        return (key === "or" ? or : and)(value.map((branch, index) => walk(branch, [...path, key, String(index)])));
      }),
    );
  }

  return walk(filter, []);
}
