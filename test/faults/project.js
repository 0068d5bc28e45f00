// The project that the faults happen to.
import { DIALECTS } from "../support/databases.js";

export const sql = `
  CREATE TABLE entries (id COUNTER, batch VARCHAR(20));
  CREATE TABLE counters (id INTEGER PRIMARY KEY, n INTEGER NOT NULL);
  INSERT INTO counters VALUES (1, 0), (2, 0);`;
export const files = {
  "definitions/A.yaml": `
    stores:
      entries: { actions: [list, insert, batchInsert] }
      counters: { actions: [list, info, edit], grouped: [edit] }`,
};
export const SERVERS = DIALECTS.filter((dialect) => dialect !== "sqlite");
export const times = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)));
