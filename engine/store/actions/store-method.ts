// The shape of one `store.*` method, and the parameters that several of them have.
import type { JsonSchema } from "../../core/cast.ts";
import type { Values } from "../../core/params.ts";
import { OPERATOR_NAMES } from "../filter.ts";
import type { View } from "../view.ts";

export interface StoreMethod<Params = Values> {
  readonly title: string;
  readonly description: string;
  /** Those after `store`, in order. */
  readonly params: Readonly<Record<string, JsonSchema>>;
  readonly writes?: "adds" | "changes";
  /** The caller needs one of these of the store. */
  actions(params: Params): readonly string[];
  run(view: View, params: Params): Promise<unknown>;
}

export const MOST_ROWS = 1000;

export const KEY: JsonSchema = {
  description: "The row's key: its value, or { field: value } where the key has several fields.",
  anyOf: [{ type: "string" }, { type: "number" }, { type: "boolean" }, { type: "object" }],
};

export const FILTER: JsonSchema = {
  description: `Conditions by field, all of which must hold: { "status": "paid", "total": { "gte": 10 }, "or": [ {…}, {…} ] }. Operators: ${OPERATOR_NAMES.join(", ")}.`,
  type: "object",
  optional: true,
};

export const SEARCH: JsonSchema = {
  description: "Words that must all occur in a row's text.",
  type: "string",
  optional: true,
};

export const VERSION: JsonSchema = {
  description: "The version that store.get gave. With it, a change that someone made since is a conflict.",
  type: "string",
  optional: true,
};

export const DISPLAY: JsonSchema = {
  description: "Adds what a page needs to draw the answer. An agent has no use for it.",
  type: "boolean",
  optional: true,
};

export const names = (description: string): JsonSchema => ({
  description,
  anyOf: [{ type: "string" }, { type: "array", items: { type: "string" } }],
  optional: true,
});

export const count = (description: string, maximum = MOST_ROWS): JsonSchema => ({
  description,
  type: "integer",
  minimum: 1,
  maximum,
  optional: true,
});
