// Says in the caller's terms why the database refused a write.
import { ConflictError, describeFields, ValidationError } from "../../core/errors.ts";
import { permits } from "../../core/permissions.ts";
import { type Column, findColumn } from "../../database/catalog.ts";
import { columnRef, equalsKey } from "../../database/conditions.ts";
import { DatabaseError, type Failure } from "../../database/errors.ts";
import { and, sql } from "../../database/sql.ts";
import type { Join, Store } from "../model.ts";
import { View } from "../view.ts";
import type { Snapshot } from "./snapshot.ts";

function messagesFor(
  view: View,
  { constraint, columns }: Failure,
  message: string,
  join?: Join,
): Record<string, string> {
  const { uniques, foreignKeys } = join?.table ?? view.store.table;
  const named = [...uniques, ...foreignKeys].find(({ name }) => name === constraint)?.columns ?? columns ?? [];
  const fields = view.fields.filter((field) => field.join === join && named.includes(field.column.name));
  return Object.fromEntries(fields.map(({ name }) => [name, message]));
}

/** The database's own message stays private, since it may quote other rows. */
export function explainRefusal(view: View, error: unknown, join?: Join): unknown {
  if (!(error instanceof DatabaseError)) return error;
  const { t } = view;
  const { failure } = error;
  if (failure.reason === "unique") {
    const fields = messagesFor(view, failure, t("Another row has this value"), join);
    return new ConflictError(describeFields(fields) || t("Another row has these values"), { fields });
  }
  const messages: Partial<Record<Failure["reason"], readonly [field: string, whole: string]>> = {
    notNull: [t("Is required"), t("The database needs a value that this form cannot give")],
    foreignKey: [t("Refers to a row that does not exist"), t("A value refers to a row that does not exist")],
    value: [t("The database cannot store this value"), t("The database cannot store one of these values")],
    check: [t("Breaks a rule of the database"), t("These values break a rule of the database")],
  };
  const [field, whole] = messages[failure.reason] ?? [];
  if (!field || !whole) return error;
  const fields = messagesFor(view, failure, field, join);
  return new ValidationError(Object.keys(fields).length > 0 ? fields : whole);
}

async function countReferrers(view: View, other: Store, row: Snapshot): Promise<number> {
  const theirs = new View(other, view.caller, view.request);
  let count = 0;
  for (const key of other.table.foreignKeys.filter(({ table }) => table === view.store.table.name)) {
    const columns = key.columns.map((name) => findColumn(other.table, name) as Column);
    // A count would tell the values of a field that the caller may not read.
    if (other.fields.some((field) => columns.includes(field.column) && !theirs.fields.includes(field))) continue;
    const equal = columns.map((column, index) =>
      equalsKey(view.dialect, columnRef(column, other.alias), row.bySlot.get(key.references[index] ?? "") ?? null),
    );
    const { rows } = await view.database.query(
      sql`SELECT COUNT(*) FROM ${theirs.from} WHERE ${and([...equal, theirs.reach])}`,
    );
    count += Number(rows[0]?.[0]);
  }
  return count;
}

/** Counts only among the rows that the caller may list. */
export async function stillReferenced(view: View, row: Snapshot): Promise<ConflictError> {
  const { t, caller, store } = view;
  const referrers = new Map<string, { store: string; caption: string; count: number }>();
  for (const other of store.peers.values()) {
    const list = other.actions.get("list");
    if (!list || other.groupSelect || !permits(caller, list.guard) || referrers.has(other.table.name)) continue;
    const count = await countReferrers(view, other, row);
    if (count > 0) referrers.set(other.table.name, { store: other.id, caption: t(other.caption), count });
  }
  const referencedBy = [...referrers.values()];
  const where = referencedBy
    .map(({ caption, count }) => t.plural("%s row of %s", "%s rows of %s", count, caption))
    .join(", ");
  const message = where
    ? t("This row cannot be removed while others refer to it: %s", where)
    : t("This row cannot be removed while others refer to it");
  return new ConflictError(message, { referencedBy });
}
