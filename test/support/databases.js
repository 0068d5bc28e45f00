// Throwaway databases on each server that this machine has.
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Database, objectsOf } from "../../engine/database/database.ts";
import { raw } from "../../engine/database/sql.ts";
import { parseAddress } from "../../engine/database/url.ts";
import { leaveOut, temporaryFolder } from "./files.js";

/** Each URL names a database that exists, for a user who may create others. */
const SERVERS = {
  mysql: process.env.FESTI_TEST_MYSQL ?? "mysql://root@127.0.0.1:3306/mysql",
  postgres: process.env.FESTI_TEST_POSTGRES ?? "postgres://postgres@127.0.0.1:5432/postgres",
};

/** Tests write their tables once, in these words, with names in double quotes. */
const SPELLINGS = {
  sqlite: { COUNTER: "INTEGER PRIMARY KEY" },
  mysql: { COUNTER: "INTEGER PRIMARY KEY AUTO_INCREMENT" },
  postgres: { COUNTER: "SERIAL PRIMARY KEY", DATETIME: "TIMESTAMP", BLOB: "BYTEA", DOUBLE: "FLOAT8" },
};

function translate(dialect, text) {
  const spelled = text.replace(/\b(COUNTER|DATETIME|BLOB|DOUBLE)\b/g, (word) => SPELLINGS[dialect][word] ?? word);
  if (dialect !== "mysql") return spelled;
  return spelled.replace(/'[^']*'|"((?:[^"]|"")*)"/g, (match, name) =>
    name === undefined ? match.replaceAll("\\", "\\\\") : `\`${name.replaceAll('""', '"').replaceAll("`", "``")}\``,
  );
}

const open = (url) => Database.open(parseAddress(url, "."));

async function onServer(dialect, statement) {
  const server = await open(SERVERS[dialect]);
  await server.script(statement).finally(() => server.close());
}

async function findDialects() {
  const found = ["sqlite"];
  for (const dialect of Object.keys(SERVERS)) {
    await onServer(dialect, "SELECT 1").then(
      () => found.push(dialect),
      (error) => leaveOut(`the tests on ${dialect}, since Festi ${error.message}`),
    );
  }
  return found;
}

export const DIALECTS = process.env.FESTI_TEST_ONLY?.split(",") ?? (await findDialects());

/** `script` is text, or text by dialect. */
export async function createDatabase(dialect, script = "") {
  const name = `festi_test_${randomBytes(6).toString("hex")}`;
  const file = dialect === "sqlite" && join(temporaryFolder(), "test.sqlite");
  if (file) writeFileSync(file, "");
  else await onServer(dialect, `CREATE DATABASE ${name}${dialect === "mysql" ? " CHARACTER SET utf8mb4" : ""}`);
  const url = file ? `sqlite:${file}` : SERVERS[dialect].replace(/\/[^/]*$/, `/${name}`);
  const connection = await open(url);
  // Waiting for the disk is most of what setting up would cost.
  if (file) await connection.script("PRAGMA synchronous = OFF");
  const database = {
    dialect,
    url,
    file,
    connection,
    run: (text) => connection.script(translate(dialect, text)),
    rows: async (text) => objectsOf(await connection.query(raw(translate(dialect, text)))),
    value: async (text) => (await connection.query(raw(translate(dialect, text)))).rows[0]?.[0],
    async drop() {
      await connection.close();
      if (!file) await onServer(dialect, `DROP DATABASE ${name}${dialect === "postgres" ? " WITH (FORCE)" : ""}`);
    },
  };
  const text = typeof script === "string" ? script : script[dialect];
  if (text) await database.run(text).catch((error) => database.drop().then(() => Promise.reject(error)));
  return database;
}
