// The one-time code with which the first admin is made, so that no default password exists.
import type { Database } from "../database/database.ts";
import { sql } from "../database/sql.ts";
import { hashSecret, newSecret } from "./secrets.ts";

/** Each start prints a code of its own, and all of them work, since replicas may start side by side. */
const nameOf = (code: string): string => `setup ${hashSecret(code).slice(0, 48)}`;

async function hasAccounts(database: Database): Promise<boolean> {
  return (await database.query(sql`SELECT 1 FROM festi_accounts LIMIT 1`)).rows.length > 0;
}

/** Undefined where an account exists. */
export async function issueSetupCode(database: Database): Promise<string | undefined> {
  if (await hasAccounts(database)) return undefined;
  const code = newSecret();
  await database.execute(sql`INSERT INTO festi_meta (name, value) VALUES (${nameOf(code)}, '')`);
  return code;
}

export async function isSetupCode(database: Database, code: string): Promise<boolean> {
  const { rows } = await database.query(sql`SELECT 1 FROM festi_meta WHERE name = ${nameOf(code)}`);
  return rows.length > 0 && !(await hasAccounts(database));
}

/** Uses up every code. Of two transactions that try at once, one finds nothing left to delete. */
export async function spendSetupCode(database: Database, code: string): Promise<boolean> {
  if (!(await isSetupCode(database, code))) return false;
  return (await database.execute(sql`DELETE FROM festi_meta WHERE name LIKE 'setup %'`)).affected > 0;
}
