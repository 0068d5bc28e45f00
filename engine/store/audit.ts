// The audit log: written in the transaction of the change, and read back as a row's history.
import { hash } from "node:crypto";
import { utcDatetime } from "../database/dates.ts";
import { limit, sql, TRUE } from "../database/sql.ts";
import type { Key } from "./keys.ts";
import type { Store } from "./model.ts";
import type { View } from "./view.ts";

/** By column, as `table.column` for a joined one. A secret's change has neither value. */
export type Changes = Record<string, { readonly old?: unknown; readonly new?: unknown }>;

export interface AuditEntry {
  readonly id: number;
  readonly at: string;
  readonly by: string | null;
  readonly face: string;
  /** A handler made the change under `ctx.asSystem()`. */
  readonly system: boolean;
  readonly action: string;
  readonly changes: Changes;
}

const partsOf = (key: Key): unknown[] => (typeof key === "object" && key !== null ? Object.values(key) : [key]);

/** By table and not by store, so a row has one history however many stores show it and whatever they are renamed to. */
const rowHash = (store: Store, key: Key): string =>
  hash("sha256", JSON.stringify([store.table.name, ...partsOf(key).map(String)])).slice(0, 32);

export async function record(
  { store, caller, database }: View,
  action: string,
  key: Key,
  changes: Changes,
): Promise<void> {
  if (store.definition.audit === false) return;
  await database.execute(sql`
    INSERT INTO festi_audit_log
      (logged_at, account_id, login, face, as_system, request_id, store, row_key, row_hash, action, changes)
    VALUES (${utcDatetime()}, ${caller.user?.id ?? null}, ${caller.user?.login ?? null}, ${caller.face}, ${caller.system},
      ${caller.requestId}, ${store.id}, ${partsOf(key).join(", ")}, ${rowHash(store, key)}, ${action}, ${JSON.stringify(changes)})`);
}

/** Newest first. It stops at a removal, since what came before belongs to another row that had the same key. */
export async function readHistory(
  view: View,
  key: Key,
  before: number | undefined,
  count: number,
): Promise<AuditEntry[]> {
  const row = rowHash(view.store, key);
  const { rows } = await view.database.query(sql`
    SELECT id, logged_at, login, face, as_system, action, changes FROM festi_audit_log
    WHERE row_hash = ${row} AND ${before === undefined ? TRUE : sql`id < ${before}`}
      AND id > (SELECT COALESCE(MAX(id), 0) FROM festi_audit_log WHERE row_hash = ${row} AND action = 'remove')
    ORDER BY id DESC ${limit(count)}`);
  return (rows as [number, string, string | null, string, unknown, string, string][]).map(
    ([id, at, by, face, system, action, changes]) => ({
      id,
      at: `${at.replace(" ", "T")}Z`,
      by,
      face,
      system: Boolean(system),
      action,
      changes: JSON.parse(changes),
    }),
  );
}
