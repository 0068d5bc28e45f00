// The Chinook sample database, where this machine has a copy of it.
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { leaveOut, ROOT } from "./files.js";

const folder = process.env.FESTI_CHINOOK_DIR ?? join(ROOT, "../shared/data/chinook");

const CHINOOK_FILE = join(folder, "chinook.sqlite");
export const HAS_CHINOOK = existsSync(CHINOOK_FILE);

if (!HAS_CHINOOK) leaveOut("the tests on Chinook; set FESTI_CHINOOK_DIR to a folder that has it");

/** The scripts make a database of their own, so that part is cut off. */
export async function loadChinook(db) {
  if (db.file) return copyFileSync(CHINOOK_FILE, db.file);
  const script = readFileSync(join(folder, `chinook.${db.dialect}.sql`), "utf8");
  await db.connection.script(
    script.replace(/^(DROP DATABASE|CREATE DATABASE|USE |\\c ).*$/gm, "").replace(/^\uFEFF/, ""),
  );
}
