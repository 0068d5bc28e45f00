// Tells when one of a project's folders has changed.
import type { FSWatcher } from "chokidar";

export class Watcher {
  readonly #watcher: FSWatcher;
  #folders = new Set<string>();

  private constructor(watcher: FSWatcher) {
    this.#watcher = watcher;
  }

  /** It watches folders and not files, since editors and Kubernetes replace a file instead of writing to it. */
  static async start(onChange: () => void): Promise<Watcher> {
    const { watch } = await import("chokidar");
    const ignored = (_path: string, stats?: { isDirectory(): boolean }): boolean =>
      stats !== undefined && !stats.isDirectory();
    const watcher = watch([], { ignoreInitial: true, depth: 0, followSymlinks: false, disableGlobbing: true, ignored });
    // A failed watch costs only time, because the host also polls.
    return new Watcher(watcher.on("raw", onChange).on("error", () => {}));
  }

  follow(folders: Set<string>): void {
    this.#watcher.unwatch([...this.#folders].filter((folder) => !folders.has(folder)));
    this.#watcher.add([...folders].filter((folder) => !this.#folders.has(folder)));
    this.#folders = folders;
  }

  close(): Promise<void> {
    return this.#watcher.close();
  }
}
