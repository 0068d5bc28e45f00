// Writes a project's types: once, or after each reload.
import { join } from "node:path";
import type { App } from "../../app/app.ts";
import type { Host } from "../../app/host.ts";
import type { Log } from "../../core/log.ts";
import { declarationsOf } from "./declarations.ts";
import { refreshEditorFolder, TYPES_FILE, usesEditorFolder, writeIfChanged } from "./editor-files.ts";

/** Returns whether they changed. */
export const writeTypes = (app: App): boolean => writeIfChanged(join(app.project.dir, TYPES_FILE), declarationsOf(app));

/** Only in a project that has them, and never at the cost of serving. */
export function keepTypesFresh(host: Host, log: Log): void {
  let isSetUp = false;
  function refresh(): void {
    const { app } = host;
    if (host.failure.length > 0 || !usesEditorFolder(app.project.dir)) return;
    try {
      if (!isSetUp) refreshEditorFolder(app.project.dir);
      isSetUp = true;
      writeTypes(app);
    } catch (error) {
      log.error(`could not write ${TYPES_FILE}`, error);
    }
  }
  refresh();
  // The request that waits for the reload goes first.
  host.on("reload", () => setImmediate(refresh));
}
