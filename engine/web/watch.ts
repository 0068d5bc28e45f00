// What a browser needs under `--watch`: whether other definitions serve now, and why an edit does not.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { App } from "../app/app.ts";
import { ADMIN } from "../core/caller.ts";
import { decodeText } from "../definitions/decode-text.ts";
import type { Visit } from "./visit.ts";

export const WATCH_PATH = "/festi/watch.json";

const LINES_AROUND = 2;
const MOST_EXCERPTS = 10;
const PLACED = /^((?:definitions|handlers|themes|templates)\/.+?):(\d+):\d+ /;

const revisions = new WeakMap<App, string>();

/** Undefined unless the files are being watched. */
export function revisionOf(app: App): string | undefined {
  if (app.definitions.isEditable && !revisions.has(app)) revisions.set(app, app.project.reader.files.fingerprint());
  return revisions.get(app);
}

function excerptOf({ project }: App, message: string) {
  const [, file, line] = PLACED.exec(message) ?? [];
  if (file === undefined) return [];
  try {
    return decodeText(readFileSync(resolve(project.dir, file)))
      .trimEnd()
      .split(/\r?\n/)
      .map((text, index) => ({ text, number: index + 1, isAtFault: index + 1 === Number(line) }))
      .filter(({ number }) => Math.abs(number - Number(line)) <= LINES_AROUND);
  } catch {
    // The message may be about a file that is missing or cannot be read.
    return [];
  }
}

/** For admins alone. A server that is not watching shows none of its source. */
export const failureOf = ({ app, caller, failure }: Visit) =>
  (caller.user?.role === ADMIN ? failure : []).map((message, index) => ({
    message,
    lines: app.definitions.isEditable && index < MOST_EXCERPTS ? excerptOf(app, message) : [],
  }));
