// Shows on stderr how far a long command has come.
import type { OnProgress } from "../transfer/progress.ts";

const REDRAW_MS = 200;
const FEWEST_LOGGED = 10_000;

/** A terminal has one line that changes. A log gets a line for each tenth of a large job. */
export function showProgress(): { onProgress: OnProgress; clear(): void } {
  const { stderr } = process;
  const format = new Intl.NumberFormat("en").format;
  const clear = (): void => void (stderr.isTTY && stderr.write("\r\x1b[K"));
  let shown = 0;
  return {
    clear,
    onProgress(done, total = 0) {
      const share = total > 0 ? done / total : 0;
      const step = Math.floor(stderr.isTTY ? performance.now() / REDRAW_MS : total < FEWEST_LOGGED ? 0 : share * 10);
      if (step <= shown) return;
      shown = step;
      const text = total > 0 ? `${format(done)} of ${format(total)} rows (${Math.floor(share * 100)}%)` : "Reading…";
      clear();
      stderr.write(stderr.isTTY ? text : `${text}\n`);
    },
  };
}
