// Which highlight and which actions a row has. The database decides, in the query that reads the row.
import { permits } from "../core/permissions.ts";
import { type Sql, sql } from "../database/sql.ts";
import { keyOf } from "./keys.ts";
import type { Action, Condition } from "./model.ts";
import type { Row, RowMeta } from "./rows.ts";
import type { View } from "./view.ts";

const isOnRows = ({ place, isGrouped, type }: Action): boolean => place === "row" || isGrouped || type === "grideditor";

export function selectMeta(view: View) {
  const { store, caller } = view;
  const highlights = store.highlights.filter(({ fields }) => fields.every((field) => view.fields.includes(field)));
  const actions = [...store.actions.values()].filter((own) => isOnRows(own) && permits(caller, own.guard, own.writes));
  const conditions = [...highlights.map(({ condition }) => condition), ...actions.flatMap(({ when }) => when ?? [])];
  return {
    columns: conditions.map((condition): Sql => sql`CASE WHEN ${condition(view)} THEN 1 ELSE 0 END`),

    read(stored: readonly unknown[]): Omit<RowMeta, "version"> {
      const holds = (condition: Condition): boolean => Number(stored[conditions.indexOf(condition)]) === 1;
      return {
        cssClass: highlights.findLast(({ condition }) => holds(condition))?.cssClass,
        actions: actions.filter(({ when }) => !when || holds(when)).map(({ type }) => type),
      };
    },

    async offerActions(rows: readonly Row[]): Promise<void> {
      for (const row of view.hears("listActions") ? rows : []) {
        const { _meta: meta } = row;
        if (!meta) continue;
        const event = await view.emit("listActions", { key: keyOf(store, row), row, actions: [...meta.actions] });
        meta.actions = event.actions.filter((type) => meta.actions.includes(type));
      }
    },
  };
}
