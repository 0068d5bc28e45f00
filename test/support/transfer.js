// Imports into a site and exports from it through the dispatcher, without a face in between.
import { buffer } from "node:stream/consumers";
import { Host } from "../../engine/app/host.ts";
import { createCaller } from "../../engine/core/caller.ts";
import { createLog } from "../../engine/core/log.ts";
import { identityOf } from "../../engine/server/create-app.ts";
import { exportStore, importFile } from "../../engine/transfer/methods.ts";

const hosts = new WeakMap();

async function enter(site, login, options) {
  if (!hosts.has(site)) {
    const host = await Host.start({ dir: site.dir, database: site.db.url, log: createLog() });
    const { close } = site;
    site.close = () => host.close().then(close);
    hosts.set(site, host);
  }
  const { app } = hosts.get(site);
  return [app, createCaller(app, "code", { ...(await identityOf(app, login)), ...options })];
}

/** The report, with `counts` as inserted/updated/unchanged and `lines` for its problems. */
export async function importInto(site, store, content, { as = "admin", caller, observer, ...params } = {}) {
  const file = { name: "file", content: Buffer.from(content) };
  const report = await importFile(...(await enter(site, as, caller)), { store, ...params }, file, observer);
  const lines = report.problems.map(
    ({ row = "-", column = "-", message, setting }) => `${row} ${column}: ${message}${setting ? ` [${setting}]` : ""}`,
  );
  return { ...report, lines, counts: lines.join("\n") || `${report.inserted}/${report.updated}/${report.unchanged}` };
}

export async function exportFrom(site, store, { as = "admin", ...params } = {}) {
  const { source, ...file } = await exportStore(...(await enter(site, as)), { store, ...params });
  const bytes = await buffer(source);
  return { ...file, bytes, text: String(bytes), lines: String(bytes).slice(1).split("\r\n").slice(0, -1) };
}
