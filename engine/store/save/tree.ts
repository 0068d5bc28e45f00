// Keeps a store that is its own parent a tree.
import type { Values } from "../../core/params.ts";
import { columnRef, equalsKey } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { selectList, sql } from "../../database/sql.ts";
import { readValue } from "../../database/values.ts";
import type { Field } from "../model.ts";
import type { View } from "../view.ts";
import { fieldOf } from "./assignments.ts";

/** Climbs from the new parent, whoever may read those rows. Each is locked, so two moves cannot close a ring together. */
export async function refuseCycle(view: View, field: Field, parent: unknown, row: Values): Promise<void> {
  const { store, dialect, database } = view;
  for (const { type, own, theirs, store: other } of store.relations) {
    const [below, above] = type === "parent" ? [own, theirs] : [theirs, own];
    if (other !== store.id || below !== field.column || store.source || store.table.isView) continue;
    const self = String(row[fieldOf(view, above)?.name ?? above.name]);
    const seen = new Set<string>();
    for (let next = parent; next !== null && !seen.has(String(next)); ) {
      if (String(next) === self) throw new ValueError("Cannot be the row itself, or one below it");
      seen.add(String(next));
      const where = equalsKey(dialect, columnRef(above), next);
      const { rows } = await database.query(
        sql`SELECT ${selectList([below.sql])} FROM ${store.table.sql} WHERE ${where} ${dialect.forUpdate}`,
      );
      next = readValue(rows[0]?.[0] ?? null, below);
    }
    return;
  }
}
