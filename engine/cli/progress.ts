// Shows on stderr how far a long command has come.
import type { OnProgress } from "../transfer/progress.ts";

/** A terminal has one line that changes. A log gets a line now and then, and none for a quick command. */
export function showProgress(): { onProgress: OnProgress; clear(): void } {
  const { stderr } = process;
  const pause = stderr.isTTY ? 200 : 5000;
  const format = new Intl.NumberFormat("en").format;
  let shown = performance.now();
  const clear = (): void => void (stderr.isTTY && stderr.write("\r\x1b[K"));
  return {
    clear,
    onProgress(done, total) {
      if (performance.now() - shown < pause) return;
      shown = performance.now();
      const text = total
        ? `${format(done)} of ${format(total)} rows (${Math.floor((done / total) * 100)}%)`
        : "Reading…";
      clear();
      stderr.write(stderr.isTTY ? text : `${text}\n`);
    },
  };
}
