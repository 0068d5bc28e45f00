// Goes through a file until every row has been saved or refused. Most files need one pass.
import type { View } from "../../store/view.ts";
import type { SheetRow } from "../read/sheet.ts";
import type { Attempt, RowSaver } from "./save-row.ts";

/** Each pass saves one more level of rows whose parents stand below them. */
const MOST_PASSES = 100;

const [SETTLED, WAITING, WAITING_AS_NEW] = [0, 1, 2];

/** `settle` hears of each row once. `bringsKeys` says that the file has a column for the store's key. */
export async function saveAll(
  { store, database, dialect }: View,
  save: RowSaver["save"],
  { rows, count, bringsKeys }: { rows(): AsyncIterable<SheetRow>; count: number; bringsKeys: boolean },
  settle: (attempt: Attempt) => Promise<void>,
): Promise<{ finish(): Promise<void> }> {
  const states = new Uint8Array(count).fill(WAITING);
  let [left, isCounterBehind] = [count, false];

  /** Returns whether another such pass could save more. */
  async function pass(mayNumber: boolean, isLast: boolean): Promise<boolean> {
    let [index, hasAdded, mayMend] = [-1, false, false];
    for await (const row of left > 0 ? rows() : []) {
      if (states[++index] === SETTLED) continue;
      const attempt = await save(row, { mayNumber, isNew: states[index] === WAITING_AS_NEW });
      const { outcome, problems } = attempt;
      hasAdded ||= outcome === "inserted" || outcome === "updated";
      isCounterBehind ||= bringsKeys && outcome === "inserted";
      mayMend ||= attempt.mayMend === true;
      const waits = !outcome && !isLast && (attempt.mayMend || problems.length === 0);
      states[index] = waits ? (attempt.isNew ? WAITING_AS_NEW : WAITING) : SETTLED;
      if (waits) continue;
      left--;
      await settle(attempt);
    }
    return hasAdded && mayMend;
  }

  /** PostgreSQL's counters do not notice keys that were given by hand. */
  async function moveCounters(): Promise<void> {
    const isTable = !store.source && !store.table.isView;
    for (const statement of isCounterBehind && isTable ? dialect.resetCounters(store.table) : [])
      await database.execute(statement);
  }

  for (const mayNumber of bringsKeys ? [false, true] : [true]) {
    if (mayNumber && left > 0) await moveCounters();
    for (let passes = 1; (await pass(mayNumber, false)) && passes < MOST_PASSES; ) passes++;
  }
  await pass(true, true);
  return { finish: moveCounters };
}
