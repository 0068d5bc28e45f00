// Waits for something to become true. The limit only ends a test that would otherwise hang.
import { setTimeout as sleep } from "node:timers/promises";

export async function eventually(check, limit = 20_000) {
  const deadline = Date.now() + limit;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`this never became true: ${check}`);
    await sleep(25);
  }
}
