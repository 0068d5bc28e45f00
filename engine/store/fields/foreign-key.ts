// `foreignKey`: a reference to a row of another table, shown by that row's label.
import { ForbiddenError } from "../../core/errors.ts";
import { columnsEqual, equalsKey } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { and, FALSE, limit, or, raw, selectList, sql } from "../../database/sql.ts";
import { readValue } from "../../database/values.ts";
import { termsOf } from "../search.ts";
import type { FieldType } from "./field-type.ts";
import { findTarget, queryTarget } from "./foreign-target.ts";

const alphabetically = new Intl.Collator("en", { numeric: true }).compare;

export const foreignKey: FieldType = {
  keys: ["foreignStore", "foreignTable", "foreignKeyField", "foreignValueField"],
  kind: "text",
  newColumn: () => ({ type: "integer" }),
  fits: () => true,
  compile(source) {
    const target = findTarget(source);
    if (!target) return {};
    return {
      foreignStore: target.foreignStore,
      searchable: true,
      isOpenTo: (view) => target.foreignStore === undefined || view.foreignStoreOf(target) !== undefined,

      labelSql(view, ref) {
        const query = queryTarget(view, target);
        if (!query) return view.dialect.asText(raw("NULL"));
        const where = and([columnsEqual(view.dialect, query.key, ref), query.where]);
        return sql`(SELECT ${query.label} FROM ${query.from} WHERE ${where} LIMIT 1)`;
      },

      contains(view, term) {
        const query = queryTarget(view, target);
        if (!query) return FALSE;
        const { dialect } = view;
        const where = and([
          columnsEqual(dialect, query.key, source.ref),
          query.where,
          dialect.contains(query.label, term),
        ]);
        return sql`EXISTS (SELECT 1 FROM ${query.from} WHERE ${where})`;
      },

      async verify(view, value) {
        const query = queryTarget(view, target);
        const where = query && and([equalsKey(view.dialect, query.key, value), query.where]);
        const found = query && (await view.database.query(sql`SELECT 1 FROM ${query.from} WHERE ${where} LIMIT 1`));
        if (!found?.rows.length) throw new ValueError('There is no "%s" to choose', value);
      },

      async options(view, { search, limit: most }) {
        const { dialect, t } = view;
        const query = queryTarget(view, target);
        if (!query) throw new ForbiddenError(t("You may not read the rows that this field refers to"));
        const byLabel = and(termsOf(view, search).map((term) => dialect.contains(query.label, term)));
        const byKey = search === "" ? undefined : equalsKey(dialect, query.key, search);
        const matches = byKey ? or([byLabel, byKey]) : byLabel;
        // With nothing to search for, the key's index answers at once however large the table is.
        const order = byKey ? sql`CASE WHEN ${byKey} THEN 0 ELSE 1 END, LENGTH(${query.label}), 1` : raw("1");
        const { rows } = await view.database.query(sql`
          SELECT ${selectList([dialect.comparable(query.key), query.label])} FROM ${query.from}
          WHERE ${and([query.where, sql`${query.key.sql} IS NOT NULL`, matches])} ORDER BY ${order} ${limit(most)}`);
        const options = rows.map(([key, label]) => ({ value: readValue(key, target.key), label: String(label) }));
        return options.length < most ? options.sort((a, b) => alphabetically(a.label, b.label)) : options;
      },

      describe(view) {
        const store = view.foreignStoreOf(target);
        const isKey = store?.keyColumns.length === 1 && store.keyColumns[0] === target.key;
        return { foreignStore: store?.id, refersToKey: store && isKey };
      },
    };
  },
};
