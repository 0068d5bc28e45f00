// Removes the audit entries that the project no longer wants kept, for as long as it is served.
import type { App } from "../app/app.ts";
import type { Host } from "../app/host.ts";
import { utcDatetime } from "../database/dates.ts";
import { limit, sql } from "../database/sql.ts";

const HOUR_MS = 3_600_000;
const BATCH = 1_000;

/** From the oldest id on and a batch at a time, which needs no index on the time and holds no long lock. */
async function removeOldEntries({ database, project, log }: App, isStopped: () => boolean): Promise<void> {
  const days = project.settings?.value.audit?.keepDays;
  if (days === undefined) return;
  const edge = utcDatetime(Date.now() - days * 24 * HOUR_MS);
  let removed = 0;
  while (!isStopped()) {
    const { rows } = await database.query(sql`
      SELECT MAX(id) FROM (SELECT id, logged_at FROM festi_audit_log ORDER BY id ${limit(BATCH)}) AS oldest
      WHERE logged_at < ${edge}`);
    const last = rows[0]?.[0] ?? null;
    if (last === null) break;
    removed += (await database.execute(sql`DELETE FROM festi_audit_log WHERE id <= ${last} AND logged_at < ${edge}`))
      .affected;
    // SQLite's driver is synchronous, and would otherwise let no request in.
    await new Promise(setImmediate);
  }
  if (removed > 0) log.info(`removed ${removed} audit entries older than ${days} days`);
}

/** At the start, after each reload and every hour. Returns the function that stops it. */
export function keepAuditTrimmed(host: Host): () => Promise<void> {
  let isStopped = false;
  let running = Promise.resolve();
  const trim = (): void => {
    if (host.app.project.settings?.value.audit?.keepDays === undefined) return;
    running = running
      .then(() => (isStopped ? undefined : host.use((app) => removeOldEntries(app, () => isStopped))))
      .catch((error) => host.app.log.error("old audit entries could not be removed", error));
  };
  const timer = setInterval(trim, HOUR_MS).unref();
  host.on("reload", trim);
  trim();
  return () => {
    isStopped = true;
    clearInterval(timer);
    return running;
  };
}
