// `festi/testing`: a project on a throwaway database, for the tests of its own plugins.
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Context } from "./app/context/context.ts";
import type { Db } from "./app/context/db.ts";
import type { ShapeOf, StoreName } from "./app/context/project-types.ts";
import { createStoreClient, type Dispatch, type StoreClient } from "./app/context/store-client.ts";
import { createLog } from "./core/log.ts";
import { Database } from "./database/database.ts";
import { parseAddress } from "./database/url.ts";
import { type AppOptions, createApp, type FestiApp } from "./server/create-app.ts";

export interface TestOptions extends Omit<AppOptions, "database" | "watch"> {
  /** A SQLite file to start from. It is copied, and stays as it is. */
  readonly copyOf?: string;
  /** Statements to run before the project loads, for tables that no migration makes. */
  readonly sql?: string;
}

export interface TestCaller {
  call: Context["call"];
  store<Name extends StoreName>(name: Name): StoreClient<ShapeOf<Name>>;
}

export interface TestApp {
  /** Calls as this role, or with null as someone who is not signed in. */
  as(role: string | null, attributes?: Readonly<Record<string, string | number>>): TestCaller;
  readonly db: Db;
  /** For tests over HTTP. */
  readonly app: FestiApp;
  /** Deletes the database. */
  close(): Promise<void>;
}

async function prepare(file: string, { copyOf, sql }: TestOptions): Promise<void> {
  if (copyOf) copyFileSync(copyOf, file);
  else writeFileSync(file, "");
  const database = await Database.open(parseAddress(`sqlite:${file}`, "."));
  await database.script(sql ?? "").finally(() => database.close());
}

/** The database is a new SQLite file, whatever the project or the environment names. */
export async function createTestApp(options: TestOptions = {}): Promise<TestApp> {
  const folder = mkdtempSync(join(tmpdir(), "festi-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const file = join(folder, "test.sqlite");
  const { copyOf: _file, sql: _sql, ...rest } = options;
  try {
    await prepare(file, options);
    const app = await createApp({ log: { ...createLog(), info: () => {} }, ...rest, database: `sqlite:${file}` });
    return {
      app,
      db: await app.as(null, (ctx) => ctx.db),
      as(role, attributes) {
        const call: Context["call"] = (name, params) =>
          app.as(role === null ? null : { role, attributes }, (ctx) => ctx.call(name, params));
        return { call, store: (name) => createStoreClient(name, call as Dispatch) };
      },
      close: () => app.close().finally(remove),
    };
  } catch (error) {
    remove();
    throw error;
  }
}
