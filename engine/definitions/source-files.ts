// The one door through which a load reads the disk. It remembers what it saw, so a watcher can tell when that changes.
import { hash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { decodeText, EncodingError } from "./decode-text.ts";
import { Place } from "./place.ts";
import type { Problems } from "./problems.ts";

/** Editors' swap and backup files, and the `..data` folders of a Kubernetes volume. */
const IGNORED = /^[.#]|~$|^node_modules$/;

function stat(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !IGNORED.test(name))
      .sort();
  } catch {
    return [];
  }
}

/** Text by absolute path that stands in for files: definitions given as objects, or an edit on trial. */
export type Overlay = ReadonlyMap<string, string>;

export class SourceFiles {
  readonly projectDir: string;
  readonly #overlay: Overlay;
  readonly #stamps = new Map<string, string>();

  constructor(projectDir: string, overlay: Overlay = new Map()) {
    this.projectDir = projectDir;
    this.#overlay = overlay;
  }

  /** Notes a path as an input of this load, whether or not it exists, and returns a value that changes with it. */
  track(path: string): string {
    const stamp = this.#stamps.get(path) ?? this.#stampOf(path);
    this.#stamps.set(path, stamp);
    return stamp;
  }

  exists(path: string): boolean {
    return this.track(path) !== "";
  }

  isFolder(path: string): boolean {
    return this.track(path).startsWith("/");
  }

  sizeOf(path: string): number {
    return this.exists(path) ? (this.#overlay.get(path)?.length ?? stat(path)?.size ?? 0) : 0;
  }

  list(folder: string): string[] {
    return this.isFolder(folder) ? this.track(folder).split("/").filter(Boolean) : [];
  }

  /** Every file under a folder, named from there with forward slashes. */
  listDeep(folder: string): string[] {
    return this.list(folder).flatMap((name) => {
      const path = join(folder, name);
      return this.isFolder(path) ? this.listDeep(path).map((inner) => `${name}/${inner}`) : [name];
    });
  }

  readText(path: string, problems: Problems): string | undefined {
    this.track(path);
    try {
      return this.#overlay.get(path) ?? decodeText(readFileSync(path));
    } catch (error) {
      const file = this.display(path);
      if (error instanceof EncodingError) problems.error(Place.ofFile(file, error.line, error.column), error.message);
      else problems.error(Place.ofFile(file), `cannot read this file (${(error as NodeJS.ErrnoException).code})`);
      return undefined;
    }
  }

  /** How messages name a file: from the project's folder where it lies inside it. */
  display(path: string): string {
    const inside = relative(this.projectDir, path);
    return inside.startsWith("..") || isAbsolute(inside) ? path : inside.split(sep).join("/");
  }

  /** Takes over the inputs of a part that an earlier load built, if none of them has changed. */
  adopt(earlier: SourceFiles): boolean {
    return [...earlier.#stamps].map(([path, stamp]) => this.track(path) === stamp).every(Boolean);
  }

  /** The same for any two loads that saw the same files. */
  fingerprint(): string {
    return hash("sha1", [...this.#stamps].sort().join(), "base64url");
  }

  hasChanged(): boolean {
    for (const [path, stamp] of this.#stamps) if (this.#stampOf(path) !== stamp) return true;
    return false;
  }

  /** The real folders in which a change to any input shows, symbolic links followed. */
  folders(): Set<string> {
    const real = (path: string): string[] => (stat(path) ? [realpathSync.native(path)] : []);
    const folders = [...this.#stamps].flatMap(([path, stamp]) => [
      ...real(dirname(path)),
      ...real(path).map((target) => (stamp.startsWith("/") ? target : dirname(target))),
    ]);
    return new Set(folders);
  }

  #stampOf(path: string): string {
    if (this.#overlay.has(path)) return "overlay";
    const stats = stat(path);
    const given = [...this.#overlay.keys()].flatMap((file) =>
      file.startsWith(path + sep) ? file.slice(path.length + 1).split(sep, 1) : [],
    );
    if (stats?.isDirectory() || given.length > 0) return `/${[...new Set([...namesIn(path), ...given])].join("/")}`;
    return stats ? `${stats.ino}:${stats.size}:${stats.ctimeMs}` : "";
  }
}
