// Tells how far a long transfer has come, and lets other requests have their turn meanwhile.
import { setImmediate as nextTurn } from "node:timers/promises";
import { FestiError } from "../core/errors.ts";
import type { View } from "../store/view.ts";

const TURN_MS = 20;

/** `total` is undefined while it is not known. */
export type OnProgress = (done: number, total: number | undefined) => void;

/** SQLite answers without ever waiting, so a loop over its rows would keep the process to itself. */
export function pacer({ caller, t }: View, onProgress: OnProgress | undefined) {
  let last = performance.now();
  return async (done: number, total?: number): Promise<void> => {
    if (performance.now() - last >= TURN_MS || done === total) {
      onProgress?.(done, total);
      await nextTurn();
      last = performance.now();
    }
    if (caller.waiter.signal.aborted) throw new FestiError("unavailable", t("The request was cancelled"));
  };
}
