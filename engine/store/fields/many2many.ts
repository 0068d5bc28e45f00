// `many2many`: the rows of another table that a link table ties to this one. Its value is a list of their keys, or with
// `options` their masks by key.

import { alphabetically } from "../../core/alphabetically.ts";
import { isObject } from "../../core/cast.ts";
import { columnRef } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { and, TRUE } from "../../database/sql.ts";
import { parseValue, type Value } from "../../database/values.ts";
import type { Behaviour } from "../model.ts";
import type { View } from "../view.ts";
import { CHOICE_KEYS, compileChoices, fromTable, inBatches } from "./choices.ts";
import type { FieldSource, FieldType } from "./field-type.ts";
import { describeTarget, mayRead } from "./foreign-target.ts";
import { type Link, type Links, LinkTable } from "./link-table.ts";
import { compileNarrowing } from "./narrowing.ts";

const MOST_LINKS = 100_000;
const HIGHEST_BIT = 30;

function readBits({ definition: { options }, place, linker, refuse }: FieldSource) {
  if (Array.isArray(options))
    return void refuse("options", "give each option its bit's number, as in { 1: View, 2: Edit }");
  const entries = options && place.at("options").entries(options);
  return entries?.map(([number, label]) => {
    if (!/^\d+$/.test(number) || Number(number) > HIGHEST_BIT)
      linker.problems.error(label.place.key, `an option's name is the number of its bit, from 0 to ${HIGHEST_BIT}`);
    return { value: 2 ** Number(number), label: label.value };
  });
}

/** Between a value as callers see it and the links that it stands for. */
function shapeOf(table: LinkTable, bits: ReturnType<typeof readBits>) {
  const keyOf = (input: unknown): Value => {
    if (input === null || typeof input === "object") throw new ValueError("Must be a list of keys");
    return parseValue(input, { kind: table.target.key.kind, options: table.target.key.options });
  };
  function linksOf(input: unknown): Links {
    if (input === null || input === undefined) return new Map();
    if (bits && !isObject(input)) throw new ValueError("Must be an object of masks by key");
    if (!bits && !Array.isArray(input)) throw new ValueError("Must be a list of keys");
    const entries = Object.entries(input as object);
    if (entries.length > MOST_LINKS) throw new ValueError("Must have at most %s values", MOST_LINKS);
    const links = entries.map(([key, item]) =>
      bits
        ? { value: keyOf(key), mask: Number(parseValue(item, { kind: "integer", range: [0n, 2n ** 31n - 1n] })) }
        : { value: keyOf(item) },
    );
    return new Map(links.map((link) => [String(link.value), link]));
  }
  function toValue(links: Iterable<Pick<Link, "value" | "mask">>): unknown {
    const sorted = [...links].sort((a, b) => alphabetically(String(a.value), String(b.value)));
    return bits ? Object.fromEntries(sorted.map(({ value, mask }) => [value, mask])) : sorted.map(({ value }) => value);
  }
  return { keyOf, linksOf, toValue };
}

function behaviourOf(source: FieldSource, table: LinkTable): Partial<Behaviour> {
  const { name, unique, condition } = source.definition;
  const { target } = table;
  const bits = readBits(source);
  const known = bits?.reduce((all, { value }) => all | value, 0) ?? 0;
  const { keyOf, linksOf, toValue } = shapeOf(table, bits);
  const narrow = compileNarrowing({ ...source, isStored: true }, target, (view, key) => table.inUse(view, key));
  const find = fromTable(
    source,
    target,
    (view, values) => and([table.condition(view), narrow(view, values)]),
    table.order,
  );
  const { dependsOn, options, admit } = compileChoices(source, find, keyOf);
  const isOpenTo = (view: View): boolean => mayRead(view, target);
  const contains = (view: View, term: string) => table.some(view, ({ label }) => view.dialect.contains(label, term));
  const labelOf = ({ t }: View, { label, mask = 0 }: Link): string => {
    const ticked = bits?.filter(({ value }) => mask & value).map((bit) => t(bit.label)) ?? [];
    return ticked.length > 0 ? `${label} (${ticked.join(", ")})` : label;
  };
  return {
    holds: "links",
    ref: undefined,
    select: undefined,
    slot: `${table.table.name}.${table.columns.theirs.name}${condition ? `.${name}` : ""}`,
    required: false,
    searchable: true,
    schema: bits ? { type: "object", additionalProperties: { type: "integer" } } : { type: "array" },
    foreignStore: target.foreignStore,
    ...{ dependsOn, options, isOpenTo, contains },
    parse: (input) => toValue(linksOf(input).values()),
    operand: (view) => ({
      ref: columnRef(target.key, target.alias),
      contains: (term) => contains(view, term),
      some: (test = TRUE) => table.some(view, () => test),
    }),

    async attach(view, rows) {
      const ownKey = view.store.key[0]?.name ?? "";
      const found = await table.read(
        view,
        rows.flatMap((row) => (row[ownKey] as Value) ?? []),
      );
      for (const row of rows) {
        const links = found && (found.get(String(row[ownKey])) ?? []);
        const labels = links?.map((link) => labelOf(view, link)) ?? [];
        row[name] = links ? toValue(links) : null;
        row._labels = { ...row._labels, [name]: (unique ? [...new Set(labels)] : labels).join(", ") || null };
        if (row._meta) row._meta.links = { ...row._meta.links, [name]: links ?? [] };
      }
    },

    async verify(view, value, { values, before }) {
      const [had, links] = [linksOf(before), [...linksOf(value)]];
      // Bits that no option names belong to someone else, and must stay as they are.
      if (links.some(([text, { mask = 0 }]) => (mask ^ (had.get(text)?.mask ?? 0)) & ~known))
        throw new ValueError("Each mask must be a sum of: %s", bits?.map((bit) => bit.value).join(", "));
      if (!isOpenTo(view)) throw new ValueError("Is read-only");
      await admit(
        view,
        links.flatMap(([text, link]) => (had.has(text) ? [] : [link.value])),
        values,
      );
    },

    async finish(view, [key = null], value, { before }) {
      await table.write(view, key, linksOf(before), linksOf(value));
      return undefined;
    },
    release: (view, [key = null]) => table.clear(view, key),

    async censor(view, values) {
      const all = values.map(linksOf);
      const keys = [...new Map(all.flatMap((links) => [...links])).values()].map(({ value }) => value);
      const seen = new Set<string>();
      const reachable = fromTable(source, target, table.condition, undefined);
      for (const selected of isOpenTo(view) ? inBatches(keys) : []) {
        const found = await reachable(view, { search: "", values: undefined, selected, limit: MOST_LINKS });
        for (const { value } of found) seen.add(String(value));
      }
      return all.map((links) => toValue([...links].flatMap(([text, link]) => (seen.has(text) ? [link] : []))));
    },

    undo(current, change) {
      const [links, old, now] = [new Map(linksOf(current)), linksOf(change.old), linksOf(change.new)];
      for (const text of now.keys()) if (!old.has(text)) links.delete(text);
      for (const [text, link] of old) if (!now.has(text) || now.get(text)?.mask !== link.mask) links.set(text, link);
      return toValue(links.values());
    },

    describe: (view) => ({
      ...describeTarget(view, target),
      valueType: bits ? "object" : "array",
      hasLabel: true,
      bits: bits?.map(({ value, label }) => ({ value, label: view.t(label) })),
    }),
  };
}

export const many2many: FieldType = {
  keys: [
    ...CHOICE_KEYS,
    "linkTable",
    "linkField",
    "linkForeignField",
    "options",
    "multiple",
    "condition",
    "valuesOrderBy",
  ],
  needs: ["linkTable"],
  kind: "other",
  fits: () => true,
  compile(source) {
    const table = LinkTable.compile(source);
    // A field that has had its error should not have another for its filter.
    return table ? behaviourOf(source, table) : { operand: () => ({ ref: source.ref }) };
  },
};
