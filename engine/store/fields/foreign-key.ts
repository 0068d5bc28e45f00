// `foreignKey`: a reference to a row of another table, shown by that row's label.
import { columnRef, columnsEqual } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { and, FALSE, raw, sql } from "../../database/sql.ts";
import { parseValue, type Value } from "../../database/values.ts";
import { tryOn } from "../compile/conditions.ts";
import { fromOf } from "../joins.ts";
import type { Behaviour, Condition } from "../model.ts";
import { CHOICE_KEYS, compileChoices, type Finder, fromHandler, fromTable } from "./choices.ts";
import type { FieldSource, FieldType } from "./field-type.ts";
import {
  ANONYMOUS,
  checkAlias,
  constraintsOn,
  describeTarget,
  type ForeignTarget,
  findTarget,
  mayRead,
  queryTarget,
} from "./foreign-target.ts";
import { compileNarrowing, compileOrder } from "./narrowing.ts";

const TABLE_KEYS = ["valuesWhere", "ajaxParentColumn", "foreignOrderBy", "unique"] as const;
const LABEL_KEYS = ["foreignKeyField", "foreignValueField", "alias", "joinType"] as const;

function mustRefer({ definition, place, ref, store, linker, refuse }: FieldSource, target: ForeignTarget) {
  if (definition.joinType?.toUpperCase() !== "INNER") return undefined;
  if (store.source || !target.table.sql.text) return void refuse("joinType", "only tables can be joined");
  const equal = columnsEqual(linker.dialect, columnRef(target.key, ANONYMOUS), ref);
  const exists = sql`EXISTS (SELECT 1 FROM ${target.table.sql} AS ${ANONYMOUS} WHERE ${equal})`;
  tryOn(fromOf(store), exists, place.at("joinType"), linker);
  return (() => exists) satisfies Condition;
}

function labelsFromTable(source: FieldSource, target: ForeignTarget): Partial<Behaviour> {
  const alias = target.expression ? target.alias : ANONYMOUS;
  if (target.expression) checkAlias(source, target);
  return {
    foreignStore: target.foreignStore,
    searchable: true,
    condition: mustRefer(source, target),
    isOpenTo: (view) => mayRead(view, target),
    describe: (view) => describeTarget(view, target),

    labelSql(view, ref) {
      const query = queryTarget(view, target, alias);
      if (!query) return view.dialect.asText(raw("NULL"));
      const where = and([columnsEqual(view.dialect, query.key, ref), query.where]);
      return sql`(SELECT ${query.label} FROM ${query.from} WHERE ${where} LIMIT 1)`;
    },

    contains(view, term) {
      const query = queryTarget(view, target, alias);
      if (!query) return FALSE;
      const { dialect } = view;
      const where = and([
        columnsEqual(dialect, query.key, source.ref),
        query.where,
        dialect.contains(query.label, term),
      ]);
      return sql`EXISTS (SELECT 1 FROM ${query.from} WHERE ${where})`;
    },
  };
}

function labelsFromHandler({ definition: { name } }: FieldSource, find: Finder): Partial<Behaviour> {
  return {
    describe: () => ({ hasLabel: true }),
    async attach(view, rows) {
      const selected = [...new Set(rows.flatMap((row) => (row[name] as Value) ?? []))];
      const found =
        selected.length > 0 ? await find(view, { search: "", values: undefined, limit: Infinity, selected }) : [];
      const labels = new Map(found.map(({ value, label }) => [String(value), label]));
      for (const row of rows) row._labels = { ...row._labels, [name]: labels.get(String(row[name])) ?? null };
    },
  };
}

function finderOf(source: FieldSource, target: ForeignTarget): Finder {
  const narrow = compileNarrowing(source, target, (view, key) => {
    const [theirs, own] = [key.sql, source.ref.sql].map((side) =>
      key.column.kind === source.column.kind ? side : view.dialect.asText(side),
    );
    return sql`${theirs} IN (SELECT ${own} FROM ${view.from} WHERE ${view.reach})`;
  });
  return fromTable(source, target, narrow, compileOrder(source, target));
}

export const foreignKey: FieldType = {
  keys: [...CHOICE_KEYS, "foreignOrderBy", "joinType", "valuesHandler"],
  kind: "text",
  newColumn: () => ({ type: "integer" }),
  fits: () => true,
  compile(source) {
    const { definition, column, store, join, isStored, refuse } = source;
    const hasHandler = definition.valuesHandler !== undefined;
    const hasTable = !hasHandler || (definition.foreignStore ?? definition.foreignTable) !== undefined;
    for (const key of hasHandler ? [...TABLE_KEYS, ...(hasTable ? [] : LABEL_KEYS)] : []) {
      if (key in definition) refuse(key, `"valuesHandler" gives the options, so "${key}" has no meaning; remove it`);
    }
    const target = hasTable && findTarget(source, isStored ? constraintsOn(join?.table ?? store.table, column) : []);
    if (target === undefined) return {};
    const find = target && !hasHandler ? finderOf(source, target) : fromHandler(source);
    // With no column of its own, the value is of the kind that it refers to.
    const parse = isStored || !target ? source.storable : (input: unknown) => parseValue(input, target.key);
    const { dependsOn, options, admit } = compileChoices(source, find, parse);
    const labels = target ? labelsFromTable(source, target) : labelsFromHandler(source, find);
    return {
      ...labels,
      parse,
      dependsOn,
      options,
      async verify(view, value, { values }) {
        const isOpen = labels.isOpenTo?.(view) ?? true;
        if (!isOpen) throw new ValueError('There is no "%s" to choose', value);
        await admit(view, [value as Value], values);
      },
    };
  },
};
