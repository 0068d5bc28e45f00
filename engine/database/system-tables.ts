// Festi's own tables: their names, and the steps that create and upgrade them.
import type { Database } from "./database.ts";
import { DatabaseError } from "./errors.ts";
import { applyStep, type NewColumn, type Step } from "./migrations/steps.ts";
import { sql } from "./sql.ts";

const name = (length: number): NewColumn => ({ type: "string", length, required: true });
const moment: NewColumn = { type: "datetime", required: true };
const flag: NewColumn = { type: "boolean", required: true, default: false };
const mask: NewColumn = { type: "integer", required: true };
const owner: NewColumn = { type: "integer", required: true, references: "festi_accounts", onDelete: "cascade" };

const table = (name: string, columns: Record<string, NewColumn>, primaryKey?: string[]): Step => ({
  createTable: { name, columns, primaryKey, collation: "utf8mb4_bin" },
});
const index = (table: string, suffix: string, ...columns: string[]): Step => ({
  createIndex: { name: `${table}_${suffix}`, table, columns },
});

const META = table("festi_meta", { name: name(64), value: { type: "text", required: true } }, ["name"]);

/**
 * The format's version is the number of these steps that a database has had, so a released step never changes and new
 * ones go at the end. Each is one statement, because MySQL commits after each. All times are in UTC.
 */
const STEPS: readonly Step[] = [
  table("festi_accounts", {
    id: { type: "id" },
    login: name(190),
    login_key: name(190),
    password_hash: { type: "string" },
    role: name(64),
    attributes: { type: "text" },
    language: { type: "string", length: 35 },
    disabled: flag,
    created_at: moment,
  }),
  { createIndex: { name: "festi_accounts_login", table: "festi_accounts", columns: "login_key", unique: true } },
  table("festi_account_roles", { name: name(64), caption: name(190) }, ["name"]),
  table("festi_account_grants", { account_id: owner, section: name(190), mask }, ["account_id", "section"]),
  table("festi_role_grants", { role: name(64), section: name(190), mask }, ["role", "section"]),
  table("festi_account_sessions", { hash: name(64), account_id: owner, expires_at: moment }, ["hash"]),
  table("festi_account_tokens", {
    id: { type: "id" },
    hash: name(64),
    account_id: owner,
    name: { type: "string", length: 190 },
    read_only: flag,
    created_at: moment,
    expires_at: { type: "datetime" },
  }),
  { createIndex: { name: "festi_account_tokens_hash", table: "festi_account_tokens", columns: "hash", unique: true } },
  table("festi_setting_values", { name: name(190), value: { type: "text", required: true } }, ["name"]),
  table("festi_audit_log", {
    id: { type: "id" },
    logged_at: moment,
    account_id: { type: "integer" },
    login: { type: "string", length: 190 },
    face: name(16),
    as_system: flag,
    request_id: name(64),
    store: name(255),
    row_key: { type: "text", required: true },
    row_hash: name(32),
    action: name(190),
    changes: { type: "text", required: true },
  }),
  index("festi_audit_log", "row", "row_hash", "id"),
  table("festi_applied_migrations", { plugin: name(190), name: name(190), checksum: name(64), applied_at: moment }, [
    "plugin",
    "name",
  ]),
  table("festi_write_counters", { account_id: { type: "integer" }, writes: { type: "bigint", required: true } }, [
    "account_id",
  ]),
  table("festi_sign_in_attempts", { subject: name(64), attempt: name(64), tried_at: moment }, ["subject", "attempt"]),
  table("festi_account_codes", { account_id: owner, secret: name(64), last_step: { type: "bigint", required: true } }, [
    "account_id",
  ]),
];

export const SYSTEM_TABLES: readonly string[] = [META, ...STEPS].flatMap((step) => step.createTable?.name ?? []);

async function readVersion(database: Database): Promise<number> {
  const { rows } = await database.query(sql`SELECT value FROM festi_meta WHERE name = 'version'`);
  return Number(rows[0]?.[0] ?? 0);
}

function isCurrent(version: number): boolean {
  if (version <= STEPS.length) return version === STEPS.length;
  const message = `a newer Festi has upgraded this database (format ${version}; this one knows ${STEPS.length}); upgrade Festi`;
  throw new DatabaseError(message, { reason: "other" });
}

/** MySQL keeps a step whose process was killed before it could record it. A table is made only if it is missing anyway. */
async function applyOnce(database: Database, step: Step): Promise<void> {
  const { createIndex: index } = step;
  if (index && !database.dialect.undoesSchemaChanges) {
    const present = await database.define((schema, options) => schema.showIndex(index.table, options));
    if ((present as { name: string }[]).some(({ name }) => name === index.name)) return;
  }
  await applyStep(database, step);
}

/** Safe to run from several processes at once. `target` is for tests, which make the tables of an earlier release. */
export async function upgradeSystemTables(database: Database, target = STEPS.length): Promise<void> {
  if (isCurrent(await readVersion(database).catch(() => 0))) return;
  await database.exclusively(async () => {
    await applyStep(database, META);
    for (let version = await readVersion(database); !isCurrent(version) && version < target; version++) {
      await applyOnce(database, STEPS[version] ?? {});
      await database.execute(
        version === 0
          ? sql`INSERT INTO festi_meta (name, value) VALUES ('version', '1')`
          : sql`UPDATE festi_meta SET value = ${String(version + 1)} WHERE name = 'version'`,
      );
    }
  });
}
